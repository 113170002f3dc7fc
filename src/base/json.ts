// `JSON.parse` rounds big integers, accepts duplicate keys and quotes the text in its errors.
import { childPosition, type Document, DocumentError, DuplicateKeyError, type Position } from "./document.js";
import { MAX_DEPTH, TOO_DEEP } from "./limits.js";
import { type Dictionary, type Key, setOwn } from "./objects.js";

const NUMBER = /-?(?:0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?/y;
const WORDS: readonly (boolean | null)[] = [true, false, null];
const TRAILING_COMMA = "JSON allows no comma after the last item";

const UNQUOTED_TEXT = 'expected a value; text needs double quotes, as in ["a","b"]';
const ESCAPED_QUOTE = 'a quote has a backslash before it; write " and not \\"';

/** Reads a text as a config file, which may have comments and trailing commas, or nothing but comments. */
export interface JsonFileOptions {
  /** Whether the value at a path is used. A key may be given twice where it is not. */
  isRead(path: readonly Key[]): boolean;
}

class JsonReader {
  private readonly text: string;
  private readonly file: JsonFileOptions | undefined;
  /** The keys that lead to the value being read, up to its depth. */
  private readonly path: Key[] = [];
  private at = 0;

  constructor(text: string, file: JsonFileOptions | undefined) {
    this.text = text;
    this.file = file;
  }

  /** Reads the whole text, and fills in `position` if there is one. */
  document(position?: Position): unknown {
    if (this.text.startsWith("\ufeff")) this.at++;
    if (this.file && this.peek() === undefined) return undefined;
    const value = this.value(1, position);
    if (this.peek() !== undefined) this.fail("expected the end of the text");
    return value;
  }

  private fail(message: string): never {
    const char = this.text[this.at];
    if (char === undefined) throw new DocumentError("the text ends too soon", this.text.trimEnd().length);
    if (this.text.startsWith('\\"', this.at)) throw new DocumentError(ESCAPED_QUOTE, this.at);
    throw new DocumentError(
      char === "/" && !this.file && /[/*]/.test(this.text.charAt(this.at + 1))
        ? "JSON has no comments"
        : message,
      this.at,
    );
  }

  /** Skips white space and gives the next character. */
  private peek(): string | undefined {
    for (;;) {
      const char = this.text[this.at];
      if (char === " " || char === "\n" || char === "\t" || char === "\r") this.at++;
      else if (char !== "/" || !this.file || !this.skipComment()) return char;
    }
  }

  private skipComment(): boolean {
    if (this.text.startsWith("//", this.at))
      this.at = this.text.indexOf("\n", this.at) + 1 || this.text.length;
    else if (this.text.startsWith("/*", this.at)) {
      const end = this.text.indexOf("*/", this.at + 2);
      if (end < 0) throw new DocumentError("a comment is not closed", this.at);
      this.at = end + 2;
    } else return false;
    return true;
  }

  /** Takes the comma after an item, and says whether another item follows. */
  private hasMore(closer: string): boolean {
    if (!this.take(",")) return false;
    if (this.peek() !== closer) return true;
    return this.file ? false : this.fail(TRAILING_COMMA);
  }

  private take(char: string): boolean {
    if (this.peek() !== char) return false;
    this.at++;
    return true;
  }

  private value(depth: number, position?: Position): unknown {
    const char = this.peek();
    if (char === '"') return this.string();
    if (char !== "{" && char !== "[") return this.scalar(position);
    if (depth > MAX_DEPTH) throw new DocumentError(TOO_DEEP, this.at, true);
    this.at++;
    return char === "{" ? this.object(depth, position) : this.list(depth, position);
  }

  private object(depth: number, position?: Position): Dictionary {
    const object: Dictionary = {};
    if (this.take("}")) return object;
    do {
      if (this.peek() !== '"') this.fail("expected a key in double quotes");
      const start = this.at;
      const key = this.string();
      this.path[depth - 1] = key;
      if (Object.hasOwn(object, key)) this.refuseDuplicate(this.path.slice(0, depth), start);
      if (!this.take(":")) this.fail("expected a colon after the key");
      setOwn(object, key, this.value(depth + 1, position && childPosition(position, key, start)));
    } while (this.hasMore("}"));
    if (!this.take("}")) this.fail("expected a comma or a closing brace");
    return object;
  }

  private refuseDuplicate(path: readonly Key[], offset: number): void {
    if (this.file?.isRead(path) !== false) throw new DuplicateKeyError(path, offset);
  }

  private list(depth: number, position?: Position): unknown[] {
    const list: unknown[] = [];
    if (this.take("]")) return list;
    do {
      this.path[depth - 1] = list.length;
      list.push(this.value(depth + 1, position && childPosition(position, list.length, this.at)));
    } while (this.hasMore("]"));
    if (!this.take("]")) this.fail("expected a comma or a closing bracket");
    return list;
  }

  private string(): string {
    const start = this.at++;
    let hasEscapes = false;
    for (let char = this.text[this.at]; char !== '"'; char = this.text[++this.at]) {
      if (char === undefined || char === "\n") throw new DocumentError("a string is not closed", start);
      if (char < " ") this.fail("a control character in a string must be escaped");
      if (char !== "\\") continue;
      hasEscapes = true;
      this.at++;
    }
    const written = this.text.slice(start, ++this.at);
    try {
      return hasEscapes ? JSON.parse(written) : written.slice(1, -1);
    } catch {
      throw new DocumentError("a string has an unknown escape; write a backslash twice", start);
    }
  }

  private scalar(position?: Position): unknown {
    NUMBER.lastIndex = this.at;
    const [literal, fraction, exponent] = NUMBER.exec(this.text) ?? [];
    if (literal === undefined) {
      const word = WORDS.find((candidate) => this.text.startsWith(String(candidate), this.at));
      if (word === undefined)
        this.fail(/[,:\]}]/.test(this.text.charAt(this.at)) ? "expected a value" : UNQUOTED_TEXT);
      this.at += String(word).length;
      return word;
    }
    this.at += literal.length;
    if (position) position.literal = literal;
    const number = Number(literal);
    return fraction || exponent || Number.isSafeInteger(number) ? number : BigInt(literal);
  }
}

/** Parses JSON, with integers past 2^53 as bigints. Throws `DocumentError`, also for a duplicate key. */
export function readJson(text: string, file?: JsonFileOptions): Document {
  let root: Position | undefined;
  return {
    value: new JsonReader(text, file).document(),
    positions(): Position {
      if (!root) {
        root = { offset: 0 };
        new JsonReader(text, file).document(root);
      }
      return root;
    },
  };
}
