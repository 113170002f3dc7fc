// Expands `${NAME}` and `${NAME:-default}`. Nothing is ever run: `$(…)` and a bare `$` are text.
import { MAX_DEPTH, MAX_EXPANSION } from "../../base/limits.js";
import { getOwn } from "../../base/objects.js";
import { cut } from "../../base/text.js";
import type { Problem, SourceContext } from "../source.js";
import type { Assignment } from "./scan.js";

/** A value with its references expanded. */
export interface Expanded {
  text: string;
  /** Whether a secret went into it. */
  isSecret: boolean;
  /** The length of the longest chain of references behind it. */
  height: number;
}

interface Reference {
  name: string;
  fallback: Piece[] | undefined;
}

type Piece = string | Reference;

const TOO_NESTED: Problem = {
  code: "limit_exceeded",
  message: `references are nested more than ${MAX_DEPTH} levels deep`,
};
const TOO_LONG: Problem = {
  code: "limit_exceeded",
  message: `is longer than ${MAX_EXPANSION} characters once expanded`,
};
const LITERALLY = "for the text itself, write \\${ or use single quotes";
const MALFORMED: Problem = {
  code: "unresolved_reference",
  message: "has a reference that is neither ${NAME} nor ${NAME:-default}",
  hint: LITERALLY,
};
/** A name such as `TOKEN` or `S3_KEY`, as opposed to a piece of a generated password. */
const CONVENTIONAL_NAME = /^(?:[A-Z]+\d?|[A-Z][A-Z\d]*_[A-Z\d_]+)$/;

/** Text that has nothing to expand. */
export function plain(text: string): Expanded {
  return { text, isSecret: false, height: 0 };
}

/** Splits a value into text and references. Braces in a default pair up, so that it can hold JSON. */
function piecesOf(text: string): Piece[] | Problem {
  const root: { pieces: Piece[]; braces: number } = { pieces: [], braces: 0 };
  const open = [root];
  const tokens = /\\\$\{|\$\{(?:([\w.-]+)(\}|:-))?|[{}]/g;
  let copied = 0;
  for (let match = tokens.exec(text); match; match = tokens.exec(text)) {
    const [token, name, ending] = match;
    const level = open.at(-1) ?? root;
    if (match.index > copied) level.pieces.push(text.slice(copied, match.index));
    copied = tokens.lastIndex;
    if (token === "}" && level !== root && level.braces === 0) open.pop();
    else if (!token.startsWith("$")) {
      level.braces += token === "}" ? -1 : 1;
      level.pieces.push(token.replace("\\", ""));
    } else if (name === undefined) return MALFORMED;
    else {
      const fallback = ending === ":-" ? [] : undefined;
      level.pieces.push({ name, fallback });
      if (fallback && open.push({ pieces: fallback, braces: 0 }) > MAX_DEPTH + 1) return TOO_NESTED;
    }
  }
  root.pieces.push(text.slice(copied));
  return open.length > 1 ? MALFORMED : root.pieces;
}

/** Expands the values of a list of `.env` files, each at most once. */
export class Expander {
  private readonly assignments: ReadonlyMap<string, readonly Assignment[]>;
  private readonly ctx: SourceContext;
  private readonly results = new Map<Assignment, Expanded | Problem>();
  private readonly active = new Set<Assignment>();

  /** `assignments` holds those of each name, the winning one first. */
  constructor(assignments: ReadonlyMap<string, readonly Assignment[]>, ctx: SourceContext) {
    this.assignments = assignments;
    this.ctx = ctx;
  }

  /** `depth` counts the references that led here. */
  expand(assignment: Assignment, depth: number = 0): Expanded | Problem {
    const { value, isLiteral, damage } = assignment;
    if (damage || isLiteral || !value.includes("${")) return damage ?? plain(value);
    let result = this.results.get(assignment);
    if (result) return result;
    this.active.add(assignment);
    const pieces = piecesOf(value);
    result = Array.isArray(pieces) ? this.join(pieces, assignment, depth) : pieces;
    this.active.delete(assignment);
    this.results.set(assignment, result);
    return result;
  }

  private isSecret(name: string): boolean {
    return this.ctx.match(name)?.isSecret === true;
  }

  /** In a secret or a URL, `${…}` may be part of a password, so only a conventional name is shown. */
  private unresolved(name: string, reason: string): Problem {
    const mayBePassword = [...this.active].some(
      (assignment) => this.isSecret(assignment.name) || assignment.value.includes("@"),
    );
    const shown = mayBePassword && !CONVENTIONAL_NAME.test(name) ? "a name" : `\${${cut(name)}}`;
    return { code: "unresolved_reference", message: `refers to ${shown}, which ${reason}`, hint: LITERALLY };
  }

  private lookUp(name: string, from: Assignment, depth: number): Expanded | Problem | undefined {
    const outer = getOwn(this.ctx.env, name);
    if (typeof outer === "string") return plain(outer);
    const candidates = this.assignments.get(name) ?? [];
    // `PATH=${PATH}:bin` builds on the assignment that it overrides, if there is one.
    const target = candidates[name === from.name ? candidates.indexOf(from) + 1 : 0];
    if (target && this.active.has(target)) return this.unresolved(name, "leads back to itself");
    return target && this.expand(target, depth);
  }

  private resolve({ name, fallback }: Reference, from: Assignment, depth: number): Expanded | Problem {
    if (depth > MAX_DEPTH) return TOO_NESTED;
    const found = this.lookUp(name, from, depth);
    if (fallback && (!found || ("text" in found && found.text === "")))
      return this.join(fallback, from, depth);
    return found ?? this.unresolved(name, "is not set");
  }

  private join(pieces: readonly Piece[], from: Assignment, depth: number): Expanded | Problem {
    const result = plain("");
    for (const piece of pieces) {
      if (typeof piece === "string") result.text += piece;
      else {
        const part = this.resolve(piece, from, depth + 1);
        if (!("text" in part)) return part;
        if (part.height >= MAX_DEPTH) return TOO_NESTED;
        result.text += part.text;
        result.height = Math.max(result.height, part.height + 1);
        result.isSecret ||= part.isSecret || this.isSecret(piece.name);
      }
      if (result.text.length > MAX_EXPANSION) return TOO_LONG;
    }
    return result;
  }
}
