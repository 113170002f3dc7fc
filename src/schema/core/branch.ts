// Tells which branch of a union a valid value came from, so that it can be dumped as that branch says.

import {
  getOwn,
  isBytes,
  isDate,
  isObject,
  isPlainObject,
  isRegExp,
  isSet,
  type Key,
  trust,
} from "../../base/objects.js";
import { Secret } from "../../secrets/secret.js";
import { tagsOf } from "../types/tagged-union.js";
import type { Type } from "./definition.js";
import { acceptsAbsence, isReshaped } from "./inspect.js";
import type { Schema } from "./schema.js";

/** Whether a value has the shape of the schema's results. Constraints are not checked. */
function looksLike(schema: Schema, value: unknown): boolean {
  const { type } = schema;
  if (value === undefined) return acceptsAbsence(schema);
  if (value === null || isReshaped(schema)) return true;
  switch (type.kind) {
    case "object":
      if (type.model) return value instanceof type.model;
      return (
        isPlainObject(value) &&
        (type.options.extra === "allow" ||
          Object.keys(value).every((key) => Object.hasOwn(type.fields, key))) &&
        Object.entries(type.fields).every(([key, field]) => looksLike(field, getOwn(value, key)))
      );
    case "record":
      return isPlainObject(value) && Object.values(value).every((item) => looksLike(type.value, item));
    case "array":
    case "set":
      return (
        (type.kind === "set" ? isSet(value) : Array.isArray(value)) &&
        [...trust<unknown[]>(value)].every((item) => looksLike(type.item, item))
      );
    case "tuple":
      return (
        Array.isArray(value) &&
        value.length === type.items.length &&
        type.items.every((item, index) => looksLike(item, value[index]))
      );
    case "union":
    case "taggedUnion":
      return branchOf(schema, value) !== undefined;
    case "lazy":
      return looksLike(type.get(), value);
    case "json":
      return looksLike(type.inner, value);
    case "secret":
      return value instanceof Secret;
    case "literal":
    case "enum":
      return type.values.includes(trust(value));
    case "instanceOf":
      return value instanceof type.class;
    case "bytes":
      return isBytes(value);
    case "datetime":
      return isDate(value);
    case "regexp":
      return isRegExp(value);
    case "nameEmail":
    case "importable":
      return isObject(value) && (type.kind === "nameEmail" ? "email" : "specifier") in value;
    case "int":
    case "port":
    case "number":
    case "duration":
    case "byteSize":
      return typeof value === "number";
    case "bigint":
      return typeof value === "bigint";
    case "boolean":
      return typeof value === "boolean";
    case "unknown":
    case "custom":
    case "standard":
      return true;
    default:
      return typeof value === "string";
  }
}

/** The branch or variant that a value of a union or tagged union belongs to. */
export function branchOf({ type }: Schema, value: unknown): Schema | undefined {
  if (type.kind === "taggedUnion") return tagsOf(type).variants.get(trust(getOwn(value, type.tag)));
  if (type.kind !== "union") return undefined;
  const fitting = type.branches.filter((branch) => looksLike(branch, value));
  return fitting.find((branch) => !isReshaped(branch)) ?? fitting[0];
}

/** The schema of one field, value or item of a type. */
export function partSchema(type: Type | undefined, key: Key): Schema | undefined {
  if (type?.kind === "object") return Object.hasOwn(type.fields, key) ? type.fields[key] : undefined;
  if (type?.kind === "record") return type.value;
  if (type?.kind === "tuple") return type.items[Number(key)];
  return type && "item" in type ? type.item : undefined;
}
