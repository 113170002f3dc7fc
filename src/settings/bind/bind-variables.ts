// Turns flat names, such as variables and the names of secrets, into candidates.

import { MAX_INDEX, TOO_DEEP } from "../../base/limits.js";
import { isObject, isTooDeep } from "../../base/objects.js";
import type { Problem, VariablesLayer } from "../../sources/source.js";
import { type Matcher, matcherOf, rankAt } from "../plan/names.js";
import type { DeadEnd, Route } from "../plan/route.js";
import { isBlank } from "../plan/shape.js";
import type { Context } from "../read/context.js";
import type { Inputs } from "../read/inputs.js";
import type { IssueLog } from "../read/log.js";
import type { RankedLayer } from "../read/read.js";
import { Candidate } from "./candidate.js";
import { readNamedFile, rivalryOf } from "./file-variable.js";
import { type CandidateIssue, reportUnknown, reportUnreadable } from "./issues.js";
import { isServiceLink } from "./service-links.js";
import { nearestVariable } from "./typos.js";

/** What a layer is bound with. */
export interface Binding {
  readonly inputs: Inputs;
  /** The context of the layer's source. */
  readonly ctx: Context;
  readonly log: IssueLog;
  /** Where the candidates go. */
  readonly candidates: Candidate[];
}

const PAST_DEPTH: Problem = { code: "limit_exceeded", message: TOO_DEEP };
const PAST_INDEX: Problem = { code: "limit_exceeded", message: `a list index must be at most ${MAX_INDEX}` };
/** Puts a conflict ahead of every spelling of the variable that it is about. */
const CONFLICT_LEAD = 0.625;

/** Whether a route ends at a top-level group that takes nothing but JSON. */
function isPlainGroup({ path, shape }: Route): boolean {
  if (path.length !== 1 || (shape.structure !== "group" && shape.structure !== "tagged")) return false;
  return !shape.takesRawText && !shape.isJson && !shape.schema.modifiers.env;
}

/** Binds the names of one layer. */
export class VariableBinder {
  private readonly from: RankedLayer;
  private readonly layer: VariablesLayer;
  private readonly binding: Binding;
  private readonly matcher: Matcher;

  constructor(from: RankedLayer, layer: VariablesLayer, binding: Binding) {
    this.from = from;
    this.layer = layer;
    this.binding = binding;
    this.matcher = matcherOf(binding.inputs.plan, layer.naming);
  }

  /** Binds one name. `problem` says why it has no value. */
  bind(name: string, problem?: Problem): void {
    const { layer } = this;
    const { routes, deadEnd, fileRoutes } = this.matcher.match(name, layer.variables);
    if (routes.length === 0 && !deadEnd && !fileRoutes) return;
    const value = layer.variables[name];
    if (value === undefined && !problem) return;
    const candidate = new Candidate(this.from, name, value, typeof value === "string" ? "text" : "data");
    candidate.problem = problem ?? (isObject(value) && isTooDeep(value) ? PAST_DEPTH : undefined);
    if (layer.isSecret?.(name)) candidate.isSecret = true;
    if (fileRoutes && layer.fileVariables) this.bindFile(candidate, name, fileRoutes);
    else if (!layer.naming && isServiceLink(name, layer.variables)) this.skipServiceLink(candidate, routes);
    else if (deadEnd) this.bindUnknown(candidate, name, deadEnd);
    else this.add(candidate, routes);
  }

  private add(first: Candidate, routes: readonly Route[], lead: number = 0): void {
    const { value } = first;
    for (const route of routes) {
      if (typeof value === "string" && this.saysNothing(value, route)) continue;
      const candidate = route === routes[0] ? first : first.with(value);
      candidate.route = route.path;
      candidate.rank = route.rank - lead;
      candidate.isTentative =
        route.isTentative && (route.isShared || routes.length > 1 || this.layer.naming !== undefined);
      if (route.isPastLimit) this.refuse(candidate, route);
      else this.binding.candidates.push(candidate);
    }
  }

  private saysNothing(text: string, route: Route): boolean {
    const { options, plan } = this.binding.inputs;
    if (isBlank(text, route.shape, options.ignoreEmpty)) return true;
    // With no prefix, the shell's `USER=app` is not meant for a group called `user`.
    const mayBeOthers = plan.prefix === "" && !this.layer.naming && isPlainGroup(route);
    return mayBeOthers && !/^\s*(?:\{|null\s*$)/.test(text);
  }

  private refuse(candidate: Candidate, { path }: Route): void {
    const depth = path.findIndex((key) => typeof key === "number" && key > MAX_INDEX);
    if (depth < 0) reportUnreadable(PAST_DEPTH, candidate, path.slice(0, 1), this.binding.log);
    else reportUnreadable(PAST_INDEX, candidate, path.slice(0, depth), this.binding.log);
  }

  private bindFile(pointer: Candidate, name: string, routes: readonly Route[]): void {
    const [route] = routes;
    if (pointer.problem) this.add(pointer, routes);
    if (!route || typeof pointer.value !== "string" || pointer.value.trim() === "") return;
    const conflict = rivalryOf(name, this.layer);
    if (conflict) this.add(pointer.failing(conflict), routes, CONFLICT_LEAD);
    else this.add(readNamedFile(pointer, route.shape, this.binding.ctx), routes);
  }

  private skipServiceLink(candidate: Candidate, [route]: readonly Route[]): void {
    if (!route || route.isKeyed) return;
    const warning: CandidateIssue = {
      code: "ignored_value",
      path: [...route.path],
      message: "was not set from a variable that Kubernetes adds for a service of the same name",
      candidate,
      hint: "set enableServiceLinks: false on the pod, or use another envPrefix",
    };
    this.binding.log.warnings.push(warning);
  }

  private bindUnknown(candidate: Candidate, name: string, deadEnd: DeadEnd): void {
    const { inputs, candidates } = this.binding;
    const { options, plan } = inputs;
    const isOwn =
      name === this.binding.ctx.profileVariable ||
      inputs.sources.some(({ variables }) => variables?.includes(name));
    if (this.layer.naming || isOwn) return;
    const { route, rest } = deadEnd;
    const policy = route.extra ?? options.extra ?? "warn";
    const path = [...route.path, rest === rest.toUpperCase() ? rest.toLowerCase() : rest];
    if (policy === "allow" && route.shape.structure === "group") {
      candidates.push(Object.assign(candidate, { route: path, rank: rankAt(path, 0) }));
      return;
    }
    const hint = (): string | undefined => {
      if (route.shape.type.kind === "standard")
        return `another library's schema is set as a whole: give ${name.slice(0, -(plan.delimiter + rest).length)} as JSON`;
      const plain = name.replace(/_FILE$/i, "");
      if (plain !== name && this.matcher.match(plain).routes.length > 0)
        return `only a t.secret() is read from a file: declare it as one, or set ${plain}`;
      const near = nearestVariable(name, deadEnd, plan.delimiter);
      return near && `did you mean ${near}?`;
    };
    reportUnknown({ candidate, path, hint }, policy, this.binding.log);
  }
}
