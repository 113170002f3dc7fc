import type { Run } from "../run.js";
import { Schema } from "../schema.js";

function parseRegExp(input: unknown, run: Run): unknown {
  const expected = "expected a regular expression";
  if (input instanceof RegExp) return new RegExp(input);
  if (typeof input !== "string" || !run.mayConvert(true)) return run.fail("pattern_type", expected, input);
  const [, source = input, flags] = /^\/(.+)\/([dgimsuvy]{0,8})$/s.exec(input) ?? [];
  try {
    return new RegExp(source, flags);
  } catch {
    return run.fail("pattern_regex", expected, input);
  }
}

/** A regular expression, from its source (`^a+$`) or from a literal with flags (`/^a+$/i`). */
export function regexp(): Schema<RegExp, RegExp | string> {
  return new Schema({ kind: "regexp" }, () => parseRegExp);
}
