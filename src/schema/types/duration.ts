import { checkOptions } from "../../base/check-options.js";
import { trust } from "../../base/objects.js";
import type { Bounds, DurationUnit } from "../definition.js";
import type { Runner } from "../run.js";
import { Schema } from "../schema.js";
import { boundRules, parseBounds, withBounds } from "./bounds.js";
import { durationFromText } from "./duration-text.js";

const UNITS: Readonly<Record<DurationUnit, number>> = {
  ms: 1,
  s: 1000,
  m: 60_000,
  h: 3_600_000,
  d: 86_400_000,
};

/** The commonest form: a whole number and one of the short units. */
function simpleDuration(text: string, unit: DurationUnit): number | undefined {
  const amount = Number.parseInt(text, 10);
  const name = text.startsWith(String(amount)) ? text.slice(String(amount).length) || unit : "";
  const value = Object.hasOwn(UNITS, name) ? (amount * UNITS[trust<DurationUnit>(name)]) / UNITS[unit] : NaN;
  return Number.isInteger(value) ? value : undefined;
}

function durationParser(unit: DurationUnit): Runner {
  const expected = 'expected a duration, such as "250ms", "30s" or "1h30m"';
  return (input, run) => {
    if (typeof input !== "number" && !(typeof input === "string" && run.mayConvert(true))) {
      return run.fail("time_delta_type", expected, input);
    }
    const value =
      typeof input === "number"
        ? input
        : (simpleDuration(input, unit) ?? durationFromText(input, UNITS[unit]));
    return value !== undefined && Math.abs(value) <= Number.MAX_SAFE_INTEGER
      ? value + 0
      : run.fail("time_delta_parsing", expected, input);
  };
}

interface DurationOptions extends Bounds<number | string> {
  /** The unit of the result, and of a bare number. `"ms"` by default. */
  unit?: DurationUnit | undefined;
}

/** A length of time as a number of `unit`, from `"250ms"`, `"1h30m"`, `"PT90S"` or `"01:30:00"`. */
export function duration(options: DurationOptions = {}): Schema<number, number | string> {
  checkOptions("t.duration", options, { ...boundRules("number|string"), unit: Object.keys(UNITS) });
  const unit = options.unit ?? "ms";
  const parse = durationParser(unit);
  const bounds = parseBounds<number>("t.duration", options, parse);
  return new Schema({ kind: "duration", options: { ...bounds, unit } }, () =>
    withBounds(parse, bounds, options),
  );
}
