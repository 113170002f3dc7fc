import { checkOptions } from "../../base/check-options.js";
import type { Bounds } from "../core/definition.js";
import type { Run } from "../core/run.js";
import { Schema } from "../core/schema.js";
import { boundRules, parseBounds, withBounds } from "./bounds.js";
import { exponentDigits, withoutGrouping } from "./number-text.js";

const EXPECTED = 'expected a size, such as "10MB" or "1.5 GiB"';

/** The bits in one of a unit: `kB` and `k` are 1000 bytes, `KiB` and `Ki` 1024, `kbit` 1000 bits. */
function bitsIn(unit: string): bigint | undefined {
  const match = /^(?:([kmgtpe])(i?))?(b|bytes?|bits?)?$/.exec(unit.toLowerCase());
  if (!match) return undefined;
  const [, prefix, binary, base = "b"] = match;
  const power = prefix ? "kmgtpe".indexOf(prefix) + 1 : 0;
  return (binary ? 1024n : 1000n) ** BigInt(power) * (base.startsWith("bit") ? 1n : 8n);
}

function parseByteSize(input: unknown, run: Run): unknown {
  if (typeof input === "number")
    return Number.isSafeInteger(input) && input >= 0 ? input + 0 : run.fail("byte_size", EXPECTED, input);
  if (typeof input !== "string" || !run.mayConvert(true)) return run.fail("byte_size", EXPECTED, input);
  const [, whole = "", fraction = "", unit = ""] =
    /^(\d{0,30})(?:\.(\d{1,30}))?\s*([a-z]\w*)?$/i.exec(
      exponentDigits(input) ?? withoutGrouping(input.trim()),
    ) ?? [];
  if (whole + fraction === "") return run.fail("byte_size", EXPECTED, input);
  const bits = bitsIn(unit);
  if (bits === undefined) return run.fail("byte_size_unit", EXPECTED, input);
  const bytes = Number((BigInt(whole + fraction) * bits) / (8n * 10n ** BigInt(fraction.length)));
  return Number.isSafeInteger(bytes)
    ? bytes
    : run.fail("byte_size", "is too large to hold exactly (past 2^53 bytes)", input);
}

/** A number of bytes, from `"10MB"`, `"1.5 GiB"` or `"512Mi"`. A part of a byte is dropped. */
export function byteSize(options: Bounds<number | string> = {}): Schema<number, number | string> {
  checkOptions("t.byteSize", options, boundRules("number|string"));
  const bounds = parseBounds<number>("t.byteSize", options, parseByteSize);
  return new Schema({ kind: "byteSize", options: bounds }, () => withBounds(parseByteSize, bounds, options));
}
