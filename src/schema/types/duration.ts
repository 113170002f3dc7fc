import { checkOptions } from "../../base/check-options.js";
import type { Bounds, DurationUnit } from "../core/definition.js";
import type { Runner } from "../core/run.js";
import { Schema } from "../core/schema.js";
import { boundRules, parseBounds, withBounds } from "./bounds.js";
import { numberFromText, withoutGrouping } from "./number-text.js";

const SECOND = 1000;
const MINUTE = 60 * SECOND;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;

/** Milliseconds, and the words for that many. */
const UNIT_NAMES: readonly (readonly [number, ...string[]])[] = [
  [1, "ms", "msec", "msecs", "millisecond", "milliseconds"],
  [SECOND, "s", "sec", "secs", "second", "seconds"],
  [MINUTE, "m", "min", "mins", "minute", "minutes"],
  [HOUR, "h", "hr", "hrs", "hour", "hours"],
  [DAY, "d", "day", "days"],
  [7 * DAY, "w", "week", "weeks"],
  [1e-3, "us", "µs", "μs"],
  [1e-6, "ns"],
];

function sum(amounts: readonly (string | undefined)[], sizes: readonly number[]): number {
  return sizes.reduce(
    (total, size, index) => total + size * Number(amounts[index]?.replace(",", ".") ?? 0),
    0,
  );
}

/** `P1DT2H`. As in pydantic, a year is 365 days and a month 30, and only the last part has a fraction. */
function readIso(text: string): number | undefined {
  const part = (letter: string): string => `(?:(\\d+(?:[.,]\\d+(?=.$))?)${letter})?`;
  const pattern = `^P(?=.)${[..."YMWD"].map(part).join("")}(?:T(?=.)${[..."HMS"].map(part).join("")})?$`;
  const match = new RegExp(pattern).exec(text);
  return match ? sum(match.slice(1), [365 * DAY, 30 * DAY, 7 * DAY, DAY, HOUR, MINUTE, SECOND]) : undefined;
}

/** `01:30:00`, `01:30` or `2 days, 01:30:00`. `1:30` is refused, as it may mean minutes and seconds. */
function readClock(text: string): number | undefined {
  const match = /^(?!\d:\d\d$)(?:(\d+) ?d(?:ays?)?,? ?)?(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?$/i.exec(
    text,
  );
  if (!match || (match[1] !== undefined && Number(match[2]) > 23)) return undefined;
  return sum(match.slice(1), [DAY, HOUR, MINUTE, SECOND]);
}

/** `1h30m` or `2 minutes`. Units go from large to small, and `M` is refused, as it may mean months. */
function readUnits(text: string): number | undefined {
  const term = /(\d+(?:\.\d+)?|\.\d+) *([a-zA-Zµμ]+) */y;
  let total = 0;
  let previous = Infinity;
  do {
    const [, amount, word = ""] = term.exec(text) ?? [];
    const name = word.toLowerCase();
    const size = UNIT_NAMES.find((unit) => unit.includes(name))?.[0];
    if (size === undefined || size >= previous || word === "M") return undefined;
    total += Number(amount) * size;
    previous = size;
  } while (term.lastIndex < text.length);
  return total;
}

/** A duration in any form, as a number of units of `unitSize` milliseconds. */
export function durationFromText(input: string, unitSize: number): number | undefined {
  const signed = withoutGrouping(input.trim());
  const isNegative = signed.startsWith("-");
  const text = isNegative || signed.startsWith("+") ? signed.slice(1) : signed;
  const milliseconds = text.includes(":")
    ? readClock(text)
    : text.startsWith("P")
      ? readIso(text)
      : readUnits(text);
  if (milliseconds === undefined) return numberFromText(input);
  const value = milliseconds / unitSize;
  // Rounded to what a double holds, so that "1.1s" is 1100 and not 1100.0000000000002.
  const rounded = Number.isInteger(value) ? value : Number(value.toPrecision(15));
  return isNegative ? 0 - rounded : rounded;
}

const UNITS: Readonly<Record<DurationUnit, number>> = {
  ms: 1,
  s: 1000,
  m: 60_000,
  h: 3_600_000,
  d: 86_400_000,
};

function durationParser(unit: DurationUnit): Runner {
  const expected = 'expected a duration, such as "250ms", "30s" or "1h30m"';
  return (input, run) => {
    if (typeof input !== "number" && !(typeof input === "string" && run.mayConvert(true))) {
      return run.fail("time_delta_type", expected, input);
    }
    const value = typeof input === "number" ? input : durationFromText(input, UNITS[unit]);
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
  return new Schema(
    { kind: "duration", options: { ...bounds, unit }, declaresUnit: options.unit !== undefined },
    () => withBounds(parse, bounds, options),
  );
}
