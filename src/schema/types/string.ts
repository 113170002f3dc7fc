import type { OptionRules } from "../../base/check-options.js";
import { DefinitionError } from "../../base/definition-error.js";
import type { StringOptions } from "../core/definition.js";
import { FAILED, type Run, type Runner } from "../core/run.js";
import { Schema } from "../core/schema.js";
import { checkLength, checkLimits, LENGTH_RULES } from "./bounds.js";

/** The options of `t.string`, which a model's `strings` takes too. */
export const STRING_RULES: OptionRules = {
  ...LENGTH_RULES,
  pattern: "string|object",
  trim: "boolean",
  case: ["lower", "upper"],
};

const NO_OPTIONS: StringOptions = {};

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

function codePoints(text: string): number {
  let count = text.length;
  for (let at = 0; at < text.length; at++) if ((text.codePointAt(at) ?? 0) > 0xffff) count--;
  return count;
}

type Refine = (input: string, run: Run) => unknown;

function refiner(options: StringOptions): Refine {
  const pattern = options.pattern === undefined ? undefined : compilePattern(options.pattern);
  const hasLength = options.minLength !== undefined || options.maxLength !== undefined;
  return (input, run) => {
    let value = options.trim ? input.trim() : input;
    if (options.case) value = options.case === "lower" ? value.toLowerCase() : value.toUpperCase();
    if (hasLength && !checkLength(codePoints(value), options, "character", input, run)) return FAILED;
    if (pattern && !pattern.test(value))
      return run.fail("string_pattern_mismatch", `must match ${pattern}`, input);
    return value;
  };
}

function stringRunner(options: StringOptions): Runner {
  let defaults: StringOptions | undefined;
  let refine = options === NO_OPTIONS ? undefined : refiner(options);
  return (input, run) => {
    if (typeof input !== "string") return run.fail("string_type", "expected a string", input);
    if (run.model.strings !== defaults) {
      defaults = run.model.strings;
      refine = refiner({ ...defaults, ...options });
    }
    return refine ? refine(input, run) : input;
  };
}

/** A string. Nothing else is converted to one. */
export function string(options: StringOptions = NO_OPTIONS): Schema<string, string> {
  if (options !== NO_OPTIONS) checkLimits("t.string", options, STRING_RULES);
  return new Schema({ kind: "string", options }, () => stringRunner(options));
}
