// Finds the statements of a `.env` file. Unlike the dotenv package's `parse`, it knows their lines,
// notes what it skips and refuses a quote that is not closed.
import { REPLACEMENT } from "../files/read-file.js";
import type { Problem } from "../source.js";
import { type Dialect, nodeDialect } from "./dialects.js";

/** One assignment. */
export interface Assignment {
  name: string;
  /** With its quotes and escapes decoded, and its references as they are written. */
  value: string;
  line: number;
  /** In single quotes, where nothing expands. */
  isLiteral: boolean;
  /** Why its quotes, escapes or comment may not have been read as they were meant. */
  doubt: Problem | undefined;
  /** Set if the value holds bytes that could not be decoded. */
  damage: Problem | undefined;
}

/** What follows a `#`. */
export interface Comment {
  /** For a comment after a value, the first line of the assignment. */
  line: number;
  text: string;
  /** Whether it follows a value, as opposed to having a line of its own. */
  isTrailing: boolean;
}

/** What a `.env` file holds. After an `error`, nothing else in it can be trusted. */
export interface Scan {
  assignments: Assignment[];
  /** Empty unless they were asked for. */
  comments: Comment[];
  /** The lines that are no assignment. */
  skippedLines: number[];
  /** For each quoted value that has one, the first line inside it that looks like an assignment. */
  quotedLines: number[];
  error?: Problem;
}

/** How to scan. */
export interface ScanOptions {
  /** Node's by default. */
  dialect?: Dialect;
  keepsComments?: boolean;
  /** The value that a name alone on its line stands for, in Compose's dialect. */
  inherit?(name: string): string | undefined;
}

const PEM_START = /-----BEGIN [A-Z\d ]{1,64}-----$/;
/** The last line of a base64 text, whose padding looks like an assignment. */
const PADDED = /^[a-z\d]+==?["'`]?$/i;
/** A `#` starts a comment after white space. Straight after the `=` it needs words to follow, unlike `#fff`. */
const COMMENT = /\s#|^#+\s+\S/;

function lineEnd(text: string, from: number): number {
  const end = text.indexOf("\n", from);
  return end < 0 ? text.length : end;
}

function withoutComment(rest: string): string {
  const comment = rest.search(COMMENT);
  return (comment < 0 ? rest : rest.slice(0, comment)).trim();
}

class DotenvScanner {
  private readonly scan: Scan = { assignments: [], comments: [], skippedLines: [], quotedLines: [] };
  private readonly text: string;
  private readonly damage: Problem | undefined;
  private readonly isWanted: (name: string) => boolean;
  private readonly options: ScanOptions;
  private readonly dialect: Dialect;
  private line = 0;
  /** The offset of the current line's end. */
  private end = -1;

  constructor(
    text: string,
    damage: Problem | undefined,
    isWanted: (name: string) => boolean,
    options: ScanOptions,
  ) {
    this.text = text;
    this.damage = damage;
    this.isWanted = isWanted;
    this.options = options;
    this.dialect = options.dialect ?? nodeDialect(true);
  }

  document(): Scan {
    while (this.end < this.text.length && !this.scan.error) {
      const content = this.nextLine();
      if (content.startsWith("#")) this.comment(this.end - content.length, this.line, false);
      else if (content !== "") this.statement(content);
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

  /** Notes the comment in the rest of the current line, if there is one. */
  private comment(from: number, line: number, isTrailing: boolean): void {
    if (!this.options.keepsComments) return;
    const rest = this.text.slice(from, this.end).trimStart();
    if (rest.startsWith("#")) this.scan.comments.push({ line, text: rest.slice(1), isTrailing });
  }

  private statement(content: string): void {
    const { line, dialect } = this;
    const [head = "", name] = dialect.head.exec(content) ?? [];
    const rest = content.slice(head.length);
    const bare = withoutComment(rest);
    const quote = name && bare && dialect.quotes.includes(bare.charAt(0)) ? bare.charAt(0) : undefined;
    if (!quote && PEM_START.test(bare)) {
      this.fail(line, "a PEM block is not in quotes", "put the whole block in double quotes");
    } else if (name === undefined) this.withoutValue(bare);
    else {
      const start = this.end - rest.trimStart().length;
      const written = quote ? this.quoted(start, bare) : bare;
      const value = quote ? dialect.decode(written) : written;
      this.scan.assignments.push({
        name,
        value,
        line,
        isLiteral: quote === "'",
        doubt: dialect.doubt(written, value, quote),
        damage: this.damage && value.includes(REPLACEMENT) ? this.damage : undefined,
      });
      this.comment(start + written.length, line, true);
    }
  }

  /** To Compose, a name alone on its line passes on the variable of that name. */
  private withoutValue(content: string): void {
    const { line, dialect } = this;
    const [, name] = (dialect.name === "compose" && dialect.head.exec(`${content}=`)) || [];
    const value = name && this.options.inherit?.(name);
    if (name === undefined) this.scan.skippedLines.push(line);
    else if (value !== undefined)
      this.scan.assignments.push({ name, value, line, isLiteral: true, doubt: undefined, damage: undefined });
  }

  /** The value that starts with the quote at `open`, as written. Moves on to its last line. */
  private quoted(open: number, bare: string): string {
    const { line, dialect } = this;
    const close = dialect.closingQuote(this.text, open);
    if (close !== undefined) {
      if (close > this.end) this.passLinesUpTo(close);
      if (/^\s*[^\s#]/.test(this.text.slice(close + 1, this.end))) {
        const message = `a quote is not closed, or text follows it on line ${this.line}`;
        this.fail(
          line,
          message,
          "close it at the end of the value, and write a backslash before a quote inside it",
        );
      }
      return this.text.slice(open, close + 1);
    }
    // As in `"a" or "b"`, Node's readers let text go on after the quote closes.
    const quote = bare.charAt(0);
    const isClosed = bare.replaceAll(`\\${quote}`, "").includes(quote, 1);
    if (!isClosed) this.fail(line, "a quote is not closed", "close it at the end of the value");
    return bare;
  }

  /** A stray quote further down can seem to close a value, which then swallows the assignments between. */
  private passLinesUpTo(close: number): void {
    const first = this.line;
    let suspect: number | undefined;
    while (this.end < close) {
      const content = this.nextLine();
      const [head = "", name] = this.dialect.head.exec(content) ?? [];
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
  options: ScanOptions = {},
): Scan {
  return new DotenvScanner(text, damage, isWanted, options).document();
}
