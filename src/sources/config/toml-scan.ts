// smol-toml gives no positions, and turns 2023-02-30 into a day in March. This scan finds where each
// value stands and how its dates and numbers were written. It leaves judging the syntax to smol-toml.
import { parse } from "smol-toml";
import { childPosition, DocumentError, type Position } from "../../base/document.js";
import { MAX_DEPTH, TOO_DEEP } from "../../base/limits.js";

const BARE_KEY = /[\w-]+/y;
/** A number, boolean, date or time. A date and its time may have a space between them. */
const SCALAR = /(?:\d{4}-\d\d-\d\d (?=\d))?[^\s,\]}#]+/y;

/** A table, list or value, with how deep it lies. */
interface Place {
  position: Position;
  depth: number;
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
  private at = 0;

  constructor(text: string) {
    this.text = text;
  }

  document(): Position {
    const root: Place = { position: { offset: 0 }, depth: 1 };
    let table = root;
    while (this.peek() !== undefined) {
      const start = this.at;
      if (this.take("[")) table = this.header(root, start);
      else this.pair(table);
      if (this.at === start) break;
    }
    return root.position;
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

  private child({ position, depth }: Place, key: string | number, offset: number): Place {
    if (depth > MAX_DEPTH) throw new DocumentError(TOO_DEEP, offset, true);
    return { position: childPosition(position, key, offset), depth: depth + 1 };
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
  private key(from: Place, offset: number): Place {
    let place = from;
    for (;;) {
      const char = this.peek();
      place = this.child(
        place,
        char === '"' || char === "'" ? decodeKey(this.string(char)) : this.token(BARE_KEY),
        offset,
      );
      if (!this.take(".")) return place;
      const last = (place.position.children?.size ?? 0) - 1;
      if (place.position.children?.has(last)) place = this.child(place, last, offset);
    }
  }

  private header(root: Place, offset: number): Place {
    const isArray = this.take("[");
    const place = this.key(root, offset);
    this.take("]");
    if (!isArray) {
      place.position.offset = offset;
      return place;
    }
    this.take("]");
    return this.child(place, place.position.children?.size ?? 0, offset);
  }

  private pair(table: Place): void {
    this.peek();
    const place = this.key(table, this.at);
    if (this.take("=")) this.value(place);
  }

  private value(place: Place): void {
    const char = this.peek();
    if (char === '"' || char === "'") this.string(char);
    else if (char === "[" || char === "{") this.items(place, char === "[" ? "]" : "}");
    else {
      const literal = this.token(SCALAR);
      // An integer in another base is exact as it is parsed, and its digits are no decimal.
      if (!/^0[xob]/.test(literal)) place.position.literal = literal;
    }
  }

  private items(place: Place, closer: "]" | "}"): void {
    if (place.depth > MAX_DEPTH) throw new DocumentError(TOO_DEEP, this.at, true);
    this.at++;
    let index = 0;
    do {
      if (this.peek() === closer) break;
      if (closer === "}") this.pair(place);
      else this.value(this.child(place, index++, this.at));
    } while (this.take(","));
    this.take(closer);
  }
}

/** The positions of a TOML text's values. Throws `DocumentError` only if it nests too deeply. */
export function scanToml(text: string): Position {
  return new TomlScanner(text).document();
}
