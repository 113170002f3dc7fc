// What becomes of a variable that seems meant for the settings, and matches no field.
import { variableBehindFile } from "../../base/names.js";
import { nearestAmong } from "../../base/nearest.js";
import { childrenOf } from "../../schema/core/inspect.js";
import { type Match, matcherOf, rankAt } from "../plan/names.js";
import type { Plan } from "../plan/plan.js";
import type { DeadEnd } from "../plan/route.js";
import { groupOf, type Shape, shapeOf } from "../plan/shape.js";
import type { Candidate } from "./candidate.js";
import { type Binding, type CandidateIssue, hintAtInvisible, reportUnknown } from "./issues.js";

/** A recursive schema has names without end. */
const MAX_LEVELS = 4;
/** Stands for the delimiter, which the search does not compare. */
const JOINT = "/";

/** How the names of the fields below a place end. */
function namesBelow(shape: Shape, levels: number): string[] {
  if (levels === 0) return [];
  if (shape.structure === "tagged" || shape.structure === "union")
    return childrenOf(shape.type).flatMap((branch) => namesBelow(shapeOf(branch), levels));
  if (shape.structure !== "group") return [];
  return groupOf(shape).fields.flatMap(({ variable, shape: inner }) => [
    variable,
    ...namesBelow(inner, levels - 1).map((name) => variable + JOINT + name),
  ]);
}

const searches = new WeakMap<Shape, (name: string) => string | undefined>();

/** The variable that a name which led nowhere was most likely meant to be. */
function nearestVariable(name: string, { route, rest }: DeadEnd, delimiter: string): string | undefined {
  const search = searches.get(route.shape) ?? nearestAmong(namesBelow(route.shape, MAX_LEVELS));
  searches.set(route.shape, search);
  const near = search(rest.replaceAll(delimiter, JOINT))?.split(JOINT).join(delimiter);
  return near && name.slice(0, name.length - rest.length) + near;
}

function hintFor(name: string, { deadEnd, nearMiss }: Match, plan: Plan): string | undefined {
  if (nearMiss)
    return (
      hintAtInvisible(name) ??
      `only a t.secret() is read from a file: declare it as one, or set ${variableBehindFile(name)}, or use fileVariables: "all"`
    );
  if (deadEnd?.route.shape.type.kind === "standard")
    return `another library's schema is set as a whole: give ${name.slice(0, -(plan.delimiter + deadEnd.rest).length)} as JSON`;
  const near = deadEnd && nearestVariable(name, deadEnd, plan.delimiter);
  if (near === undefined || matcherOf(plan).match(near).routes.length > 0)
    return near && `did you mean ${near}?`;
  const [route] = matcherOf(plan, { nestedDelimiter: plan.delimiter }).match(near).routes;
  const exact = route?.shape.schema.modifiers.env?.[0];
  return exact && `did you mean ${exact}? The field is read from no other variable`;
}

/** Keeps, reports or ignores a variable that matches no field, as the option `extra` says. */
export function bindUnknown(
  candidate: Candidate,
  name: string,
  match: Match,
  { inputs, ctx, log, candidates }: Binding,
): void {
  const { options, plan, sources } = inputs;
  if (name === ctx.profileVariable || sources.some(({ variables }) => variables?.includes(name))) return;
  const { deadEnd, nearMiss } = match;
  const hint = (): string | undefined => hintFor(name, match, plan);
  const policy = (deadEnd?.route ?? nearMiss)?.extra ?? options.extra ?? "warn";
  if (deadEnd) {
    const { route, rest } = deadEnd;
    const path = [...route.path, rest === rest.toUpperCase() ? rest.toLowerCase() : rest];
    if (policy === "allow" && route.shape.structure === "group")
      candidates.push(Object.assign(candidate, { route: path, rank: rankAt(path, 0) }));
    else reportUnknown({ candidate, path, hint }, policy, log);
  } else if (
    nearMiss &&
    nearMiss.shape.structure !== "group" &&
    policy !== "ignore" &&
    candidate.value !== ""
  ) {
    // With no prefix it may be another program's, so it is no error, and matters only if the field gets nothing else.
    const message = "was not set from a variable that nearly has its name";
    const warning: CandidateIssue = {
      code: "unknown_key",
      path: [...nearMiss.path],
      message,
      hint: hint(),
      candidate,
      isMootIfSet: true,
    };
    log.warnings.push(warning);
  }
}
