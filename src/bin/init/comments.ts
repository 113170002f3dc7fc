// Sorts the comments above a setting into its description and the heading of a part of the file.
import type { Remarks } from "./field.js";

/** Comment lines without their `#`. `undefined` stands for a blank line between them. */
export type CommentLines = readonly (string | undefined)[];

/** A line of this length may have been broken in the middle of a sentence. */
const WRAPPED_LENGTH = 64;
const RULER = /[-=*#~_+/─━═]{3,}/;
const DECORATION = /^[-=*#~_+/─━═\s]+|(?:\s|^)[-=*#~_+/─━═]{2,}\s*$/g;

function tidy(lines: CommentLines): string[] {
  return lines
    .map((line = "") => line.replace(DECORATION, "").trim())
    .filter((line) => /[\p{L}\d]/u.test(line));
}

function endsHeading(line: string | undefined): boolean {
  if (line === undefined) return true;
  const text = line.trim();
  return text.startsWith("#") || RULER.test(text.slice(0, 3)) || RULER.test(text.slice(-3));
}

/** A few words, or capitals, with no sentence to them. */
function isTitle(line: string): boolean {
  const [text = ""] = tidy([line]);
  return (
    !/[.,:;]$/.test(text) && (text.split(/\s+/).length <= 2 || /^[^\p{Ll}]*\p{Lu}[^\p{Ll}]*$/u.test(text))
  );
}

/** A title that may name a part of the file, such as `Auth`, `Object Storage` or `Mail settings`. */
export function namesTopic(line: string): boolean {
  return isTitle(line) && !/\s(?!(?:settings|config|configuration|options)$)\p{Ll}/u.test(line);
}

/** The lines of a description as one. A short line that a capital follows has ended a sentence. */
export function joinLines(lines: readonly string[]): string {
  const endsSentence = (line: string, next: string = ""): boolean =>
    line.length < WRAPPED_LENGTH && /[\p{L}\d)]$/u.test(line) && /^[\p{Lu}@]/u.test(next);
  return lines.map((line, index) => (endsSentence(line, lines[index + 1]) ? `${line}.` : line)).join(" ");
}

/**
 * The description is what stands right above a setting, and after it on its line. What a blank line or a
 * ruler parts from it is a heading, and so is a title over it.
 */
export function remarksOf(above: CommentLines, trailing: string | undefined): Remarks {
  const last = above.findLastIndex(endsHeading);
  const hasTitle = last + 2 < above.length && isTitle(above[last + 1] ?? "");
  const start = last + (hasTitle ? 2 : 1);
  return { heading: tidy(above.slice(0, start)), description: tidy([...above.slice(start), trailing]) };
}
