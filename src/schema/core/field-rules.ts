// The options `defaults` and `requiredWhen`: functions of a model's other fields.

import { DefinitionError } from "../../base/definition-error.js";
import { nearest } from "../../base/nearest.js";
import { type Dictionary, getOwn, isObject, isPlainObject, type Key } from "../../base/objects.js";
import { formatPath } from "../../base/text.js";
import type { ObjectType } from "./definition.js";
import { coreOf } from "./inspect.js";
import { FAILED, type Run } from "./run.js";
import type { ObjectSchema, Schema } from "./schema.js";
import { callValidator } from "./validators.js";

/** The option that a rule was given in. */
export type RuleKind = "defaults" | "requiredWhen";

/** One function of `defaults` or `requiredWhen`. */
export interface FieldRule {
  kind: RuleKind;
  /** Leads from the model that has the option to the field. */
  path: readonly string[];
  fn(fields: Dictionary): unknown;
}

function collect(
  kind: RuleKind,
  given: object,
  { fields }: ObjectType,
  above: readonly string[],
): FieldRule[] {
  return Object.entries(given).flatMap(([key, rule]): FieldRule[] => {
    const path = [...above, key];
    const field = Object.hasOwn(fields, key) ? fields[key] : undefined;
    if (!field) {
      const near = nearest(key, Object.keys(fields));
      const cure = near ? ` Did you mean "${near}"?` : "";
      throw new DefinitionError(
        "unknown_field",
        `"${kind}" names ${formatPath(path)}, which is no field.${cure}`,
      );
    }
    if (rule === undefined) return [];
    if (typeof rule === "function") return [{ kind, path, fn: rule }];
    const { type } = coreOf(field);
    if (isPlainObject(rule) && type.kind === "object") return collect(kind, rule, type, path);
    const cure = kind === "defaults" ? " For a fixed value, use .default()." : "";
    throw new DefinitionError("invalid_option", `"${kind}" takes a function for ${formatPath(path)}.${cure}`);
  });
}

const ruleLists = new WeakMap<ObjectType, readonly FieldRule[]>();

/** The rules that an object declares, for its own fields and for those of its groups. Throws if one is malformed. */
export function rulesOf(type: ObjectType): readonly FieldRule[] {
  const { defaults, requiredWhen } = type.options;
  if (!defaults && !requiredWhen) return [];
  const rules = ruleLists.get(type) ?? [
    ...collect("defaults", defaults ?? {}, type, []),
    ...collect("requiredWhen", requiredWhen ?? {}, type, []),
  ];
  ruleLists.set(type, rules);
  return rules;
}

/** Whether the field at a path has a derived default or a condition, from its own model or one above it. */
export function hasRule(root: Schema, path: readonly Key[], kind: RuleKind): boolean {
  const { type } = coreOf(root);
  const [key] = path;
  if (type.kind !== "object" || key === undefined) return false;
  // The default of a group is a default for each of its fields.
  const applies = (rule: FieldRule): boolean =>
    rule.kind === kind &&
    (kind === "defaults" || rule.path.length === path.length) &&
    rule.path.every((step, index) => step === path[index]);
  const field = Object.hasOwn(type.fields, key) ? type.fields[key] : undefined;
  return rulesOf(type).some(applies) || (field !== undefined && hasRule(field, path.slice(1), kind));
}

/** A subclass's rules, laid over its parent's. */
export function mergeRules(parent: object, own: object): object {
  const merged = Object.entries(own).map(([key, rule]) => {
    const inherited = getOwn(parent, key);
    return [key, isObject(rule) && isObject(inherited) ? mergeRules(inherited, rule) : rule];
  });
  return { ...parent, ...Object.fromEntries(merged) };
}

/** Calls a rule. The issues of the fields that it has had validated are not its own. */
export function callRule(schema: Schema, rule: () => unknown, run: Run): unknown {
  let result: unknown = FAILED;
  callValidator(schema, undefined, run, () => {
    result = rule();
    return result;
  });
  return result;
}

/** Reports the field at the end of `subpath` as missing if its condition holds. Says whether all is well. */
export function requireWhen(
  schema: Schema,
  holds: () => unknown,
  subpath: readonly Key[],
  run: Run,
): boolean {
  const depth = run.path.length;
  run.path.push(...subpath);
  const verdict = callRule(schema, holds, run);
  if (verdict && verdict !== FAILED) run.report({ code: "missing", message: "required by the other values" });
  run.path.length = depth;
  return !verdict;
}

/** Checks the conditions of an object whose fields are all valid. */
export function checkConditions(schema: ObjectSchema, values: Dictionary, run: Run): boolean {
  const unmet = rulesOf(schema.type).filter(
    ({ kind, path, fn }) =>
      kind === "requiredWhen" &&
      path.reduce<unknown>(getOwn, values) === undefined &&
      !requireWhen(schema, () => fn(values), path, run),
  );
  return unmet.length === 0;
}
