// dotenv's `parse` gives no lines, skips bad ones in silence and accepts an unclosed quote. This
// scan finds and judges the statements, and leaves decoding their quoted values to dotenv.
import { parse } from "dotenv";
import type { Problem } from "./source.js";

/** One assignment. */
export interface Statement {
  name: string;
  value: string;
  line: number;
  /** In single quotes, where nothing expands. */
  isLiteral: boolean;
  /** Unquoted, with a `#` that other readers take for the start of a comment. */
  hasBareHash: boolean;
}

/** What a `.env` file holds. After an `error`, nothing else in it can be trusted. */
export interface Scan {
  statements: Statement[];
  skippedLines: number[];
  error?: Problem;
}

const ASSIGNMENT = /^\s*(?:export\s+)?([\w.-]+)(?:\s*=|:(?=\s))/;
const PEM_START = /-----BEGIN [A-Z\d ]{1,64}-----\s*$/;
const QUOTES = "\"'`";

function lineEnd(text: string, from: number): number {
  const end = text.indexOf("\n", from);
  return end < 0 ? text.length : end;
}

/** Where dotenv ends a quoted value: the last quote, up to the first unescaped one, that ends its statement. */
function closingQuote(text: string, open: number): number | undefined {
  const quote = text.charAt(open);
  const endsStatement = /[^\S\n]*(?:[\n#]|$)/y;
  let closing: number | undefined;
  for (let at = text.indexOf(quote, open + 1); at >= 0; at = text.indexOf(quote, at + 1)) {
    endsStatement.lastIndex = at + 1;
    if (endsStatement.test(text)) closing = at;
    if (text[at - 1] !== "\\") break;
  }
  return closing;
}

/** A value up to its comment, which starts at a `#` after white space. */
function withoutComment(rest: string): string {
  const comment = rest.search(/\s#/);
  return (comment < 0 ? rest : rest.slice(0, comment)).trim();
}

/** A quoted value as dotenv reads it. It would cut at a `#` between inner quotes, so that one is hidden from it. */
function decodeQuoted(written: string): string {
  if (!written.includes("#")) return parse(`V=${written}`).V ?? "";
  let standIn = "\ue000";
  while (written.includes(standIn)) standIn += Math.random().toString(36).slice(2);
  return (parse(`V=${written.replaceAll("#", standIn)}`).V ?? "").replaceAll(standIn, "#");
}

/** Finds the assignments in a `.env` text whose lines end in `\n`. */
export function scanDotenv(text: string): Scan {
  const scan: Scan = { statements: [], skippedLines: [] };
  const failAt = (line: number, message: string, hint: string): Scan => ({
    ...scan,
    error: { code: "file_syntax", message, hint, origin: { line } },
  });
  for (let start = 0, line = 1, end = 0; start < text.length; start = end + 1, line++) {
    end = lineEnd(text, start);
    const content = text.slice(start, end).trimStart();
    if (content === "" || content.startsWith("#")) continue;
    const [head, name] = ASSIGNMENT.exec(content) ?? [];
    const rest = content.slice(head?.length ?? 0);
    let written = withoutComment(rest);
    const quote =
      head !== undefined && written !== "" && QUOTES.includes(written.charAt(0))
        ? written.charAt(0)
        : undefined;
    if (quote === undefined && PEM_START.test(written)) {
      return failAt(line, "a PEM block is not in quotes", "put the whole block in double quotes");
    }
    if (name === undefined) {
      scan.skippedLines.push(line);
      continue;
    }
    const firstLine = line;
    if (quote !== undefined) {
      const open = end - rest.trimStart().length;
      const close = closingQuote(text, open);
      if (close !== undefined) {
        written = text.slice(open, close + 1);
        line += written.split("\n").length - 1;
        end = lineEnd(text, close);
      } else if (!written.includes(quote, 1)) {
        return failAt(line, "a quote is not closed", "close it at the end of the value");
      }
    }
    scan.statements.push({
      name,
      value: quote === undefined ? written : decodeQuoted(written),
      line: firstLine,
      isLiteral: quote === "'",
      hasBareHash: written.includes("#") && (quote === undefined || !written.endsWith(quote)),
    });
  }
  return scan;
}
