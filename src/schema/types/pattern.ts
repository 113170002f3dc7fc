import { DefinitionError } from "../../base/definition-error.js";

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
