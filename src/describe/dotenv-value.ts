// How to write text in a `.env` file, whose only escapes are `\n` and `\r` in double quotes, and `\${`.
import { escapeControls } from "../base/text.js";

const withoutReferences = (text: string): string => text.replaceAll("${", "\\${");

function inDoubleQuotes(text: string): string {
  return `"${withoutReferences(text).replaceAll("\n", "\\n").replaceAll("\r", "\\r")}"`;
}

/** What to put after the `=` for the text to be read back, on one line. Gives nothing if nothing would do. */
export function dotenvValue(text: string): string | undefined {
  if (/^[\w@%+=:,./-]+$/.test(text)) return text;
  const visible = text.replace(/[\t\n\r]/g, "");
  if (escapeControls(visible) !== visible) return undefined;
  const isOneLine = !/[\n\r]/.test(text);
  // A backslash at the end would escape the closing quote.
  const mayBeQuoted = !text.endsWith("\\");
  const survivesDoubleQuotes = mayBeQuoted && !/\\[nr]/.test(text);
  if (mayBeQuoted && isOneLine && !text.includes("'")) return `'${text}'`;
  if (survivesDoubleQuotes && !text.includes('"')) return inDoubleQuotes(text);
  if (mayBeQuoted && isOneLine && !text.includes("`")) return `\`${withoutReferences(text)}\``;
  // What is left is read to the end of its line, or to a comment.
  if (text.includes("#")) return undefined;
  if (survivesDoubleQuotes && !text.includes('\\"')) return inDoubleQuotes(text);
  const mayBeBare = isOneLine && text === text.trim() && !/^["'`]|-----BEGIN/.test(text);
  return mayBeBare ? withoutReferences(text) : undefined;
}
