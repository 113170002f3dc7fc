// Tells which branch of a union a valid value came from, so that it can be dumped as that branch says.

import { getOwn, isBytes, isDate, isObject, isPlainObject, isRegExp, isSet } from "../../base/objects.js";
import { Secret } from "../../secrets/secret.js";
import { type ByKind, byKind } from "./definition.js";
import { acceptsAbsence, isReshaped } from "./inspect.js";
import type { Schema } from "./schema.js";

export { partSchema } from "./inspect.js";

const isText = (_: unknown, value: unknown): boolean => typeof value === "string";
const isNumber = (_: unknown, value: unknown): boolean => typeof value === "number";
const isAnything = (): boolean => true;

/** Whether a value has the shape of a type's results. Constraints are not checked. */
const RESULT_TESTS: ByKind<boolean, [value: unknown]> = {
  string: isText,
  decimal: isText,
  hostname: isText,
  uuid: isText,
  email: isText,
  pem: isText,
  ip: isText,
  cidr: isText,
  url: isText,
  date: isText,
  time: isText,
  path: isText,
  int: isNumber,
  port: isNumber,
  number: isNumber,
  duration: isNumber,
  byteSize: isNumber,
  bigint: (_, value) => typeof value === "bigint",
  boolean: (_, value) => typeof value === "boolean",
  literal: ({ values }, value) => values.some((choice) => choice === value),
  enum: ({ values }, value) => values.some((choice) => choice === value),
  bytes: (_, value) => isBytes(value),
  datetime: (_, value) => isDate(value),
  regexp: (_, value) => isRegExp(value),
  nameEmail: (_, value) => isObject(value) && "email" in value,
  importable: (_, value) => isObject(value) && "specifier" in value,
  secret: (_, value) => value instanceof Secret,
  instanceOf: (type, value) => value instanceof type.class,
  json: ({ inner }, value) => looksLike(inner, value),
  lazy: (type, value) => looksLike(type.get(), value),
  array: ({ item }, value) => Array.isArray(value) && value.every((each) => looksLike(item, each)),
  set: ({ item }, value) => isSet(value) && [...value].every((each) => looksLike(item, each)),
  tuple: ({ items }, value) =>
    Array.isArray(value) &&
    value.length === items.length &&
    items.every((item, index) => looksLike(item, value[index])),
  record: (type, value) =>
    isPlainObject(value) && Object.values(value).every((item) => looksLike(type.value, item)),
  object: ({ model, fields, options }, value) =>
    model
      ? value instanceof model
      : isPlainObject(value) &&
        (options.extra === "allow" || Object.keys(value).every((key) => Object.hasOwn(fields, key))) &&
        Object.entries(fields).every(([key, field]) => looksLike(field, getOwn(value, key))),
  union: ({ branches }, value) => branches.some((branch) => looksLike(branch, value)),
  taggedUnion: (type, value) => type.variantOf(value) !== undefined,
  unknown: isAnything,
  custom: isAnything,
  standard: isAnything,
};

function looksLike(schema: Schema, value: unknown): boolean {
  if (value === undefined) return acceptsAbsence(schema);
  return value === null || isReshaped(schema) || byKind(RESULT_TESTS, schema.type, value);
}

/** The branch or variant that a value of a union or tagged union belongs to. */
export function branchOf({ type }: Schema, value: unknown): Schema | undefined {
  if (type.kind === "taggedUnion") return type.variantOf(value);
  if (type.kind !== "union") return undefined;
  const fitting = type.branches.filter((branch) => looksLike(branch, value));
  return fitting.find((branch) => !isReshaped(branch)) ?? fitting[0];
}
