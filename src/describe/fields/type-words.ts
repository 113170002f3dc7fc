// What help and generated docs say about a field's type. `field-default.ts` has its default.
import { getOwn, listOf } from "../../base/objects.js";
import { alternatives, countOf } from "../../base/text.js";
import type { Bounds, Choice, LengthOptions, Type } from "../../schema/core/definition.js";
import { childrenOf, coreOf } from "../../schema/core/inspect.js";
import type { Schema } from "../../schema/core/schema.js";
import { tagsOf } from "../../schema/types/tagged-union.js";
import { maskUrls } from "../../secrets/mask.js";
import { shapeOf } from "../../settings/plan/shape.js";
import { foreignJsonSchema } from "./foreign.js";

const NOUNS: Partial<Record<Type["kind"], string>> = {
  int: "integer",
  bigint: "integer",
  hostname: "host name",
  uuid: "UUID",
  pem: "PEM text",
  email: "email address",
  nameEmail: "name and email address",
  regexp: "regular expression",
  importable: "module:export",
  url: "URL",
  datetime: "date and time",
  time: "time of day",
  byteSize: "size",
  taggedUnion: "object",
  unknown: "any value",
  custom: "value",
};

/** A recursive schema is put into words only this deep. */
const MAX_NESTING = 3;

const distinct = (words: readonly string[]): string[] => [...new Set(words)];
const nounOfChoice = (value: Choice): string =>
  value === null ? "null" : typeof value === "bigint" ? "number" : typeof value;

function nounOf(type: Type, depth: number): string {
  const inner = (schema: Schema): string => wordsOf(schema, depth + 1);
  const isTooDeep = depth >= MAX_NESTING;
  switch (type.kind) {
    case "literal":
    case "enum":
      return alternatives(distinct(type.values.map(nounOfChoice)));
    case "ip":
    case "cidr":
      return `IP${type.options.version ? `v${type.options.version}` : ""} ${type.kind === "ip" ? "address" : "network"}`;
    case "path":
      return type.options.kind ? `${type.options.kind} path` : "path";
    case "bytes":
      return type.options.encoding === "utf8" ? "bytes" : `${type.options.encoding} bytes`;
    case "array":
    case "set":
      return isTooDeep ? "list" : `list of ${inner(type.item)}`;
    case "tuple":
      return isTooDeep ? "list" : `list of (${type.items.map(inner).join(", ")})`;
    case "record":
      return isTooDeep ? "map" : `map of ${inner(type.value)}`;
    case "union":
      return isTooDeep ? "value" : alternatives(distinct(type.branches.map(inner)));
    case "instanceOf":
      return type.class.name || "object";
    case "standard":
      return alternatives(listOf(foreignJsonSchema(type.schema, "input")?.type ?? "value").map(String));
    default:
      return NOUNS[type.kind] ?? type.kind;
  }
}

function wordsOf(schema: Schema, depth: number): string {
  const { type, isSecret, isJson, isNullable } = shapeOf(schema);
  const noun = isJson && type.kind === "unknown" ? "JSON" : `${isJson ? "JSON " : ""}${nounOf(type, depth)}`;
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
  const foreign = type.kind === "standard" ? foreignJsonSchema(type.schema, "input")?.enum : undefined;
  const values = "values" in type ? type.values : foreign;
  return Array.isArray(values) ? values.map((value) => maskUrls(String(value))) : undefined;
}

const DURATION_UNITS = { d: 86_400_000, h: 3_600_000, m: 60_000, s: 1000, ms: 1 };
const SIZE_UNITS = { GB: 1e9, GiB: 2 ** 30, MB: 1e6, MiB: 2 ** 20, kB: 1000, KiB: 1024, B: 1 };

/** An amount in the first of the units that holds it whole. */
function inUnits(amount: number, units: Readonly<Record<string, number>>): string {
  const entries = Object.entries(units);
  const [unit, size = 1] = entries.find(([, each]) => amount % each === 0) ?? entries.at(-1) ?? [];
  return amount === 0 ? "0" : `${amount / size}${unit}`;
}

function boundText(bound: unknown, type: Type): string {
  if (type.kind === "duration")
    return inUnits(Number(bound) * DURATION_UNITS[type.options.unit], DURATION_UNITS);
  if (type.kind === "byteSize") return inUnits(Number(bound), SIZE_UNITS);
  return bound instanceof Date ? bound.toISOString() : String(bound);
}

function boundsInWords({ min, max, gt, lt }: Bounds<unknown>, type: Type): string[] {
  const phrase = (words: string, bound: unknown): string[] =>
    bound === undefined ? [] : [`${words} ${boundText(bound, type)}`];
  const inclusive =
    min !== undefined && max !== undefined
      ? phrase(`${boundText(min, type)} to`, max)
      : [...phrase("at least", min), ...phrase("at most", max)];
  return [...phrase("greater than", gt), ...inclusive, ...phrase("less than", lt)];
}

function lengthInWords({ minLength: min, maxLength: max }: LengthOptions, unit: string): string[] {
  if (max === undefined) return min === undefined ? [] : [`at least ${countOf(min, unit)}`];
  return [`${min === undefined ? "at most " : min === max ? "" : `${min} to `}${countOf(max, unit)}`];
}

function limitsOf(type: Type): string[] {
  const option = (name: string, words: (value: unknown) => string): string[] => {
    const value = getOwn(getOwn(type, "options"), name);
    return value === undefined ? [] : [words(value)];
  };
  switch (type.kind) {
    case "string":
      return [...lengthInWords(type.options, "character"), ...option("pattern", (it) => `matches ${it}`)];
    case "bytes":
      return lengthInWords(type.options, "byte");
    case "array":
    case "set":
    case "tuple":
    case "record":
      return [
        ...lengthInWords(type.options, "item"),
        ...option("separator", (it) => `separated by ${JSON.stringify(it)}`),
      ];
    case "url":
      return type.options.schemes ? [alternatives(type.options.schemes.map((name) => `${name}://`))] : [];
    case "port":
      return type.options.min === 0 && type.options.max === 65535 ? [] : boundsInWords(type.options, type);
    case "int":
    case "number":
    case "bigint":
    case "decimal":
    case "datetime":
    case "date":
    case "time":
    case "duration":
    case "byteSize":
      return [
        ...boundsInWords(type.options, type),
        ...option("multipleOf", (it) => `a multiple of ${it}`),
        ...option("maxDigits", (it) => `at most ${countOf(Number(it), "digit")}`),
        ...option("decimalPlaces", (it) => `at most ${countOf(Number(it), "decimal place")}`),
        ...option("unit", (it) => `a bare number is in ${it}`),
      ];
    case "taggedUnion":
      return [`"${type.tag}" is ${alternatives([...tagsOf(type).variants.keys()].map(String))}`];
    default:
      return [];
  }
}

/** The values that a field allows, as phrases: `["1 to 100"]`, `["debug, info or warn"]`. Often none. */
export function allowedInWords(schema: Schema, isInSecret: boolean = false): string[] {
  const choices = isInSecret ? undefined : choicesOf(schema);
  if (choices) return [alternatives(choices)];
  const { type, isSecret } = shapeOf(schema);
  const hasItems = type.kind === "array" || type.kind === "set" || type.kind === "record";
  const [item] = hasItems ? childrenOf(type) : [];
  const ofItems =
    item &&
    ((isSecret || isInSecret ? undefined : choicesOf(item)?.join(", ")) ??
      limitsOf(coreOf(item).type).join(", "));
  return [...limitsOf(type), ...(ofItems ? [`each ${ofItems}`] : [])];
}
