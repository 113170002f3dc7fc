// The one place where issues become text.
import type { Issue, Origin } from "../../base/issue.js";
import { emitWarning } from "../../base/runtime.js";
import { countOf, cut, escapeControls, formatPath } from "../../base/text.js";

/** A report lists this many issues; the rest are only counted, and stay in `issues`. */
const MAX_SHOWN = 100;

/** The message of the issue that ends a list which was cut short. */
export const TOO_MANY: string = "there are more problems, which were not looked at";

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

/** The message of an error: a title, each issue, and a closing line. */
export function renderReport(issues: readonly Issue[], subject?: string, closing?: string): string {
  const blocks = issues.slice(0, MAX_SHOWN).map((issue) => renderIssue(issue).replace(/^/gm, "  "));
  if (issues.length > MAX_SHOWN) blocks.push(`  and ${issues.length - MAX_SHOWN} more`);
  const isCutShort = issues.at(-1)?.message === TOO_MANY;
  const title =
    countOf(issues.length, "problem") + (isCutShort ? " or more" : "") + (subject ? ` in ${subject}` : "");
  return [title, ...blocks, ...(closing ? [escapeControls(closing)] : [])].join("\n\n");
}
