// smol-toml gives no positions, and turns 2023-02-30 into a day in March. This scan finds where each
// value stands and how its dates and numbers were written. It leaves judging the syntax to smol-toml.
import { parse } from "smol-toml";
import { childPosition, DocumentError, type Position } from "../../base/document.js";
import { MAX_DEPTH, TOO_DEEP } from "../../base/limits.js";
import type { Key } from "../../base/objects.js";

const BARE_KEY = /[\w-]+/y;
/** A number, boolean, date or time. A date and its time may have a space between them. */
const SCALAR = /(?:\d{4}-\d\d-\d\d (?=\d))?[^\s,\]}#]+/y;

/** A header, or a key with its value. */
export interface Statement {
  cursor: Cursor;
  offset: number;
}

/** Where everything in a TOML text stands. */
export interface Outline {
  root: Position;
  statements: Statement[];
  /** The keys inside inline tables. */
  inlinePairs: Statement[];
}

/** A table, list or value, with the one that holds it. */
interface Cursor {
  position: Position;
  depth: number;
  parent?: Cursor;
  key: Key;
}

/** The keys that lead to what a statement defines. */
export function pathOf({ cursor }: Statement): Key[] {
  const path: Key[] = [];
  for (let at = cursor; at.parent; at = at.parent) path.push(at.key);
  return path.reverse();
}

function decodeKey(quoted: string): string {
  if (quoted.startsWith("'") || !quoted.includes("\\")) return quoted.slice(1, -1);
  try {
    return String(parse(`key = ${quoted}`).key);
  } catch {
    return quoted;
  }
}

class TomlScanner {
  private readonly text: string;
  private readonly outline: Outline = { root: { offset: 0 }, statements: [], inlinePairs: [] };
  private at = 0;

  constructor(text: string) {
    this.text = text;
  }

  document(): Outline {
    const root: Cursor = { position: this.outline.root, depth: 1, key: "" };
    let table = root;
    while (this.peek() !== undefined) {
      const start = this.at;
      const isHeader = this.take("[");
      if (isHeader) table = this.header(root, start);
      this.outline.statements.push(isHeader ? { cursor: table, offset: start } : this.pair(table));
      if (this.at === start) break;
    }
    return this.outline;
  }

  /** Skips white space and comments, and gives the next character. */
  private peek(): string | undefined {
    for (;;) {
      const char = this.text[this.at];
      if (char === "#") this.at = this.text.indexOf("\n", this.at) + 1 || this.text.length;
      else if (char === " " || char === "\t" || char === "\n") this.at++;
      else return char;
    }
  }

  private take(char: string): boolean {
    if (this.peek() !== char) return false;
    this.at++;
    return true;
  }

  private token(pattern: RegExp): string {
    pattern.lastIndex = this.at;
    const token = pattern.exec(this.text)?.[0] ?? "";
    this.at += token.length;
    return token;
  }

  private child(parent: Cursor, key: Key, offset: number): Cursor {
    if (parent.depth > MAX_DEPTH) throw new DocumentError(TOO_DEEP, offset, true);
    return { position: childPosition(parent.position, key, offset), depth: parent.depth + 1, parent, key };
  }

  private string(quote: string): string {
    const start = this.at;
    const fence = this.text.startsWith(quote.repeat(3), start) ? quote.repeat(3) : quote;
    this.at += fence.length;
    while (this.at < this.text.length && !this.text.startsWith(fence, this.at)) {
      this.at += quote === '"' && this.text[this.at] === "\\" ? 2 : 1;
    }
    this.at += fence.length;
    // A multi-line string may end in one or two quotes of its own.
    while (fence !== quote && this.text[this.at] === quote) this.at++;
    return this.text.slice(start, this.at);
  }

  /** Follows a dotted key. On the way, an array of tables stands for its last table. */
  private key(from: Cursor, offset: number): Cursor {
    let cursor = from;
    for (;;) {
      const char = this.peek();
      cursor = this.child(
        cursor,
        char === '"' || char === "'" ? decodeKey(this.string(char)) : this.token(BARE_KEY),
        offset,
      );
      if (!this.take(".")) return cursor;
      const last = (cursor.position.children?.size ?? 0) - 1;
      if (cursor.position.children?.has(last)) cursor = this.child(cursor, last, offset);
    }
  }

  private header(root: Cursor, offset: number): Cursor {
    const isArray = this.take("[");
    const cursor = this.key(root, offset);
    this.take("]");
    if (!isArray) {
      cursor.position.offset = offset;
      return cursor;
    }
    this.take("]");
    return this.child(cursor, cursor.position.children?.size ?? 0, offset);
  }

  private pair(table: Cursor): Statement {
    this.peek();
    const offset = this.at;
    const cursor = this.key(table, offset);
    if (this.take("=")) this.value(cursor);
    return { cursor, offset };
  }

  private value(cursor: Cursor): void {
    const char = this.peek();
    if (char === '"' || char === "'") this.string(char);
    else if (char === "[" || char === "{") this.items(cursor, char === "[" ? "]" : "}");
    else {
      const literal = this.token(SCALAR);
      // An integer in another base is exact as it is parsed, and its digits are no decimal.
      if (!/^0[xob]/.test(literal)) cursor.position.literal = literal;
    }
  }

  private items(cursor: Cursor, closer: "]" | "}"): void {
    if (cursor.depth > MAX_DEPTH) throw new DocumentError(TOO_DEEP, this.at, true);
    this.at++;
    let index = 0;
    do {
      if (this.peek() === closer) break;
      if (closer === "}") this.outline.inlinePairs.push(this.pair(cursor));
      else this.value(this.child(cursor, index++, this.at));
    } while (this.take(","));
    this.take(closer);
  }
}

/** The positions of a TOML text's values. Throws `DocumentError` only if it nests too deeply. */
export function scanToml(text: string): Outline {
  return new TomlScanner(text).document();
}
