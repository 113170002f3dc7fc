// dotenv's `parse` gives no lines, skips bad ones in silence and accepts an unclosed quote. This
// scan finds and judges the statements, and leaves decoding escapes and inner quotes to dotenv.
import { parse } from "dotenv";
import { REPLACEMENT } from "../files/read-file.js";
import type { Problem } from "../source.js";

/** One assignment. */
export interface Assignment {
  name: string;
  value: string;
  line: number;
  /** In single quotes, where nothing expands. */
  isLiteral: boolean;
  /** Unquoted, with a `#` that other readers take for the start of a comment. */
  hasBareHash: boolean;
  /** Set if the value holds bytes that could not be decoded. */
  damage: Problem | undefined;
}

/** What a `.env` file holds. After an `error`, nothing else in it can be trusted. */
export interface Scan {
  assignments: Assignment[];
  /** The lines that are no assignment. */
  skippedLines: number[];
  /** For each quoted value that has one, the first line inside it that looks like an assignment. */
  quotedLines: number[];
  error?: Problem;
}

const ASSIGNMENT = /^(?:export\s+)?([\w.-]+)(?:\s*=|:(?=\s))/;
const PEM_START = /-----BEGIN [A-Z\d ]{1,64}-----$/;
/** The last line of a base64 text, whose padding looks like an assignment. */
const PADDED = /^[a-z\d]+==?["'`]?$/i;
/** Stands in for `#`. No decoded text has two leading surrogates in a row. */
const HIDDEN_HASH = "\ud800\ud800";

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

/** A quoted value as dotenv reads it. It would cut at a `#` between inner quotes, so those are hidden from it. */
function decodeQuoted(written: string): string {
  const hasInnerQuote = written.indexOf(written.charAt(0), 1) < written.length - 1;
  // Most have nothing to decode, and loading dotenv takes longer than all the rest of a load.
  if (!hasInnerQuote && !written.includes("\\")) return written.slice(1, -1);
  // Its default parser is one regular expression, which runs out of stack on a long value.
  const { V = "" } = parse(`V=${hasInnerQuote ? written.replaceAll("#", HIDDEN_HASH) : written}`, {
    fast: true,
  });
  return V.replaceAll(HIDDEN_HASH, "#");
}

class DotenvScanner {
  private readonly scan: Scan = { assignments: [], skippedLines: [], quotedLines: [] };
  private readonly text: string;
  private readonly damage: Problem | undefined;
  private readonly isWanted: (name: string) => boolean;
  private line = 0;
  /** The offset of the current line's end. */
  private end = -1;

  constructor(text: string, damage: Problem | undefined, isWanted: (name: string) => boolean) {
    this.text = text;
    this.damage = damage;
    this.isWanted = isWanted;
  }

  document(): Scan {
    while (this.end < this.text.length && !this.scan.error) {
      const content = this.nextLine();
      if (content !== "" && !content.startsWith("#")) this.statement(content);
    }
    return this.scan;
  }

  private nextLine(): string {
    const start = this.end + 1;
    this.end = lineEnd(this.text, start);
    this.line++;
    return this.text.slice(start, this.end).trimStart();
  }

  private fail(line: number, message: string, hint: string): void {
    this.scan.error ??= { code: "file_syntax", message, hint, origin: { line } };
  }

  private statement(content: string): void {
    const { line } = this;
    const [head = "", name] = ASSIGNMENT.exec(content) ?? [];
    const rest = content.slice(head.length);
    const bare = withoutComment(rest);
    const quote = name !== undefined && /^["'`]/.test(bare) ? bare.charAt(0) : undefined;
    if (!quote && PEM_START.test(bare)) {
      this.fail(line, "a PEM block is not in quotes", "put the whole block in double quotes");
    } else if (name === undefined) this.scan.skippedLines.push(line);
    else {
      const written = quote ? this.quoted(this.end - rest.trimStart().length, bare) : bare;
      const value = quote ? decodeQuoted(written) : written;
      const isEnclosed = quote !== undefined && written.endsWith(quote);
      this.scan.assignments.push({
        name,
        value,
        line,
        isLiteral: quote === "'",
        hasBareHash: !isEnclosed && written.includes("#"),
        damage: this.damage && value.includes(REPLACEMENT) ? this.damage : undefined,
      });
    }
  }

  /** The value that starts with the quote at `open`, as written. Moves on to its last line. */
  private quoted(open: number, bare: string): string {
    const close = closingQuote(this.text, open);
    if (close !== undefined) {
      if (close > this.end) this.passLinesUpTo(close);
      return this.text.slice(open, close + 1);
    }
    // As in `"a" or "b"`, text may go on after the quote closes.
    const quote = bare.charAt(0);
    const isClosed = bare.replaceAll(`\\${quote}`, "").includes(quote, 1);
    if (!isClosed) this.fail(this.line, "a quote is not closed", "close it at the end of the value");
    return bare;
  }

  /** A stray quote further down can seem to close a value, which then swallows the assignments between. */
  private passLinesUpTo(close: number): void {
    const first = this.line;
    let suspect: number | undefined;
    while (this.end < close) {
      const content = this.nextLine();
      const [head = "", name] = ASSIGNMENT.exec(content) ?? [];
      if (name === undefined) continue;
      const isCapitals = /^[A-Z][A-Z\d_]*$/.test(name);
      if ((isCapitals || head.endsWith("=")) && this.isWanted(name)) {
        this.fail(
          first,
          `a quote is not closed before the assignment on line ${this.line}`,
          "close it; if that line is part of the value, write \\n for the line break, in double quotes",
        );
      } else if (isCapitals && head.endsWith("=") && !PADDED.test(content.trimEnd())) suspect ??= this.line;
    }
    if (suspect !== undefined) this.scan.quotedLines.push(suspect);
  }
}

/**
 * Finds the assignments in a `.env` text whose lines end in `\n`. `damage` is what to report for a
 * value with undecodable bytes, and `isWanted` says whether a field takes a name.
 */
export function scanDotenv(
  text: string,
  damage: Problem | undefined,
  isWanted: (name: string) => boolean,
): Scan {
  return new DotenvScanner(text, damage, isWanted).document();
}
