// What can be learnt about a field that is another library's schema, or lies in one.
import { type Dictionary, getOwn, isObject, isThenable, type Key, listOf } from "../../base/objects.js";
import { childrenOf, coreOf, outlineIn } from "../../schema/core/inspect.js";
import type { Schema } from "../../schema/core/schema.js";
import type { StandardSchema } from "../../schema/core/standard.js";
import { jsonSchemaOf } from "../../schema/types/foreign/readers.js";
import type { Declared } from "../../settings/plan/plan.js";

/** The keywords that limit a value. An outline has only the structure, so these come from the library. */
const LIMITS = [
  "minimum",
  "maximum",
  "exclusiveMinimum",
  "exclusiveMaximum",
  "multipleOf",
  "minLength",
  "maxLength",
  "pattern",
  "format",
  "minItems",
  "maxItems",
];

/** Whether an outline has a default that differs from load to load, at any depth. */
export function hasComputedDefault(outline: Schema | undefined): boolean {
  if (!outline) return false;
  return outline.modifiers.default?.isComputed === true || childrenOf(outline.type).some(hasComputedDefault);
}

/** A foreign schema's JSON Schema to take limits from. Zod gives none at all for one date, unless told otherwise. */
export function limitingJson(foreign: StandardSchema, side: "input" | "output"): Dictionary | undefined {
  return jsonSchemaOf(foreign, side) ?? jsonSchemaOf(foreign, side, { unrepresentable: "any" });
}

/** The forms that a JSON Schema allows, but for null. */
function branchesOf(json: Dictionary | undefined): Dictionary[] {
  const branches = listOf(json?.anyOf ?? json?.oneOf ?? json).filter(isObject);
  return branches.filter(({ type }) => type !== "null");
}

/** A part of a JSON Schema, unless several of its forms have one. */
function partJson(
  json: Dictionary | undefined,
  read: (branch: Dictionary) => unknown,
): Dictionary | undefined {
  const found = branchesOf(json).map(read).filter(isObject);
  return found.length === 1 ? found[0] : undefined;
}

/** The JSON Schema of an object's field. */
export function fieldJson(json: Dictionary | undefined, key: Key): Dictionary | undefined {
  return partJson(json, ({ properties }) => getOwn(properties, key));
}

/** The JSON Schema of each item of a list, or of each value of a record. */
export function itemJson(json: Dictionary | undefined): Dictionary | undefined {
  return partJson(json, ({ items, additionalProperties }) => items ?? additionalProperties);
}

/** The limits that a JSON Schema sets. Zod's bounds for any integer are none. */
export function limitsIn(json: Dictionary | undefined): Dictionary {
  const [only = {}, other] = branchesOf(json);
  const isLimit = ([keyword, value]: [string, unknown]): boolean =>
    LIMITS.includes(keyword) && Math.abs(Number(value)) !== Number.MAX_SAFE_INTEGER;
  return other ? {} : Object.fromEntries(Object.entries(only).filter(isLimit));
}

/** The limits that another library sets for a field that is described by an outline. */
export function foreignLimitsOf({ route, parents }: Declared): Dictionary {
  const top = [...parents, route].find(({ shape }) => outlineIn(coreOf(shape.schema)));
  const type = top && coreOf(top.shape.schema).type;
  if (!top || type?.kind !== "standard") return {};
  return limitsIn(route.path.slice(top.path.length).reduce(fieldJson, limitingJson(type.schema, "input")));
}

/** What a foreign schema makes of no input. Standard Schema has no other way to tell than to try. */
export function foreignAbsence(foreign: StandardSchema): "required" | "optional" | "defaulted" {
  try {
    const result = foreign["~standard"].validate(undefined);
    if (isThenable(result)) result.then(undefined, () => {});
    if (isThenable(result) || getOwn(result, "issues") || !("value" in result)) return "required";
    return result.value === undefined ? "optional" : "defaulted";
  } catch {
    return "required";
  }
}
