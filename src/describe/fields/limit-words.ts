// The limits that a type's options set, in words.
import type { Dictionary } from "../../base/objects.js";
import { alternatives, countOf } from "../../base/text.js";
import type {
  Bounds,
  DecimalOptions,
  LengthOptions,
  ListOptions,
  TaggedUnionType,
  Type,
} from "../../schema/core/definition.js";
import { type ByKind, byKind } from "../../schema/core/definition.js";
import { tagsOf } from "../../schema/types/tagged-union.js";
import { shapeOf } from "../../settings/plan/shape.js";

const DURATION_UNITS = { d: 86_400_000, h: 3_600_000, m: 60_000, s: 1000, ms: 1 };
const SIZE_UNITS = { GB: 1e9, GiB: 2 ** 30, MB: 1e6, MiB: 2 ** 20, kB: 1000, KiB: 1024, B: 1 };

/** An amount in the first of the units that holds it whole. */
function inUnits(amount: number, units: Readonly<Record<string, number>>): string {
  const entries = Object.entries(units);
  const [unit, size = 1] = entries.find(([, each]) => amount % each === 0) ?? entries.at(-1) ?? [];
  return amount === 0 ? "0" : `${amount / size}${unit}`;
}

/** A phrase for an option, or none if it is not set. */
function phrase<T>(option: T | undefined, words: (option: T) => string): string[] {
  return option === undefined ? [] : [words(option)];
}

function bounds<T>({ min, max, gt, lt }: Bounds<T>, text: (bound: T) => string = String): string[] {
  const limit = (words: string, bound: T | undefined): string[] =>
    phrase(bound, (it) => `${words} ${text(it)}`);
  const inclusive =
    min !== undefined && max !== undefined
      ? limit(`${text(min)} to`, max)
      : [...limit("at least", min), ...limit("at most", max)];
  return [...limit("greater than", gt), ...inclusive, ...limit("less than", lt)];
}

function length({ minLength: min, maxLength: max }: LengthOptions, unit: string): string[] {
  if (max === undefined) return phrase(min, (it) => `at least ${countOf(it, unit)}`);
  return [`${min === undefined ? "at most " : min === max ? "" : `${min} to `}${countOf(max, unit)}`];
}

function numberLimits({ options }: { options: Bounds<unknown> & { multipleOf?: unknown } }): string[] {
  return [...bounds(options), ...phrase(options.multipleOf, (it) => `a multiple of ${it}`)];
}

function decimalLimits({ options }: { options: DecimalOptions }): string[] {
  return [
    ...numberLimits({ options }),
    ...phrase(options.maxDigits, (it) => `at most ${countOf(it, "digit")}`),
    ...phrase(options.decimalPlaces, (it) => `at most ${countOf(it, "decimal place")}`),
  ];
}

function timeLimits({ options }: { options: Bounds<unknown> }): string[] {
  return bounds(options, (bound) => (bound instanceof Date ? bound.toISOString() : String(bound)));
}

function itemLimits({ options }: { options: ListOptions }): string[] {
  return [
    ...length(options, "item"),
    ...phrase(options.separator, (it) => `separated by ${JSON.stringify(it)}`),
  ];
}

/** The limits that the keywords of a JSON Schema set. A library's patterns are not for people to read. */
export function keywordsInWords(keywords: Dictionary): string[] {
  const count = (name: string): number | undefined =>
    typeof keywords[name] === "number" ? keywords[name] : undefined;
  const options = {
    min: count("minimum"),
    max: count("maximum"),
    gt: count("exclusiveMinimum"),
    lt: count("exclusiveMaximum"),
    multipleOf: count("multipleOf"),
  };
  return [
    ...numberLimits({ options }),
    ...length({ minLength: count("minLength"), maxLength: count("maxLength") }, "character"),
    ...length({ minLength: count("minItems"), maxLength: count("maxItems") }, "item"),
  ];
}

const none = (): string[] => [];

const LIMITS: ByKind<string[], [isSecret: boolean]> = {
  string: ({ options }) => [
    ...length(options, "character"),
    ...phrase(options.pattern, (it) => `matches ${it}`),
  ],
  bytes: ({ options }) => length(options, "byte"),
  int: numberLimits,
  number: numberLimits,
  bigint: numberLimits,
  decimal: decimalLimits,
  port: ({ options }) => (options.min === 0 && options.max === 65535 ? [] : bounds(options)),
  datetime: timeLimits,
  date: timeLimits,
  time: timeLimits,
  duration: ({ options }) => [
    ...bounds(options, (bound) => inUnits(bound * DURATION_UNITS[options.unit], DURATION_UNITS)),
    `a bare number is in ${options.unit}`,
  ],
  byteSize: ({ options }) => bounds(options, (bound) => inUnits(bound, SIZE_UNITS)),
  url: ({ options }) => phrase(options.schemes, (names) => alternatives(names.map((name) => `${name}://`))),
  array: itemLimits,
  set: itemLimits,
  tuple: itemLimits,
  record: itemLimits,
  taggedUnion: (type, isSecret) =>
    isSecret || hasSecretVariant(type)
      ? []
      : [`"${type.tag}" is ${alternatives([...tagsOf(type).variants.keys()].map(String))}`],
  boolean: none,
  literal: none,
  enum: none,
  hostname: none,
  uuid: none,
  email: none,
  nameEmail: none,
  regexp: none,
  importable: none,
  pem: none,
  ip: none,
  cidr: none,
  path: none,
  json: none,
  secret: none,
  lazy: none,
  object: none,
  union: none,
  instanceOf: none,
  unknown: none,
  custom: none,
  standard: none,
};

/** Whether a variant is a `t.secret`, which makes its tag a secret too. */
export function hasSecretVariant({ variants }: TaggedUnionType): boolean {
  return variants.some((variant) => shapeOf(variant).isSecret);
}

/** A type's limits, as phrases: `["1 to 100"]`. Those of a secret name none of its values. */
export function limitsInWords(type: Type, isSecret: boolean): string[] {
  return byKind(LIMITS, type, isSecret);
}
