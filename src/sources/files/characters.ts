// Characters that get into a file's text unseen: from a web page, an editor or an escape.
import { codePointOf, INVISIBLE } from "../../base/text.js";
import type { Problem } from "../source.js";

/** The first character in the text that an editor shows as a plain space or not at all, as in `U+200B`. */
export function invisibleCharacterIn(text: string): string | undefined {
  const [char] = INVISIBLE.exec(text) ?? [];
  return char && codePointOf(char);
}

/** A drive, a dot, a share or a `%VARIABLE%`, and then a backslash or what an escape has made of one. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what it looks for
const WINDOWS_ROOT = /^(?:[A-Za-z]:|\.\.?|\\|%\w+%)[\\\0-\x1f]/;
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what it looks for
const CONTROL_IN_NAME = /[\0-\x1f][\w\\]/;

/** The doubt about a Windows path in double quotes, where the `\n` of `C:\new` is a line end. */
export function doubtAboutWindowsPath(value: string): Problem | undefined {
  if (!WINDOWS_ROOT.test(value) || !CONTROL_IN_NAME.test(value)) return undefined;
  return {
    code: "suspicious_value",
    message:
      "looks like a Windows path in which a backslash was read as an escape, such as \\n for a line end",
    hint: "write the path with forward slashes, or in single quotes where the format has them",
  };
}

/** The doubt about a secret file of one line, after which an editor has left a line of spaces. */
export function doubtAboutBlankLine(content: unknown): Problem | undefined {
  if (typeof content !== "string" || !/^[^\n]+\n\s+$/.test(content)) return undefined;
  return {
    code: "suspicious_value",
    message: "ends with a line of spaces, which is part of the value",
    hint: "remove that line from the file",
  };
}
