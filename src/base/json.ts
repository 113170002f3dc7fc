// `JSON.parse` rounds big integers, accepts duplicate keys and quotes the text in its errors.
import { childPosition, type Document, DocumentError, type Position } from "./document.js";
import { MAX_DEPTH, TOO_DEEP } from "./limits.js";
import { type Dictionary, setOwn } from "./objects.js";

const NUMBER = /-?(?:0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?/y;
const WORDS: readonly (boolean | null)[] = [true, false, null];
const TRAILING_COMMA = "JSON allows no comma after the last item";

class JsonReader {
  private readonly text: string;
  private at = 0;

  constructor(text: string) {
    this.text = text;
  }

  /** Reads the whole text, and fills in `position` if there is one. */
  document(position?: Position): unknown {
    if (this.text.startsWith("\ufeff")) this.at++;
    const value = this.value(1, position);
    if (this.peek() !== undefined) this.fail("expected the end of the text");
    return value;
  }

  private fail(message: string): never {
    const char = this.text[this.at];
    if (char === undefined) throw new DocumentError("the text ends too soon", this.text.trimEnd().length);
    throw new DocumentError(char === "/" ? "JSON has no comments" : message, this.at);
  }

  /** Skips white space and gives the next character. */
  private peek(): string | undefined {
    let char = this.text[this.at];
    while (char === " " || char === "\n" || char === "\t" || char === "\r") char = this.text[++this.at];
    return char;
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
      if (this.peek() !== '"')
        this.fail(this.peek() === "}" ? TRAILING_COMMA : "expected a key in double quotes");
      const start = this.at;
      const key = this.string();
      if (Object.hasOwn(object, key)) throw new DocumentError("a key is given twice", start);
      if (!this.take(":")) this.fail("expected a colon after the key");
      setOwn(object, key, this.value(depth + 1, position && childPosition(position, key, start)));
    } while (this.take(","));
    if (!this.take("}")) this.fail("expected a comma or a closing brace");
    return object;
  }

  private list(depth: number, position?: Position): unknown[] {
    const list: unknown[] = [];
    if (this.take("]")) return list;
    do {
      if (this.peek() === "]") this.fail(TRAILING_COMMA);
      list.push(this.value(depth + 1, position && childPosition(position, list.length, this.at)));
    } while (this.take(","));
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
      if (word === undefined) this.fail("expected a value");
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
export function readJson(text: string): Document {
  let root: Position | undefined;
  return {
    value: new JsonReader(text).document(),
    positions(): Position {
      if (!root) {
        root = { offset: 0 };
        new JsonReader(text).document(root);
      }
      return root;
    },
  };
}
