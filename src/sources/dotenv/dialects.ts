// What differs between the readers of `.env` files: quotes, escapes and references.
import { doubtAboutWindowsPath } from "../files/characters.js";
import { BRACED, type ReferenceSyntax } from "../files/references.js";
import type { Problem } from "../source.js";

/** One way to read a `.env` file. */
export interface Dialect {
  name: "node" | "compose";
  /** Matches a statement up to its value. Its group is the name. */
  head: RegExp;
  /** The characters that may open a quoted value. */
  quotes: string;
  /** The offset of the quote that closes the one at `open`. */
  closingQuote(text: string, open: number): number | undefined;
  /** The value of text that starts with a quote. */
  decode(written: string): string;
  /** Why a value may not be what its writer meant. `quote` is the one that it starts with. */
  doubt(written: string, value: string, quote: string | undefined): Problem | undefined;
  /** Nothing if references are plain text. */
  references: ReferenceSyntax | undefined;
}

const BARE_HASH: Problem = {
  code: "ambiguous_comment",
  message:
    "has a # with no space before it, which was kept as part of the value; other readers cut the value there",
  hint: "put the value in quotes, or a space before the comment",
};
const TEXT_AFTER_QUOTE: Problem = {
  code: "suspicious_value",
  message: "has text after its closing quote, so quotes were kept as part of the value",
  hint: "remove that text, or put the whole value in quotes of another kind",
};
/** As in the account `CORP\robert` or the path `data\reports`. */
const NAME_AFTER_RETURN = /^[\w.\\-]+\\r[a-z]{2}/;
const LONE_RETURN: Problem = {
  code: "suspicious_value",
  message: "has \\r before a letter, which was read as a carriage return",
  hint: "to keep the backslash, put the value in single quotes",
};

/** The doubt about a backslash that stays in a value, where other readers take it for an escape. */
export function keptEscape(sequence: string): Problem {
  return {
    code: "suspicious_value",
    message: `has ${sequence}, which was kept as two characters; other readers drop the backslash`,
    hint: 'write the value with no escapes, in quotes that it does not hold, or use dialect: "compose"',
  };
}

/** The last quote, up to the first unescaped one, that ends its statement. */
function closingQuoteForNode(text: string, open: number): number | undefined {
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

function decodeForNode(written: string): string {
  const quote = written.charAt(0);
  const inner = written.endsWith(quote) ? written.slice(1, -1) : written;
  return quote === '"' ? inner.replaceAll("\\n", "\n").replaceAll("\\r", "\r") : inner;
}

function doubtAboutEscapes(inner: string, value: string, quote: string): Problem | undefined {
  if (quote !== '"') return quote === "'" && inner.includes("\\'") ? keptEscape("\\'") : undefined;
  const [sequence] = /\\["\\]/.exec(inner) ?? [];
  return (
    doubtAboutWindowsPath(value) ??
    (sequence ? keptEscape(sequence) : NAME_AFTER_RETURN.test(inner) ? LONE_RETURN : undefined)
  );
}

function doubtForNode(written: string, value: string, quote: string | undefined): Problem | undefined {
  if (!quote || !written.endsWith(quote))
    return written.includes("#") ? BARE_HASH : quote ? TEXT_AFTER_QUOTE : undefined;
  const inner = written.slice(1, -1);
  // `"a", "b"` was meant as two values, but JSON in one more pair of quotes is common and comes out right.
  const isSeveral =
    inner.includes(quote) &&
    !/^[[{]/.test(inner) &&
    new RegExp(`${quote}(?:[\\s,;]+| \\w+ )${quote}`).test(inner);
  if (isSeveral) return TEXT_AFTER_QUOTE;
  return inner.includes("\\") ? doubtAboutEscapes(inner, value, quote) : undefined;
}

/** The dialect of the dotenv package, with references in braces. */
export function nodeDialect(expands: boolean): Dialect {
  return {
    name: "node",
    head: /^(?:export\s+)?([\w.-]+)(?:\s*=|:(?=\s))/,
    quotes: "\"'`",
    closingQuote: closingQuoteForNode,
    decode: decodeForNode,
    doubt: doubtForNode,
    references: expands ? { ...BRACED, cure: `${BRACED.cure} or use single quotes` } : undefined,
  };
}

const COMPOSE_REFERENCES: ReferenceSyntax = {
  tokens: /\$\$|\$\{(?:([A-Za-z_]\w*)(\}|:?[-+?]))?|\$([A-Za-z_]\w*)|[{}]/g,
  cure: "for a dollar sign, write $$ or use single quotes",
  allowsUnset: true,
};
const CONTROLS: Readonly<Record<string, string>> = {
  a: "\x07",
  b: "\b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v",
};

/** The first quote that no backslash escapes. */
function closingQuoteForCompose(text: string, open: number): number | undefined {
  for (let at = open + 1; at < text.length; at += text[at] === "\\" ? 2 : 1) {
    if (text[at] === text[open]) return at;
  }
  return undefined;
}

/** `dollar` is what `\$` becomes, so that it comes out of any expansion as one dollar sign. */
function decodeForCompose(written: string, dollar: string): string {
  const inner = written.slice(1, -1);
  if (written.startsWith("'")) return inner.replaceAll("\\'", "'");
  return inner.replace(/\\([abfnrtv$"\\]|0[0-3][0-7]{2})/g, (_, code: string) => {
    if (code.startsWith("0")) return String.fromCharCode(Number.parseInt(code, 8));
    return code === "$" ? dollar : (CONTROLS[code] ?? code);
  });
}

/** The dialect of Docker Compose, as the dotenv and template packages of compose-go 2.13 define it. */
export function composeDialect(expands: boolean): Dialect {
  return {
    name: "compose",
    head: /^(?:export\s+)?([\p{L}\p{N}_.[\]-]+)\s*[=:]/u,
    quotes: "\"'",
    closingQuote: closingQuoteForCompose,
    decode: (written) => decodeForCompose(written, expands ? "$$" : "$"),
    doubt: (written, value, quote) =>
      quote === '"' && written.includes("\\") ? doubtAboutWindowsPath(value) : undefined,
    references: expands ? COMPOSE_REFERENCES : undefined,
  };
}
