// Expands `${NAME}` and its forms, for `.env` and config files alike. Nothing is ever run: `$(…)` is text.
import { MAX_DEPTH, MAX_EXPANSION, MAX_RESOLVED_TEXT } from "../../base/limits.js";
import { getOwn } from "../../base/objects.js";
import { cut, quote } from "../../base/text.js";
import type { Problem, SourceContext } from "../source.js";

/** A value with its references expanded. */
export interface Expanded {
  text: string;
  /** Whether a secret went into it. */
  isSecret: boolean;
  /** The length of the longest chain of references behind it. */
  height: number;
  /** The first doubt about it, or about a value that went into it. */
  doubt?: Problem | undefined;
}

/** How references are written. */
export interface ReferenceSyntax {
  /**
   * Finds each escaped dollar, brace and start of a reference. Its groups are the name after `${`,
   * the operator or brace after that, and a name with no braces.
   */
  tokens: RegExp;
  /** How to write what looks like a reference as text. */
  cure: string;
  /** Whether a name that is not set is empty, and so a doubt and no error. */
  allowsUnset?: boolean;
}

/** What the references in one value can see. */
export interface Names {
  has(name: string): boolean;
  /** The value of a name, if it is set. `depth` counts the references that led here. */
  lookUp(name: string, depth: number): Expanded | Problem | undefined;
  /** Whether what looks like a reference may be a piece of a password. */
  mayBePassword(): boolean;
}

interface Reference {
  name: string;
  /** Such as `:-`, or `}` if there is none. */
  operator: string;
  operand: Piece[];
}

type Piece = string | Reference;

