// The variable names of a settings class, worked out once for each prefix and delimiter.

import { DefinitionError } from "../../base/definition-error.js";
import { toUpperSnake } from "../../base/names.js";
import { type Key, startsWithPath } from "../../base/objects.js";
import { formatPath } from "../../base/text.js";
import type { Modifiers } from "../../schema/core/definition.js";
import { childrenOf, holdsSecret } from "../../schema/core/inspect.js";
import type { Schema } from "../../schema/core/schema.js";
import { objectSchema } from "../../schema/types/object.js";
import { tagsOf } from "../../schema/types/tagged-union.js";
import { DEFAULT_DELIMITER, type LoadOptions, normalizePrefix } from "./options.js";
import { isInForeign, type Route, step, underOldName } from "./route.js";
import { groupOf, shapeOf } from "./shape.js";

/** Where names may start: at a prefix, or at a name given with `.env()`. */
export interface Entrance {
  /** The prefix with its underscore, or the exact name. */
  start: string;
  kind: "root" | "nested" | "exact";
  route: Route;
}

/** A field or group outside any record or list, with its variable names in order of precedence. */
export interface Declared {
  route: Route;
  variables: readonly string[];
  /** The groups and unions that it lies in, outermost first, with a union's branch after the union. */
  parents: readonly Route[];
}

/** How names are written for one class. */
export interface Plan {
  root: Route;
  prefix: string;
  delimiter: string;
  caseSensitive: boolean;
  fileVariables: "secrets" | "all";
  /** The plan of the fields that `pick` or `omit` has left behind, whose names are no mistake. */
  omitted: Plan | undefined;
  entrances: readonly Entrance[];
  /** In the order of declaration. A field that several branches of a union have is there once for each. */
  declared: readonly Declared[];
  /** The field that each variable sets, by its upper-case name. */
  owners: ReadonlyMap<string, Route>;
}

// Ranks order the names for one place: exact names, then derived ones, then a nested class's own.
const EXACT_RANK = 100;
const ROOT_RANK = 10_000;
const NESTED_RANK = 20_000;

class Planner {
  readonly entrances: Entrance[] = [];
  readonly declared: Declared[] = [];
  readonly owners = new Map<string, Route>();
  private readonly delimiter: string;

  constructor(delimiter: string) {
    this.delimiter = delimiter;
  }

  /** Visits what lies below a place. `stems` are what the names of its fields start with. */
  descend(route: Route, stems: readonly string[], parents: readonly Route[]): void {
    const { shape } = route;
    // A recursive schema has names without end. Those past the first round are matched but not listed.
    if (parents.some((parent) => parent.shape.type === shape.type)) return;
    const lineage = [...parents, route];
    if (shape.structure === "group") this.visitFields(route, stems, lineage);
    if (shape.structure !== "tagged" && shape.structure !== "union") return;
    if (shape.type.kind === "taggedUnion") tagsOf(shape.type);
    for (const branch of childrenOf(shape.type))
      this.descend({ ...route, shape: shapeOf(branch), isTentative: true }, stems, lineage);
  }

  private visitFields(route: Route, outerStems: readonly string[], parents: readonly Route[]): void {
    const { fields, options } = groupOf(route.shape);
    const ownPrefix = route.path.length > 0 ? normalizePrefix(options.envPrefix) : "";
    const stems = ownPrefix ? [...outerStems, ownPrefix] : outerStems;
    if (ownPrefix)
      this.entrances.push({
        start: ownPrefix,
        kind: "nested",
        route: { ...route, isShared: true, rank: NESTED_RANK + route.path.length * EXACT_RANK },
      });
    const inside = route.path.length > 0 && options.extra ? { ...route, extra: options.extra } : route;
    for (const { key, shape, names, variable } of fields) {
      const child = step(inside, key, shape);
      const variables: string[] = [];
      const { env = [], envOnly, renamedFrom } = shape.schema.modifiers;
      for (const start of env) {
        this.entrances.push({
          start,
          kind: "exact",
          route: { ...child, isShared: true, rank: variables.push(start) * EXACT_RANK },
        });
      }
      const endings = names.length > 1 ? [...new Set(names.map(toUpperSnake))] : [variable];
      for (const stem of envOnly ? [] : stems) for (const ending of endings) variables.push(stem + ending);
      for (const name of variables) this.reserve(name, child);
      if (renamedFrom) this.addOldNames(child, renamedFrom, stems);
      this.declared.push({ route: child, variables, parents });
      if (shape.structure !== "leaf")
        this.descend(
          child,
          variables.map((name) => name + this.delimiter),
          parents,
        );
    }
  }

