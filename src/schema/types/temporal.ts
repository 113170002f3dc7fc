// `Date.parse` is not used: it guesses at `01/02/2024`, turns 30 February into a day in March,
// and reads a time with no zone as local.

import { checkOptions } from "../../base/check-options.js";
import { isDate } from "../../base/objects.js";
import type { Bounds } from "../core/definition.js";
import type { Run, Runner } from "../core/run.js";
import { Schema } from "../core/schema.js";
import { boundRules, type Compare, parseBounds, withBounds } from "./bounds.js";

const DAY = 86_400_000;
/** A Unix time past this is in milliseconds; in seconds it would be after the year 2600. */
const MAX_UNIX_SECONDS = 2e10;

/** `2024`, `20240115` and `20240115103000` are far more likely days than Unix times. */
const COMPACT_DATE = /^(?:19|20)\d\d(?:(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])(?:\d{4}|\d{6})?)?$/;

/** Drops a part of a millisecond, but not the error that makes 1.001 * 1000 fall short of 1001. */
const wholeMilliseconds = (time: number): number => Math.floor(Number(time.toFixed(3)));

interface Clock {
  /** Milliseconds since midnight on the clock's own face. */
  local: number;
  /** Milliseconds that the clock is ahead of UTC. */
  offset: number;
  text: string;
}

function readClock(text: string): Clock | undefined {
  const match = /^(\d\d):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?(?:(z)|([+\u2212-])(\d\d)(?::?(\d\d))?)?$/i.exec(
    text,
  );
  if (!match) return undefined;
  const [, hour, minute, second = "00", fraction = "", utc, sign, zoneHour = "00", zoneMinute = "00"] = match;
  if ([hour, zoneHour].some((part) => Number(part) > 23)) return undefined;
  if ([minute, second, zoneMinute].some((part) => Number(part) > 59)) return undefined;
  const seconds = (Number(hour) * 60 + Number(minute)) * 60 + Number(second);
  const isAhead = sign === "+";
  const zone = utc ? "Z" : sign ? `${isAhead ? "+" : "-"}${zoneHour}:${zoneMinute}` : "";
  return {
    local: seconds * 1000 + Number(fraction.padEnd(3, "0").slice(0, 3)),
    offset: (isAhead ? 60_000 : -60_000) * (Number(zoneHour) * 60 + Number(zoneMinute)),
    text: `${hour}:${minute}:${second}${fraction && `.${fraction}`}${zone}`,
  };
}

/** A moment as the wall clock shows it, in milliseconds since 1970, and that clock's offset. */
function readMoment(input: string | number | Date): Omit<Clock, "text"> | undefined {
  if (isDate(input)) return { local: input.getTime(), offset: 0 };
  const text = String(input).trim();
  if (typeof input === "string" && COMPACT_DATE.test(text)) return undefined;
  if (typeof input === "number" || /^[+-]?\d+(?:\.\d+)?$/.test(text)) {
    const time = Number(input);
    return { local: wholeMilliseconds(Math.abs(time) > MAX_UNIX_SECONDS ? time : time * 1000), offset: 0 };
  }
  const [, day, time = "00:00"] = /^(\d{4}-\d\d-\d\d)(?:[Tt _](.+))?$/.exec(text) ?? [];
  const midnight = new Date(`${day}T00:00:00Z`);
  const clock = readClock(time);
  if (day === undefined || !clock || !midnight.toJSON()?.startsWith(day)) return undefined;
  return { local: midnight.getTime() + clock.local, offset: clock.offset };
}

/** The date at a time, if its year has four digits. */
function dateAt(time: number): Date | undefined {
  const date = new Date(time);
  return date.getUTCFullYear() >= 1 && date.getUTCFullYear() <= 9999 ? date : undefined;
}

function parseDatetime(input: unknown, run: Run): unknown {
  const expected = "expected a date and time that exists, such as 2024-01-15T10:30:00Z";
  const isReadable = typeof input === "string" || typeof input === "number";
  if (!isDate(input) && !(isReadable && run.mayConvert(typeof input === "string"))) {
    return run.fail("datetime_type", expected, input);
  }
  const moment = readMoment(input);
  return (
    (moment && dateAt(moment.local - moment.offset)) ??
    run.fail("datetime_from_date_parsing", expected, input)
  );
}

function parseDate(input: unknown, run: Run): unknown {
  const expected = "expected a date that exists, such as 2024-01-15";
  const isReadable = typeof input === "number" || isDate(input);
  if (typeof input !== "string" && !(isReadable && run.mayConvert()))
    return run.fail("date_type", expected, input);
  const moment = readMoment(input);
  const date = moment && dateAt(moment.local);
  if (!date) return run.fail("date_from_datetime_parsing", expected, input);
  if (date.getTime() % DAY !== 0)
    return run.fail("date_from_datetime_inexact", "expected a date with no time of day", input);
  return date.toISOString().slice(0, 10);
}

function parseTime(input: unknown, run: Run): unknown {
  const expected = "expected a time of day, such as 10:30:00";
  if (typeof input === "string")
    return readClock(input.trim())?.text ?? run.fail("time_parsing", expected, input);
  if (typeof input !== "number" || !run.mayConvert()) return run.fail("time_type", expected, input);
  const time = wholeMilliseconds(input * 1000);
  if (!(time >= 0 && time < DAY)) return run.fail("time_parsing", expected, input);
  return new Date(time).toISOString().slice(11, 23).replace(".000", "");
}

function utcTime(text: string): number {
  const clock = readClock(text);
  return clock ? clock.local - clock.offset : NaN;
}

function temporal<Out, In>(
  kind: "datetime" | "date" | "time",
  options: Bounds<Date | string | number>,
  parse: Runner,
  compare?: Compare<Out>,
): Schema<Out, In> {
  checkOptions(`t.${kind}`, options, boundRules("string|number|object"));
  return new Schema({ kind, options }, () =>
    withBounds(parse, parseBounds<Out>(`t.${kind}`, options, parse, compare), options, compare),
  );
}

/** A `Date`, from ISO 8601 text or Unix time. No zone means UTC. */
export function datetime(options: Bounds<Date | string | number> = {}): Schema<Date, Date | string | number> {
  return temporal("datetime", options, parseDatetime);
}

/** A day of the calendar, as the string `YYYY-MM-DD`. */
export function date(options: Bounds<Date | string> = {}): Schema<string, string | Date> {
  return temporal("date", options, parseDate);
}

/** A time of day, as the string `HH:MM:SS` with any fraction and zone that it was given. */
export function time(options: Bounds<string> = {}): Schema<string, string> {
  return temporal<string, string>("time", options, parseTime, (a, b) => utcTime(a) - utcTime(b));
}