/** The syntax of config files and of Node's `.env` files: a reference has braces, and `\${` is text. */
export const BRACED: ReferenceSyntax = {
  tokens: /\\\$\{|\$\{(?:([\w.-]+)(\}|:?[-+?])?)?|[{}]/g,
  cure: "for the text itself, write \\${",
};

/** The problem of a file that its references make too large. */
export const TOO_MUCH_TEXT: Problem = {
  code: "limit_exceeded",
  message: `references add more than ${MAX_RESOLVED_TEXT} characters to the file`,
};
const TOO_NESTED: Problem = {
  code: "limit_exceeded",
  message: `references are nested more than ${MAX_DEPTH} levels deep`,
};
const TOO_LONG: Problem = {
  code: "limit_exceeded",
  message: `is longer than ${MAX_EXPANSION} characters once expanded`,
};
/** A name such as `TOKEN` or `S3_KEY`, as opposed to a piece of a generated password. */
const CONVENTIONAL_NAME = /^(?:[A-Z]+\d?|[A-Z][A-Z\d]*_[A-Z\d_]+)$/;

/** Text that has nothing to expand. */
export function plain(text: string, isSecret: boolean = false): Expanded {
  return { text, isSecret, height: 0 };
}

/** A variable of the load's environment, if it is set to text. */
export function variableIn({ env }: SourceContext, name: string): string | undefined {
  const value = getOwn(env, name);
  return typeof value === "string" ? value : undefined;
}

/** Expands the references in one value. */
export class Expander {
  private readonly syntax: ReferenceSyntax;
  private readonly names: Names;

  constructor(syntax: ReferenceSyntax, names: Names) {
    this.syntax = syntax;
    this.names = names;
  }

  /** `depth` counts the references that led to this value. */
  expand(text: string, depth: number = 0): Expanded | Problem {
    const pieces = this.piecesOf(text);
    return Array.isArray(pieces) ? this.join(pieces, depth) : pieces;
  }

  /** The problem of a reference to `name`. `reason` completes "which…". */
  unresolved(name: string, reason: string): Problem {
    const shown = this.mayShow(name) ? `\${${cut(name)}}` : "a name";
    const message = `refers to ${shown}, which ${reason}`;
    return { code: "unresolved_reference", message, hint: this.syntax.cure };
  }

  /** The doubt about a `$NAME` with no braces. Passwords are full of dollars, so the name must be one that is set. */
  doubtAboutBareName(text: string): Problem | undefined {
    for (const [, name = ""] of text.matchAll(/(?<![\\$])\$([A-Za-z_]\w+|[A-Z])/g)) {
      if (!this.names.has(name)) continue;
      const shown = this.mayShow(name) ? cut(name) : "NAME";
      return {
        code: "suspicious_value",
        message: `has $${shown}, which was kept as text although a variable of that name is set`,
        hint: `write \${${shown}} to expand it, or mark the field .verbatim()`,
      };
    }
    return undefined;
  }

  private mayShow(name: string): boolean {
    return CONVENTIONAL_NAME.test(name) || !this.names.mayBePassword();
  }

  /** A name may have hyphens, so `${A-b}` is `A` with a default only if nothing is called `A-b`. */
  private referenceOf(name: string, operator: string | undefined): Reference | undefined {
    const hyphen = name.indexOf("-");
    if (operator && (hyphen < 0 || operator.startsWith(":") || this.names.has(name)))
      return { name, operator, operand: [] };
    return hyphen > 0 ? { name: name.slice(0, hyphen), operator: "-", operand: [] } : undefined;
  }

  /** Splits a value into text and references. Braces in a default pair up, so that it can hold JSON. */
  private piecesOf(text: string): Piece[] | Problem {
    const root: { pieces: Piece[]; braces: number } = { pieces: [], braces: 0 };
    const open = [root];
    const { tokens } = this.syntax;
    let copied = 0;
    for (;;) {
      tokens.lastIndex = copied;
      const match = tokens.exec(text);
      if (!match) break;
      const [token, name = "", operator, bareName] = match;
      const level = open.at(-1) ?? root;
      if (match.index > copied) level.pieces.push(text.slice(copied, match.index));
      copied = tokens.lastIndex;
      if (bareName) level.pieces.push({ name: bareName, operator: "}", operand: [] });
      else if (token === "}" && level !== root && level.braces === 0) open.pop();
      else if (token.startsWith("${")) {
        const reference = this.referenceOf(name, operator);
        if (!reference) return this.malformed();
        level.pieces.push(reference);
        copied = match.index + "${".length + reference.name.length + reference.operator.length;
        if (reference.operator !== "}") open.push({ pieces: reference.operand, braces: 0 });
        if (open.length > MAX_DEPTH + 1) return TOO_NESTED;
      } else {
        if (token !== "$$") level.braces += token === "}" ? -1 : 1;
        // What is longer than a brace is an escape, whose first character goes.
        level.pieces.push(token.slice(1) || token);
      }
    }
    root.pieces.push(text.slice(copied));
    return open.length > 1 ? this.malformed() : root.pieces;
  }

  private malformed(): Problem {
    const message = "has a reference that is neither ${NAME} nor a form such as ${NAME:-default}";
    return { code: "unresolved_reference", message, hint: this.syntax.cure };
  }

  /** The problem of `${NAME:?message}`. References in the message stay as they are, as they may lead to secrets. */
  private required({ name, operand }: Reference, reason: string): Problem {
    const message = operand
      .map((piece) => (typeof piece === "string" ? piece : `\${${piece.name}}`))
      .join("");
    if (!this.mayShow(name)) return this.unresolved(name, reason);
    return {
      ...this.unresolved(name, message ? `${reason}: ${quote(message)}` : reason),
      hint: `set ${cut(name)}`,
    };
  }

  private resolve(reference: Reference, depth: number): Expanded | Problem {
    if (depth > MAX_DEPTH) return TOO_NESTED;
    const { name, operator, operand } = reference;
    const found = this.names.lookUp(name, depth);
    if (found && "code" in found) return found;
    const value = operator.startsWith(":") && found?.text === "" ? undefined : found;
    if (operator.endsWith("+")) return value ? this.join(operand, depth) : plain("");
    if (value) return value;
    if (operator.endsWith("-")) return this.join(operand, depth);
    if (operator.endsWith("?")) return this.required(reference, found ? "is empty" : "is not set");
    if (!this.syntax.allowsUnset) return this.unresolved(name, "is not set");
    return { ...plain(""), doubt: this.unresolved(name, "is not set above it, and was read as empty") };
  }

  private join(pieces: readonly Piece[], depth: number): Expanded | Problem {
    const result = plain("");
    for (const piece of pieces) {
      if (typeof piece === "string") result.text += piece;
      else {
        const part = this.resolve(piece, depth + 1);
        if ("code" in part) return part;
        if (part.height >= MAX_DEPTH) return TOO_NESTED;
        result.text += part.text;
        result.height = Math.max(result.height, part.height + 1);
        result.isSecret ||= part.isSecret;
        result.doubt ??= part.doubt;
      }
      if (result.text.length > MAX_EXPANSION) return TOO_LONG;
    }
    return result;
  }
}
