// The warnings about a `.env` file's lines, as opposed to the doubts about its values.
import { getOwn } from "../../base/objects.js";
import { invisibleCharacterIn } from "../files/characters.js";
import type { TextFile } from "../files/locate.js";
import type { Problem, SourceContext, VariablesLayer } from "../source.js";
import type { DotenvFile, Evaluator } from "./evaluate.js";
import type { Assignment, Scan } from "./scan.js";

/** A file that is no `.env` file at all would otherwise warn once for every line. */
const MAX_LINE_WARNINGS = 20;

const INSIDE_QUOTES: Problem = {
  code: "line_skipped",
  message: "a line that looks like NAME=value was read as part of the quoted value above it",
  hint: "close that value's quote; if the line belongs to it, write \\n for the line break, in double quotes",
};

function warnOfEach<T>(items: readonly T[], warningOf: (item: T) => Problem, ctx: SourceContext): void {
  for (const [index, item] of items.slice(0, MAX_LINE_WARNINGS).entries()) {
    const warning = warningOf(item);
    const more = index === MAX_LINE_WARNINGS - 1 ? items.length - MAX_LINE_WARNINGS : 0;
    ctx.warn(more > 0 ? { ...warning, message: `${warning.message}, and ${more} more after it` } : warning);
  }
}

function skippedLine({ path: file, text }: TextFile, line: number): Problem {
  const [, name = ""] = /^([^=]*)=/.exec(text.split("\n", line).at(-1)?.trimStart() ?? "") ?? [];
  const character = invisibleCharacterIn(name);
  return {
    code: "line_skipped",
    message: character
      ? `a line was skipped because its name has the invisible character ${character}`
      : "a line that is not NAME=value was skipped",
    hint: character ? "type the name again" : "start a comment with #",
    origin: { file, line },
  };
}

/** Warns of the lines that set nothing. */
export function warnOfSkippedLines(
  { skippedLines, quotedLines }: Scan,
  file: TextFile,
  ctx: SourceContext,
): void {
  warnOfEach(skippedLines, (line) => skippedLine(file, line), ctx);
  warnOfEach(quotedLines, (line) => ({ ...INSIDE_QUOTES, origin: { file: file.path, line } }), ctx);
}

/** Whether an assignment throws away what an earlier one to its name said. Filling in a blank does not. */
function discards(later: Assignment, earlier: Assignment): boolean {
  const buildsOnIt = !later.isLiteral && later.value.includes(`\${${later.name}`);
  return earlier.value !== "" && earlier.value !== later.value && !buildsOnIt;
}

/** Warns once for each name that a field needs and that the file gives two values. `latest` holds the winners. */
export function warnOfRepeats(
  file: DotenvFile,
  latest: ReadonlyMap<string, Assignment>,
  forFields: Evaluator,
  ctx: SourceContext,
): void {
  const lost = new Map<Assignment, Assignment>();
  for (const earlier of file.assignments) {
    const later = latest.get(earlier.name) ?? earlier;
    if (!forFields.hasUsed(earlier) && forFields.hasUsed(later) && discards(later, earlier))
      lost.set(later, earlier);
  }
  const warningOf = ([{ name, line }, earlier]: [Assignment, Assignment]): Problem => ({
    code: "ignored_value",
    message: `the value on line ${earlier.line} was ignored, because line ${line} assigns another to the same name`,
    hint: "remove one of the two lines",
    origin: { name, file: file.path, line },
  });
  warnOfEach([...lost], warningOf, ctx);
}

/** The profile picks the files, so a file cannot pick it. That the environment outranks a file is no surprise. */
export function warnOfProfile(layers: readonly VariablesLayer[], ctx: SourceContext): void {
  const name = ctx.profileVariable;
  if (name === undefined || String(getOwn(ctx.env, name) ?? "").trim() !== "") return;
  const valueIn = ({ variables }: VariablesLayer): string => String(variables[name] ?? "").trim();
  const layer = layers.find(valueIn);
  if (!layer || valueIn(layer) === ctx.profile) return;
  ctx.warn({
    code: "ignored_value",
    message: `a file cannot choose the profile, ${ctx.profile ? `which is still "${ctx.profile}"` : "so there is none"}`,
    hint: `set ${name} in the environment`,
    origin: { name, file: layer.file, ...layer.origin?.(name) },
  });
}