  private addOldNames(
    route: Route,
    { names, env }: NonNullable<Modifiers["renamedFrom"]>,
    stems: readonly string[],
  ): void {
    env.forEach((start, index) => {
      this.entrances.push({
        start,
        kind: "exact",
        route: underOldName({ ...route, isShared: true, rank: index }),
      });
      this.reserve(start, route);
    });
    for (const stem of stems) for (const name of names) this.reserve(stem + toUpperSnake(name), route);
  }

  private reserve(variable: string, route: Route): void {
    const name = variable.toUpperCase();
    const owner = this.owners.get(name);
    if (owner && isInForeign(route)) return;
    this.owners.set(name, route);
    if (
      !owner ||
      isInForeign(owner) ||
      (owner.isTentative && route.isTentative) ||
      isSamePath(owner.path, route.path)
    )
      return;
    const [first, second] = [formatPath(owner.path), formatPath(route.path)];
    throw new DefinitionError(
      "duplicate_name",
      `The fields "${first}" and "${second}" both answer to ${variable}.`,
    );
  }
}

/** Whether two paths lead to one place. */
export function isSamePath(a: readonly Key[], b: readonly Key[]): boolean {
  return a.length === b.length && startsWithPath(a, b);
}

type Naming = Pick<Plan, "prefix" | "delimiter" | "caseSensitive" | "fileVariables">;

function buildPlan(schema: Schema, naming: Naming): Plan {
  const { prefix, delimiter, caseSensitive } = naming;
  if (delimiter === "") throw new DefinitionError("invalid_option", '"nestedDelimiter" must not be empty');
  const root: Route = {
    path: [],
    shape: shapeOf(schema),
    rank: ROOT_RANK,
    isInSecret: false,
    isTentative: false,
    isShared: false,
    isKeyed: false,
    foreignAt: undefined,
    isPastLimit: false,
    renamedAt: undefined,
    extra: undefined,
  };
  const planner = new Planner(delimiter);
  planner.entrances.push({ start: prefix, kind: "root", route: root });
  planner.descend(root, [caseSensitive ? prefix : prefix.toUpperCase()], []);
  const { omitted: fields, aliasGenerator } = schema.type.kind === "object" ? schema.type.options : {};
  const omitted =
    fields && buildPlan(objectSchema({ kind: "object", fields, options: { aliasGenerator } }), naming);
  const { entrances, declared, owners } = planner;
  return { ...naming, root, omitted, entrances, declared, owners };
}

/** More plans than this for one class, as with a prefix for each tenant, are not kept. */
const MAX_PLANS = 16;
const plans = new WeakMap<Schema, Plan[]>();

/** The plan for a class's schema under these options. Throws if two fields would share a variable. */
export function planOf(
  schema: Schema,
  options: Pick<LoadOptions, "envPrefix" | "nestedDelimiter" | "caseSensitive" | "fileVariables">,
): Plan {
  const {
    nestedDelimiter: delimiter = DEFAULT_DELIMITER,
    caseSensitive = false,
    fileVariables = "secrets",
  } = options;
  const prefix = normalizePrefix(options.envPrefix);
  const known = plans.get(schema) ?? [];
  for (const plan of known) {
    const hasSameNames =
      plan.prefix === prefix && plan.delimiter === delimiter && plan.caseSensitive === caseSensitive;
    if (hasSameNames && plan.fileVariables === fileVariables) return plan;
  }
  const plan = buildPlan(schema, { prefix, delimiter, caseSensitive, fileVariables });
  plans.set(schema, [plan, ...known.slice(0, MAX_PLANS - 1)]);
  return plan;
}

/** Whether `NAME_FILE` may name a file that holds the value at the end of a route. */
export function takesFile({ fileVariables }: Plan, { isInSecret, shape }: Route): boolean {
  return (
    isInSecret || (shape.structure !== "group" && (fileVariables === "all" || holdsSecret(shape.schema)))
  );
}

/** The variable names for a path, which may go on into a record or a list. */
export function variablesFor({ declared, delimiter }: Plan, path: readonly Key[]): readonly string[] {
  let nearest: Declared | undefined;
  for (const entry of declared) {
    if (startsWithPath(path, entry.route.path) && entry.route.path.length > (nearest?.route.path.length ?? 0))
      nearest = entry;
  }
  const rest = path.slice(nearest?.route.path.length).map((key) => delimiter + toUpperSnake(String(key)));
  return nearest?.variables.map((name) => name + rest.join("")) ?? [];
}
