// Works out the values of a list of `.env` files: decrypts them, and follows references among them and to the environment.
import { append } from "../../base/objects.js";
import { type Expanded, Expander, plain, type ReferenceSyntax, variableIn } from "../files/references.js";
import type { Problem, SourceContext } from "../source.js";
import { type Dialect, keptEscape } from "./dialects.js";
import type { Assignment } from "./scan.js";

/** A `.env` file that has been scanned. */
export interface DotenvFile {
  path: string;
  assignments: readonly Assignment[];
}

/** An assignment with its file. */
export interface Located {
  assignment: Assignment;
  file: DotenvFile;
}

/** Gives the plain text of a value in a file, why it cannot, or nothing if the value is not encrypted. */
export type Decrypt = (value: string, file: DotenvFile) => string | Problem | undefined;

/** Whether every dollar and backslash belongs to a `\$`, as they do only if someone escaped them on purpose. */
function escapesDollars(value: string): boolean {
  return /\\\$(?!\{)/.test(value) && !/\\[^$nr"\\]|(?<!\\)\$(?!\{)/.test(value);
}

/** Evaluates assignments, each at most once. */
export class Evaluator {
  private readonly files: readonly DotenvFile[];
  private readonly dialect: Dialect;
  private readonly ctx: SourceContext;
  private readonly decrypt: Decrypt | undefined;
  private readonly results = new Map<Assignment, Expanded | Problem>();
  /** The assignments being expanded, with their text. */
  private readonly active = new Map<Assignment, string>();
  private byName: Map<string, Located[]> | undefined;

  /** The winning file comes first. */
  constructor(files: readonly DotenvFile[], dialect: Dialect, ctx: SourceContext, decrypt?: Decrypt) {
    this.files = files;
    this.dialect = dialect;
    this.ctx = ctx;
    this.decrypt = decrypt;
  }

  /** Whether the assignment has been evaluated, for its own sake or for a reference. */
  hasUsed(assignment: Assignment): boolean {
    return this.results.has(assignment);
  }

  /** `depth` counts the references that led here. */
  evaluate(located: Located, depth: number = 0): Expanded | Problem {
    const { assignment } = located;
    const result = this.results.get(assignment) ?? assignment.damage ?? this.valueOf(located, depth);
    this.results.set(assignment, result);
    return result;
  }

  private valueOf(located: Located, depth: number): Expanded | Problem {
    const { assignment, file } = located;
    const decrypted = this.decrypt?.(assignment.value, file);
    if (typeof decrypted === "object") return decrypted;
    const text = decrypted ?? assignment.value;
    const syntax = assignment.isLiteral || !text.includes("$") ? undefined : this.dialect.references;
    const result = syntax ? this.expand(text, syntax, located, depth) : plain(text);
    if ("code" in result) return result;
    result.isSecret ||= decrypted !== undefined;
    // The doubt keeps the place of the line to mend, wherever references take it.
    const doubt = assignment.doubt ?? result.doubt;
    result.doubt = doubt && {
      origin: { name: assignment.name, file: file.path, line: assignment.line },
      ...doubt,
    };
    return result;
  }

  private expand(text: string, syntax: ReferenceSyntax, from: Located, depth: number): Expanded | Problem {
    const expander: Expander = new Expander(syntax, {
      has: (name) => this.targetOf(name, from) !== undefined,
      lookUp: (name, level) => {
        const target = this.targetOf(name, from);
        if (target === undefined) return undefined;
        if (typeof target === "string") return plain(target, this.isSecret(name));
        if (this.active.has(target.assignment)) return expander.unresolved(name, "leads back to itself");
        const found = this.evaluate(target, level);
        return "text" in found && this.isSecret(name) ? { ...found, isSecret: true } : found;
      },
      mayBePassword: () =>
        [...this.active].some(
          ([{ name, value }, each]) => this.isSecret(name) || each !== value || each.includes("@"),
        ),
    });
    this.active.set(from.assignment, text);
    const isNode = this.dialect.name === "node";
    const result = isNode && !text.includes("${") ? plain(text) : expander.expand(text, depth);
    if (isNode && "text" in result)
      result.doubt ??=
        expander.doubtAboutBareName(text) ?? (escapesDollars(text) ? keptEscape("\\$") : undefined);
    this.active.delete(from.assignment);
    return result;
  }

  private isSecret(name: string): boolean {
    return this.ctx.isSecretVariable(name);
  }

  /** What a name stands for: the environment or an assignment, whichever comes first among the sources. */
  private targetOf(name: string, from: Located): string | Located | undefined {
    const outer = variableIn(this.ctx, name);
    const assigned = this.assignmentFor(name, from);
    if (outer === undefined) return assigned;
    const isOutranked =
      !assigned || this.active.has(assigned.assignment) || this.ctx.earlierSources.includes("env");
    return isOutranked ? outer : assigned;
  }

  private assignmentFor(name: string, from: Located): Located | undefined {
    const candidates = this.assignmentsTo(name);
    // `PATH=${PATH}:bin` builds on the assignment that it overrides. To Compose, every name does.
    if (this.dialect.name === "node" && name !== from.assignment.name) return candidates[0];
    const isBelow = ({ file, assignment }: Located): boolean =>
      file === from.file
        ? assignment.line < from.assignment.line
        : this.files.indexOf(file) > this.files.indexOf(from.file);
    let low = 0;
    for (let high = candidates.length; low < high; ) {
      const middle = (low + high) >> 1;
      if (isBelow(candidates[middle] ?? from)) high = middle;
      else low = middle + 1;
    }
    return candidates[low];
  }

  /** The assignments to a name, the winning one first. */
  private assignmentsTo(name: string): readonly Located[] {
    if (!this.byName) {
      this.byName = new Map();
      for (const file of this.files) {
        for (const assignment of file.assignments.toReversed())
          append(this.byName, assignment.name, { assignment, file });
      }
    }
    return this.byName.get(name) ?? [];
  }
}
