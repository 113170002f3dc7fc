// What help and generated docs say about a field that is not set. No computed default is ever called.
import { getOwn, isObject, isPlainObject, type Key } from "../../base/objects.js";
import { hasRule, type RuleKind } from "../../schema/core/field-rules.js";
import { childrenOf, holdsSecret } from "../../schema/core/inspect.js";
import { membersOf } from "../../schema/core/members.js";
import type { Schema } from "../../schema/core/schema.js";
import { schemaOfInstance } from "../../schema/model/instance.js";
import { jsonSchemaOf } from "../../schema/types/foreign/readers.js";
import { tagsOf, variantFor } from "../../schema/types/tagged-union.js";
import { MASK } from "../../secrets/mask.js";
import type { Declared } from "../../settings/plan/plan.js";
import { type Shape, shapeOf } from "../../settings/plan/shape.js";
import { toData } from "../write/to-data.js";
import { toText } from "../write/to-text.js";
import { foreignAbsence } from "./foreign.js";

/** A field's default, safe to print. */
export interface FieldDefault {
  /** A fixed `"value"`, one that is `"computed"` at each load, or that of a `"secret"`. */
  kind: "value" | "computed" | "secret";
  /** The value with URL passwords masked, the mask for a secret, and `""` if it is computed. */
  text: string;
  /** Whether a variable set to `text` gives the default. */
  isExact: boolean;
}

const COMPUTED: unique symbol = Symbol("computed");

/** A schema's own default: a value, `COMPUTED` or nothing. */
function ownDefault({ defaulted, type, isOptional }: Shape): unknown {
  const fallback = defaulted?.modifiers.default;
  if (fallback) return fallback.isComputed ? COMPUTED : fallback.get();
  if (isOptional || type.kind !== "standard" || foreignAbsence(type.schema) !== "defaulted") return undefined;
  return jsonSchemaOf(type.schema, "input")?.default ?? COMPUTED;
}

/** What a group's default says of one field, under its name or an alias. */
function partOfDefault(outer: unknown, { type, takesRawText }: Shape, key: Key): unknown {
  if (outer === undefined || outer === null || type.kind !== "object") return undefined;
  if (schemaOfInstance(outer)) return getOwn(outer, key);
  if (!isPlainObject(outer) || takesRawText || type.options.before) return COMPUTED;
  const aliases = membersOf(type).find((member) => member.key === key)?.aliases ?? [];
  const values = [[key], ...aliases].map((path) => path.reduce<unknown>(getOwn, outer));
  return values.find((value) => value !== undefined);
}

/** A union's default, if it is meant for this branch. */
function defaultForBranch(outer: unknown, { type }: Shape, branch: Shape): unknown {
  if (outer === COMPUTED || !isObject(outer)) return outer === COMPUTED ? outer : undefined;
  // Which branch of a plain union takes it is only known by validating.
  if (type.kind !== "taggedUnion") return COMPUTED;
  return variantFor(tagsOf(type), getOwn(outer, type.tag)) === branch.schema ? outer : undefined;
}

/** Whether a model around a field names it in `defaults` or in `requiredWhen`. */
export function isUnderRule(
  { route, parents }: Pick<Declared, "route" | "parents">,
  kind: RuleKind,
): boolean {
  return parents.some(({ shape, path }) => hasRule(shape.schema, route.path.slice(path.length), kind));
}

/**
 * The default in force for a field, unmasked, or a symbol if it is computed. That of a group around the
 * field comes ahead of its own.
 */
export function defaultValue({ route, parents }: Pick<Declared, "route" | "parents">): unknown {
  if (isUnderRule({ route, parents }, "defaults")) return COMPUTED;
  let value: unknown;
  for (const [index, { shape, path }] of parents.entries()) {
    const next = parents[index + 1] ?? route;
    const outer = value === undefined ? ownDefault(shape) : value;
    const key = next.path[path.length];
    value = key === undefined ? defaultForBranch(outer, shape, next.shape) : partOfDefault(outer, shape, key);
  }
  return value === undefined ? ownDefault(route.shape) : value;
}

/** Whether a field is a secret or lies in one. */
export function isInSecret({ route, parents }: Pick<Declared, "route" | "parents">): boolean {
  return [...parents, route].some(({ shape }) => shape.isSecret);
}

/** Whether a field is a secret, has one inside it, or lies in one. */
export function isSecretField(field: Declared): boolean {
  return isInSecret(field) || holdsSecret(field.route.shape.schema);
}

/** A field's default, if it has one. */
export function defaultOfField(field: Declared): FieldDefault | undefined {
  const value = defaultValue(field);
  if (value === undefined) return undefined;
  if (value === COMPUTED) return { kind: "computed", text: "", isExact: false };
  if (isSecretField(field)) return { kind: "secret", text: MASK, isExact: false };
  const { schema } = field.route.shape;
  const text = toText(value, schema, { isInput: true });
  if (text !== undefined)
    return { kind: "value", text, isExact: text === toText(value, schema, { isInput: true, reveal: true }) };
  return {
    kind: "value",
    text: JSON.stringify(toData(value, schema, { isInput: true })) ?? "",
    isExact: false,
  };
}

/** Whether a schema gives something, or is content with nothing, when there is no input. */
export function mayBeLeftOut(schema: Schema): boolean {
  const { type, defaulted, isOptional } = shapeOf(schema);
  if (defaulted || isOptional) return true;
  if (type.kind === "standard") return foreignAbsence(type.schema) !== "required";
  return type.kind === "union" && childrenOf(type).some(mayBeLeftOut);
}

/**
 * When a field must be set. `"with its group"` is for one in an optional group or in a branch of a union,
 * and `"on a condition"` for one in `requiredWhen`.
 */
export type Need = "always" | "with its group" | "on a condition" | "never";

/** When a field must be set. */
export function needOf(field: Declared): Need {
  const { route, parents } = field;
  if (defaultValue(field) !== undefined) return "never";
  if (mayBeLeftOut(route.shape.schema))
    return isUnderRule(field, "requiredWhen") ? "on a condition" : "never";
  const mayBeAbsent = ({ shape }: Declared["route"]): boolean =>
    shape.isOptional || (shape.isNullable && ownDefault(shape) === null);
  return route.isTentative || parents.some(mayBeAbsent) ? "with its group" : "always";
}
