// A field's type and the values that it allows, in words.
import { listOf } from "../../base/objects.js";
import { alternatives } from "../../base/text.js";
import type { Choice } from "../../schema/core/definition.js";
import { type ByKind, byKind } from "../../schema/core/definition.js";
import { childrenOf } from "../../schema/core/inspect.js";
import type { Schema } from "../../schema/core/schema.js";
import { jsonSchemaOf } from "../../schema/types/foreign/readers.js";
import { shapeOf } from "../../settings/plan/shape.js";
import { maskPasswords } from "../write/to-data.js";
import { limitsInWords } from "./limit-words.js";

/** A recursive schema is put into words only this deep. */
const MAX_NESTING = 3;

/** Puts a schema inside another into words. There is none where that would go too deep. */
type InnerWords = ((schema: Schema) => string) | undefined;

/** Each item once, in the order in which they first come. */
export const distinct = <T>(items: readonly T[]): T[] => [...new Set(items)];

function choiceNoun({ values }: { values: readonly Choice[] }): string {
  const nounOf = (value: Choice): string =>
    value === null ? "null" : typeof value === "bigint" ? "number" : typeof value;
  return alternatives(distinct(values.map(nounOf)));
}

const ipVersion = (version: number | undefined): string => (version ? `IPv${version}` : "IP");
const listNoun = ({ item }: { item: Schema }, inner: InnerWords): string =>
  inner ? `list of ${inner(item)}` : "list";

const NOUNS: ByKind<string, [inner: InnerWords]> = {
  string: () => "string",
  boolean: () => "boolean",
  int: () => "integer",
  bigint: () => "integer",
  port: () => "port",
  number: () => "number",
  decimal: () => "decimal",
  literal: choiceNoun,
  enum: choiceNoun,
  hostname: () => "host name",
  ip: ({ options }) => `${ipVersion(options.version)} address`,
  cidr: ({ options }) => `${ipVersion(options.version)} network`,
  url: () => "URL",
  uuid: () => "UUID",
  email: () => "email address",
  nameEmail: () => "name and email address",
  regexp: () => "regular expression",
  importable: () => "module:export",
  pem: () => "PEM text",
  datetime: () => "date and time",
  date: () => "date",
  time: () => "time of day",
  duration: () => "duration",
  byteSize: () => "size",
  path: ({ options }) => (options.kind ? `${options.kind} path` : "path"),
  bytes: ({ options }) => (options.encoding === "utf8" ? "bytes" : `${options.encoding} bytes`),
  array: listNoun,
  set: listNoun,
  tuple: ({ items }, inner) => (inner ? `list of (${items.map(inner).join(", ")})` : "list"),
  record: ({ value }, inner) => (inner ? `map of ${inner(value)}` : "map"),
  union: ({ branches }, inner) => (inner ? alternatives(distinct(branches.map(inner))) : "value"),
  object: () => "object",
  taggedUnion: () => "object",
  instanceOf: (type) => type.class.name || "object",
  standard: ({ schema }) => alternatives(listOf(jsonSchemaOf(schema, "input")?.type ?? "value").map(String)),
  unknown: () => "any value",
  custom: () => "value",
  // A shape sees through these three.
  secret: () => "value",
  json: () => "value",
  lazy: () => "value",
};

function wordsOf(schema: Schema, depth: number): string {
  const { type, isSecret, isJson, isNullable } = shapeOf(schema);
  const inner = depth < MAX_NESTING ? (part: Schema): string => wordsOf(part, depth + 1) : undefined;
  const core = byKind(NOUNS, type, inner);
  const noun = !isJson ? core : type.kind === "unknown" ? "JSON" : `JSON ${core}`;
  const words = `${isSecret ? "secret " : ""}${noun}${isNullable ? " or null" : ""}`;
  return depth > 0 && type.kind === "union" ? `(${words})` : words;
}

/** A field's type in words: `integer`, `secret string`, `list of host name`. */
export function typeInWords(schema: Schema): string {
  return wordsOf(schema, 0);
}

/** All the values of a field, as text, if they are few enough to list. Those of a secret are not given. */
export function choicesOf(schema: Schema): string[] | undefined {
  const { type, isSecret } = shapeOf(schema);
  if (isSecret) return undefined;
  if (type.kind === "union") {
    const lists = type.branches.map(choicesOf);
    return lists.includes(undefined) ? undefined : distinct(lists.flatMap((list) => list ?? []));
  }
  const foreign = type.kind === "standard" ? jsonSchemaOf(type.schema, "input")?.enum : undefined;
  const values = "values" in type ? type.values : foreign;
  return Array.isArray(values) ? values.map((value) => maskPasswords(String(value))) : undefined;
}

/** The values that a field allows, as phrases: `["1 to 100"]`, `["debug, info or warn"]`. Often none. */
export function allowedInWords(schema: Schema, isInSecret: boolean = false): string[] {
  const choices = isInSecret ? undefined : choicesOf(schema);
  if (choices) return [alternatives(choices)];
  const { type, isSecret } = shapeOf(schema);
  const hasItems = type.kind === "array" || type.kind === "set" || type.kind === "record";
  const isHidden = isSecret || isInSecret;
  const ofItems = (hasItems ? childrenOf(type) : []).map(shapeOf).map((item) => {
    const itemChoices = isHidden ? undefined : choicesOf(item.schema);
    return (itemChoices ?? limitsInWords(item.type, isHidden || item.isSecret)).join(", ");
  });
  return [...limitsInWords(type, isHidden), ...ofItems.filter(Boolean).map((words) => `each ${words}`)];
}
