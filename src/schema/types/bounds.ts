import { checkOptions, type OptionRules } from "../../base/check-options.js";
import { DefinitionError } from "../../base/definition-error.js";
import { isDate, trust } from "../../base/objects.js";
import { countOf } from "../../base/text.js";
import type { Bounds, LengthOptions } from "../core/definition.js";
import { FAILED, Run, type Runner } from "../core/run.js";

/** The rules for `min`, `max`, `gt` and `lt`, which hold values of the given types. */
export function boundRules(types: string): OptionRules {
  return { min: types, max: types, gt: types, lt: types };
}

/** The rules for `minLength` and `maxLength`. */
export const LENGTH_RULES: OptionRules = { minLength: "count", maxLength: "count" };

const BOUND_NAMES = ["min", "max", "gt", "lt"] as const;

/** Throws if a type that takes no options was given one, which would otherwise be ignored. */
export function checkNoOptions(owner: string, args: readonly unknown[]): void {
  if (args.length > 0) checkOptions(owner, args[0], {});
}

/** Throws if the lower limit lies above the upper one, so that no value could pass. */
function checkOrder<T>(owner: string, limits: Bounds<T> & LengthOptions, compare: Compare<T>): void {
  const { min, max, gt, lt, minLength = 0, maxLength = Infinity } = limits;
  const low = min ?? gt;
  const high = max ?? lt;
  if (minLength > maxLength || (low !== undefined && high !== undefined && compare(low, high) > 0)) {
    throw new DefinitionError("invalid_option", `${owner}: the lower limit is above the upper one`);
  }
}

/** As `checkOptions`, for a type whose bounds or lengths are plain numbers. */
export function checkLimits(
  owner: string,
  options: (Bounds<number | bigint> & LengthOptions) | undefined,
  rules: OptionRules,
): void {
  checkOptions(owner, options, rules);
  if (options) checkOrder(owner, options, naturally);
}

/** Reads each bound with the type's own parser, so that it can be written as an input would be. */
export function parseBounds<T>(
  owner: string,
  written: Bounds<unknown>,
  parse: Runner,
  compare: Compare<T> = naturally,
): Bounds<T> {
  const bounds: Bounds<T> = {};
  for (const name of BOUND_NAMES) {
    if (written[name] === undefined) continue;
    const run = new Run({});
    const value = parse(written[name], run);
    if (value === FAILED)
      throw new DefinitionError("invalid_option", `${owner}: "${name}": ${run.issues[0]?.message}`);
    bounds[name] = trust(value);
  }
  checkOrder(owner, bounds, compare);
  return bounds;
}

/** Orders two values: below zero if the first is less, and `NaN` if they have no order. */
export type Compare<T> = (a: T, b: T) => number;

/** Orders numbers, bigints, dates and strings as `<` does. */
export function naturally<T>(a: T, b: T): number {
  return a < b ? -1 : a > b ? 1 : a >= b ? 0 : NaN;
}

/** Adds bounds to a runner, in the order that pydantic checks them. Messages give them as `written`. */
export function withBounds<T>(
  parse: Runner,
  { min, max, gt, lt }: Bounds<T>,
  written: Bounds<unknown>,
  compare: Compare<T> = naturally,
): Runner {
  if (min === undefined && max === undefined && gt === undefined && lt === undefined) return parse;
  return (input, run) => {
    const parsed = parse(input, run);
    if (parsed === FAILED) return parsed;
    const value = trust<T>(parsed);
    if (max !== undefined && !(compare(value, max) <= 0)) return failBound("max", written, input, value, run);
    if (lt !== undefined && !(compare(value, lt) < 0)) return failBound("lt", written, input, value, run);
    if (min !== undefined && !(compare(value, min) >= 0)) return failBound("min", written, input, value, run);
    if (gt !== undefined && !(compare(value, gt) > 0)) return failBound("gt", written, input, value, run);
    return value;
  };
}

/** Whether a length is within its limits; if not, the issue is recorded. */
export function checkLength(
  length: number,
  { minLength, maxLength }: LengthOptions,
  unit: "character" | "byte" | "item",
  input: unknown,
  run: Run,
): boolean {
  const isShort = minLength !== undefined && length < minLength;
  if (!isShort && (maxLength === undefined || length <= maxLength)) return true;
  failLength(
    isShort ? "short" : "long",
    (isShort ? minLength : maxLength) ?? 0,
    unit,
    unit === "character" ? input : length,
    run,
  );
  return false;
}

const asWritten = (bound: unknown): string => (isDate(bound) ? bound.toISOString() : String(bound));

/** "500" reads better as 500, but "2h" not as 7200000. */
const shown = (input: unknown, value: unknown): unknown => (input === String(value) ? value : input);

const BROKEN_BOUNDS = {
  min: ["greater_than_equal", "at least"],
  max: ["less_than_equal", "at most"],
  gt: ["greater_than", "greater than"],
  lt: ["less_than", "less than"],
} as const;

/** Records that a value is past one of the bounds, which is given as it was `written`. */
export function failBound(
  name: keyof Bounds<unknown>,
  written: Bounds<unknown>,
  input: unknown,
  value: unknown,
  run: Run,
): typeof FAILED {
  const [code, relation] = BROKEN_BOUNDS[name];
  return run.fail(code, `must be ${relation} ${asWritten(written[name])}`, shown(input, value));
}

/** Records that a length is past a limit. */
export function failLength(
  fault: "short" | "long",
  limit: number,
  unit: "character" | "byte" | "item",
  got: unknown,
  run: Run,
): void {
  const family = unit === "character" ? "string_" : unit === "byte" ? "bytes_" : "";
  run.fail(
    `${family}too_${fault}`,
    `must have ${fault === "short" ? "at least" : "at most"} ${countOf(limit, unit)}`,
    got,
  );
}
