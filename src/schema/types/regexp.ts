import { DefinitionError } from "../../base/definition-error.js";
import { isRegExp } from "../../base/objects.js";
import type { Run } from "../core/run.js";
import { Schema } from "../core/schema.js";
import { checkNoOptions } from "./bounds.js";

/** The regular expression with this source, if it is one. */
export function tryRegExp(source: string, flags?: string): RegExp | undefined {
  try {
    return new RegExp(source, flags);
  } catch {
    return undefined;
  }
}

/** The `pattern` option as a regular expression. Throws if it is none. */
export function compilePattern(pattern: RegExp | string): RegExp {
  // The `u` flag refuses needless escapes such as `\-`, which other dialects allow.
  // A global or sticky pattern would remember where it stopped last time.
  const compiled =
    typeof pattern === "string"
      ? (tryRegExp(pattern, "u") ?? (/\\[pu]\{/i.test(pattern) ? undefined : tryRegExp(pattern)))
      : typeof pattern.flags === "string" && tryRegExp(pattern.source, pattern.flags.replace(/[gy]/g, ""));
  if (compiled) return compiled;
  throw new DefinitionError("invalid_option", 't.string: "pattern" is not a regular expression');
}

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
