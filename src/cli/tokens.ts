// Takes one argument apart. `parseArgs` is given one at a time, since it would take `-5` for a flag,
// `--debug` for the value of the flag before it, and cannot be told of flags such as `--servers.0.port`.
import { builtin } from "../base/platform.js";

/** A flag, with the value that the same argument gives it. */
export interface Token {
  name: string;
  value: string | undefined;
}

/** `parseArgs` spreads the letters of a bundle over the stack. */
const MAX_BUNDLE = 1000;

/** Whether an argument starts with a dash, and is neither a lone one nor a negative number. */
export function looksLikeFlag(word: string): boolean {
  return /^-(?!$|\.?\d)/.test(word);
}

function split(word: string): Token[] {
  const { tokens } = builtin("util").parseArgs({ args: [word], strict: false, tokens: true });
  // A dash inside a bundle comes back as the end of the options, and is then a flag that nothing has.
  return tokens.map((token) =>
    token.kind === "option" ? { name: token.rawName, value: token.value } : { name: "--", value: undefined },
  );
}

/**
 * The flags in an argument: one for `--port=80` or `-p80`, several for `-vp80`. `isSwitch` says which
 * one-letter flags take no value. What follows the first other letter, or an `=`, is the value.
 */
export function tokensOf(word: string, isSwitch: (name: string) => boolean): Token[] {
  if (word.startsWith("--")) return split(word);
  let end = 2;
  while (end < Math.min(word.length, MAX_BUNDLE) && word[end] !== "=" && isSwitch(`-${word[end - 1]}`)) end++;
  const value = end < word.length ? word.slice(end).replace(/^=/, "") : undefined;
  return split(word.slice(0, end)).map((token, at) => (at === end - 2 ? { ...token, value } : token));
}
