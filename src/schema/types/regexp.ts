import { isRegExp } from "../../base/objects.js";
import type { Run } from "../core/run.js";
import { Schema } from "../core/schema.js";
import { checkNoOptions } from "./bounds.js";
import { tryRegExp } from "./string.js";

function parseRegExp(input: unknown, run: Run): unknown {
  const expected = "expected a regular expression";
  if (isRegExp(input)) return new RegExp(input);
  if (typeof input !== "string" || !run.mayConvert(true)) return run.fail("pattern_type", expected, input);
  const [, source, flags] = /^\/(.+)\/([dgimsuvy]{0,8})$/s.exec(input) ?? [];
  const literal = source === undefined ? undefined : tryRegExp(source, flags);
  // `/api/v1/` is no literal, since in one the inner slash would be escaped.
  const isLiteral = source !== undefined && (literal === undefined || literal.source === source);
  return (isLiteral ? literal : tryRegExp(input)) ?? run.fail("pattern_regex", expected, input);
}

/** A regular expression, from its source (`^a+$`) or from a literal with flags (`/^a+$/i`). */
export function regexp(...none: []): Schema<RegExp, RegExp | string> {
  checkNoOptions("t.regexp", none);
  return new Schema({ kind: "regexp" }, () => parseRegExp);
}
