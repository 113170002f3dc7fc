// Expands `${NAME}` and `${NAME:-default}`. Nothing is ever run: `$(…)` and a bare `$` are text.
import { MAX_DEPTH, MAX_EXPANSION } from "../base/limits.js";
import { getOwn } from "../base/objects.js";
import type { Statement } from "./dotenv-scan.js";
import type { Problem, SourceContext } from "./source.js";

/** A value with its references expanded, and whether a secret went into it. */
export interface Expanded {
  text: string;
  isSecret: boolean;
}

/** An assignment, with the problem that its bytes have if they could not be decoded. */
export interface Assignment extends Statement {
  damage: Problem | undefined;
}

type Piece = string | { name: string; fallback: Piece[] | undefined };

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

function piecesOf(text: string): Piece[] | Problem {
  const root: Piece[] = [];
  const open = [root];
  const tokens = /\\\$\{|\$\{(?:([\w.-]+)(\}|:-))?|\}/g;
  let copied = 0;
  for (let match = tokens.exec(text); match; match = tokens.exec(text)) {
    const [token, name, ending] = match;
    const pieces = open.at(-1) ?? root;
    pieces.push(text.slice(copied, match.index));
    copied = tokens.lastIndex;
    if (token === "\\${") pieces.push("${");
    else if (token === "}" && open.length > 1) open.pop();
    else if (token === "}") pieces.push(token);
    else if (name === undefined) return MALFORMED;
    else {
      const fallback = ending === ":-" ? [] : undefined;
      pieces.push({ name, fallback });
      if (fallback && open.push(fallback) > MAX_DEPTH + 1) return TOO_NESTED;
    }
  }
  root.push(text.slice(copied));
  return open.length > 1 ? MALFORMED : root;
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

  expand(assignment: Assignment): Expanded | Problem {
    const { value, isLiteral, damage } = assignment;
    if (damage || isLiteral || !value.includes("${")) return damage ?? { text: value, isSecret: false };
    let result = this.results.get(assignment);
    if (result) return result;
    if (this.active.size >= MAX_DEPTH) return TOO_NESTED;
    this.active.add(assignment);
    const pieces = piecesOf(value);
    result = Array.isArray(pieces) ? this.join(pieces, assignment) : pieces;
    this.active.delete(assignment);
    // How deep a value lies depends on where the chain began.
    if (result !== TOO_NESTED || this.active.size === 0) this.results.set(assignment, result);
    return result;
  }

  private isSecret(name: string): boolean {
    return this.ctx.match(name)?.isSecret === true;
  }

  /** In a secret, `${…}` may be part of a password, so only what looks like a variable's name is shown. */
  private shown(name: string): string {
    const isInSecret = [...this.active].some((assignment) => this.isSecret(assignment.name));
    return isInSecret && !/^[A-Z][A-Z_]*\d?$/.test(name) ? "a name" : `\${${name.slice(0, 80)}}`;
  }

  private lookUp(name: string, from: Assignment): Expanded | Problem | undefined {
    const outer = getOwn(this.ctx.env, name);
    if (typeof outer === "string") return { text: outer, isSecret: false };
    const candidates = this.assignments.get(name) ?? [];
    // `PATH=${PATH}:bin` builds on the assignment that it overrides, if there is one.
    const target = candidates[name === from.name ? candidates.indexOf(from) + 1 : 0];
    if (!target || !this.active.has(target)) return target && this.expand(target);
    return {
      code: "unresolved_reference",
      message: `refers to ${this.shown(name)}, which leads back to itself`,
    };
  }

  private join(pieces: readonly Piece[], from: Assignment): Expanded | Problem {
    const result = { text: "", isSecret: false };
    for (const piece of pieces) {
      if (typeof piece === "string") result.text += piece;
      else {
        let part = this.lookUp(piece.name, from);
        if (piece.fallback && (!part || ("text" in part && part.text === "")))
          part = this.join(piece.fallback, from);
        if (!part)
          return {
            code: "unresolved_reference",
            message: `refers to ${this.shown(piece.name)}, which is not set`,
            hint: LITERALLY,
          };
        if (!("text" in part)) return part;
        result.text += part.text;
        result.isSecret ||= part.isSecret || this.isSecret(piece.name);
      }
      if (result.text.length > MAX_EXPANSION) return TOO_LONG;
    }
    return result;
  }
}
