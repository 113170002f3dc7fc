import type { Issue, Origin } from "../base/issue.js";
import { emitWarning } from "../base/platform.js";
import { countOf, cut, escapeControls, formatPath } from "../base/text.js";

/** A report lists this many issues; the rest are only counted, and stay in `issues`. */
const MAX_SHOWN = 100;

/** A source as a sentence names it. */
export function describeSource(source: string): string {
  if (source === "env") return "the environment";
  if (source === "cli") return "the command line";
  return source === "default" ? "the default" : source;
}

/** `APP_PORT in .env:3`. */
export function describeOrigin({ source, name, file, line }: Origin): string {
  const place = file === undefined ? describeSource(source) : line === undefined ? file : `${file}:${line}`;
  const isNamed = name !== undefined && !file?.endsWith(name);
  return escapeControls(isNamed ? `${cut(name, 200)} in ${place}` : place);
}

/** One issue as a report shows it: what is wrong, then where it came from and how to fix it. */
export function renderIssue({ path, message, origin, hint }: Issue): string {
  const lines = [path.length > 0 ? `${formatPath(path)}: ${message}` : message];
  if (origin) lines.push(`from ${describeOrigin(origin)}`);
  if (hint) lines.push(...hint.split("\n"));
  return lines.map(escapeControls).join("\n  ");
}

/** Shows a warning that nobody asked to be handed. */
export function showWarning(warning: Issue): void {
  emitWarning(renderIssue(warning), warning.code);
}

function renderReport(issues: readonly Issue[], subject?: string, closing?: string): string {
  const blocks = issues.slice(0, MAX_SHOWN).map((issue) => renderIssue(issue).replace(/^/gm, "  "));
  if (issues.length > MAX_SHOWN) blocks.push(`  and ${issues.length - MAX_SHOWN} more`);
  const title = countOf(issues.length, "problem") + (subject ? ` in ${subject}` : "");
  return [title, ...blocks, ...(closing ? [escapeControls(closing)] : [])].join("\n\n");
}

/** Input that does not fit a schema. The message is a report of every problem. */
export class ValidationError extends Error {
  /** Every problem found. */
  declare readonly issues: readonly Issue[];

  /** `subject` names what was validated, and `closing` is a last line for the report. */
  constructor(issues: readonly Issue[], subject?: string, closing?: string) {
    super(renderReport(issues, subject, closing));
    // Not enumerable, or an uncaught error would print each issue a second time.
    Object.defineProperty(this, "issues", { value: issues });
  }

  override get name(): string {
    return "ValidationError";
  }

  /** The name, message and issues, for structured logs. */
  toJSON(): { name: string; message: string; issues: readonly Issue[] } {
    return { name: this.name, message: this.message, issues: this.issues };
  }
}

/** The outcome of `safeParse` and `safeLoad`. */
export type Result<Value, Failure = ValidationError> =
  | { readonly ok: true; readonly value: Value; readonly error?: undefined }
  | { readonly ok: false; readonly error: Failure; readonly value?: undefined };

/** The value of a result, or its error thrown. */
export function unwrap<Value>(result: Result<Value, Error>): Value {
  if (result.ok) return result.value;
  throw result.error;
}
