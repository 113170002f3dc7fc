import { DefinitionError, type OptionRules } from "../../base/definition-error.js";
import { trust } from "../../base/objects.js";
import { countOf } from "../../base/text.js";
import type { Bounds, LengthOptions } from "../definition.js";
import { FAILED, Run, type Runner } from "../run.js";

/** The rules for `min`, `max`, `gt` and `lt`, which hold values of the given types. */
export function boundRules(types: string): OptionRules {
  return { min: types, max: types, gt: types, lt: types };
}

/** The rules for `minLength` and `maxLength`. */
export const LENGTH_RULES: OptionRules = { minLength: "count", maxLength: "count" };

const BOUND_NAMES = ["min", "max", "gt", "lt"] as const;

/** Reads each bound with the type's own parser, so that it can be written as an input would be. */
export function parseBounds<T>(owner: string, written: Bounds<unknown>, parse: Runner): Bounds<T> {
  const bounds: Bounds<T> = {};
  for (const name of BOUND_NAMES) {
    if (written[name] === undefined) continue;
    const run = new Run({});
    const value = parse(written[name], run);
    if (value === FAILED)
      throw new DefinitionError("invalid_option", `${owner}: "${name}": ${run.issues[0]?.message}`);
    bounds[name] = trust(value);
  }
  return bounds;
}

/** Orders two values: below zero if the first is less, and `NaN` if they have no order. */
export type Compare<T> = (a: T, b: T) => number;

/** Orders numbers, bigints, dates and strings as `<` does. */
export function naturally<T>(a: T, b: T): number {
  return a < b ? -1 : a > b ? 1 : a >= b ? 0 : NaN;
}

const asWritten = (bound: unknown): string => (bound instanceof Date ? bound.toISOString() : String(bound));

/** Adds bounds to a runner. Messages give them as they were `written`. */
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
    // "500" reads better as 500, but "2h" not as 7200000.
    const shown = typeof input === "string" && input === String(value) ? value : input;
    if (min !== undefined && !(compare(value, min) >= 0)) {
      return run.fail("greater_than_equal", `must be at least ${asWritten(written.min)}`, shown);
    }
    if (max !== undefined && !(compare(value, max) <= 0)) {
      return run.fail("less_than_equal", `must be at most ${asWritten(written.max)}`, shown);
    }
    if (gt !== undefined && !(compare(value, gt) > 0)) {
      return run.fail("greater_than", `must be greater than ${asWritten(written.gt)}`, shown);
    }
    if (lt !== undefined && !(compare(value, lt) < 0)) {
      return run.fail("less_than", `must be less than ${asWritten(written.lt)}`, shown);
    }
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
  const limit = isShort ? `at least ${countOf(minLength, unit)}` : `at most ${countOf(maxLength ?? 0, unit)}`;
  const family = unit === "character" ? "string_" : unit === "byte" ? "bytes_" : "";
  const code = `${family}too_${isShort ? "short" : "long"}` as const;
  run.fail(code, `must have ${limit}`, unit === "character" ? input : length);
  return false;
}
