import { countOf } from "../../base/text.js";
import type { Bounds } from "../definition.js";
import type { FAILED, Run } from "../run.js";

const asWritten = (bound: unknown): string => (bound instanceof Date ? bound.toISOString() : String(bound));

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
