// The way back from a value to the JSON data that gives it.
import { MAX_DEPTH } from "../../base/limits.js";
import { type Dictionary, isObject, isSet, setOwn } from "../../base/objects.js";
import { branchOf, partSchema } from "../../schema/core/branch.js";
import type { Type } from "../../schema/core/definition.js";
import { innerOf } from "../../schema/core/inspect.js";
import type { Schema } from "../../schema/core/schema.js";
import { schemaOfInstance } from "../../schema/model/instance.js";
import { jsonForm } from "../../schema/output/json-form.js";
import { hasParts, partsOf } from "../../schema/secrecy/secrets-in.js";
import { MASK, maskText } from "../../secrets/mask.js";
import { Secret } from "../../secrets/secret.js";

/** How a value is written. */
export interface Writing {
  /** Writes secrets and URL passwords as they are. Otherwise they are masked. */
  reveal?: boolean | undefined;
  /** The value is an input, such as a default, and not a result. A string for `t.json` is then JSON already. */
  isInput?: boolean | undefined;
}

/**
 * Text from a declaration, as generated files show it. They are compared byte for byte, so the rule is
 * fixed: passwords only. Loaded values have the wider rule, which also finds tokens and keys.
 */
export function maskPasswords(text: string): string {
  return maskText(text, "passwords");
}

/** The JSON form of an object that stands for one value, such as a date. */
function richData(value: Dictionary, type: Type | undefined): unknown {
  const own = jsonForm(value, type);
  if (own !== undefined) return own;
  // The `toJSON` of a loaded list or group masks, so it is no way to their data.
  const { toJSON } = value;
  return typeof toJSON === "function" && !hasParts(value) && !schemaOfInstance(value)
    ? toJSON.call(value)
    : undefined;
}

function objectData(value: Dictionary, declared: Type | undefined, writing: Writing, depth: number): unknown {
  const type = schemaOfInstance(value)?.type ?? declared;
  const rich = richData(value, type);
  if (rich !== undefined) return dataOf(rich, undefined, writing, depth + 1);
  const part = (item: unknown, key: string | number): unknown =>
    dataOf(item, partSchema(type, key), writing, depth + 1);
  if (Array.isArray(value) || isSet(value)) return [...value].map((item, at) => part(item, at) ?? null);
  const result: Dictionary = {};
  for (const [name, item] of partsOf(value)) {
    const key = String(name);
    const data = part(item, key);
    if (data !== undefined) setOwn(result, writing.reveal ? key : maskPasswords(key), data);
  }
  return result;
}

function dataOf(value: unknown, schema: Schema | undefined, writing: Writing, depth: number): unknown {
  if (value === undefined || value === null) return value;
  if (depth > MAX_DEPTH || typeof value === "function" || typeof value === "symbol") return undefined;
  const type = schema?.type;
  if (!writing.reveal && (value instanceof Secret || type?.kind === "secret")) return MASK;
  const inner = schema && innerOf(schema);
  if (value instanceof Secret && (!inner || type?.kind === "secret"))
    return dataOf(value.reveal(), inner, writing, depth);
  if (inner) {
    const isJsonText = type?.kind === "json" && writing.isInput && typeof value === "string";
    const data = dataOf(value, isJsonText ? undefined : inner, writing, depth);
    return type?.kind === "json" && !isJsonText && typeof data === "string" ? JSON.stringify(data) : data;
  }
  if (schema && (type?.kind === "union" || type?.kind === "taggedUnion"))
    return dataOf(value, branchOf(schema, value), writing, depth);
  if (isObject(value)) return objectData(value, type, writing, depth);
  return typeof value === "string" && !writing.reveal ? maskPasswords(value) : jsonForm(value, type);
}

/**
 * A value as JSON data that its schema takes. Unlike a dump, it heeds no `.serialize()` or `.exclude()`.
 * An input may name a secret by an alias, so show no input whose schema `holdsSecret`.
 */
export function toData(value: unknown, schema: Schema | undefined, writing: Writing = {}): unknown {
  return dataOf(value, schema, writing, 0);
}
