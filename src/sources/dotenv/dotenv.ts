import { MAX_RESOLVED_TEXT } from "../../base/limits.js";
import { append, getOwn } from "../../base/objects.js";
import { variableHint } from "../env.js";
import {
  checkFileOptions,
  type FileOptions,
  type Paths,
  readTextFiles,
  type TextFile,
} from "../files/locate.js";
import type { Problem, Source, SourceContext, VariablesLayer } from "../source.js";
import { type Expanded, Expander, plain } from "./expand.js";
import { type Assignment, scanDotenv } from "./scan.js";

/** The options of `dotenv`. `missing` is `"ok"` by default. */
export interface DotenvOptions extends FileOptions {
  /** With `false`, `${NAME}` is plain text. */
  expand?: boolean | undefined;
}

type Evaluate = (assignment: Assignment) => Expanded | Problem;

/** A file that is no `.env` file at all would otherwise warn once for every line. */
const MAX_LINE_WARNINGS = 20;

const NOT_AN_ASSIGNMENT: Problem = {
  code: "line_skipped",
  message: "a line that is not NAME=value was skipped",
  hint: "start a comment with #",
};
const INSIDE_QUOTES: Problem = {
  code: "line_skipped",
  message: "a line that looks like NAME=value was read as part of the quoted value above it",
  hint: "close that value's quote; if the line belongs to it, write \\n for the line break, in double quotes",
};
const BARE_HASH: Problem = {
  code: "ambiguous_comment",
  message: "a # with no space before it was kept as part of the value; other readers cut the value there",
  hint: "put the value in quotes, or a space before the comment",
};
const TOO_MUCH_TEXT: Problem = {
  code: "limit_exceeded",
  message: `references add more than ${MAX_RESOLVED_TEXT} characters to the file`,
};

/** Whether a field takes the variable, or the file that it names. */
function isWanted(name: string, ctx: SourceContext): boolean {
  if (ctx.match(name)) return true;
  return /_FILE$/i.test(name) && ctx.match(name.slice(0, -"_FILE".length))?.isSecret === true;
}

function warnOfLines(warning: Problem, lines: readonly number[], file: string, ctx: SourceContext): void {
  for (const [index, line] of lines.slice(0, MAX_LINE_WARNINGS).entries()) {
    const more = index === MAX_LINE_WARNINGS - 1 ? lines.length - MAX_LINE_WARNINGS : 0;
    const message = more > 0 ? `${warning.message}, and ${more} more after it` : warning.message;
    ctx.warn({ ...warning, message, origin: { file, line } });
  }
}

function assignmentsOf({ path: file, text, damage }: TextFile, ctx: SourceContext): Assignment[] {
  const { assignments, skippedLines, quotedLines, error } = scanDotenv(text, damage, (name) =>
    isWanted(name, ctx),
  );
  if (error) {
    ctx.fail({ ...error, origin: { ...error.origin, file } });
    return [];
  }
  warnOfLines(NOT_AN_ASSIGNMENT, skippedLines, file, ctx);
  warnOfLines(INSIDE_QUOTES, quotedLines, file, ctx);
  return assignments;
}

function layerOf(
  file: string,
  assignments: readonly Assignment[],
  evaluate: Evaluate,
  ctx: SourceContext,
): VariablesLayer {
  // As in dotenv and the shell, the last assignment to a name in a file counts.
  const latest = new Map<string, Assignment>();
  for (const assignment of assignments) latest.set(assignment.name, assignment);
  const variables: Record<string, string> = Object.create(null);
  const problems: Record<string, Problem> = Object.create(null);
  const secrets = new Set<string>();
  // Counted apart, so that what other programs keep in the file cannot fail this one.
  const added = { wanted: 0, others: 0 };
  for (const [name, assignment] of latest) {
    const { line, value, hasBareHash } = assignment;
    let result = evaluate(assignment);
    if ("text" in result && result.text.length > value.length) {
      const share = isWanted(name, ctx) ? "wanted" : "others";
      added[share] += result.text.length - value.length;
      if (added[share] > MAX_RESOLVED_TEXT) result = TOO_MUCH_TEXT;
    }
    if (added.wanted > MAX_RESOLVED_TEXT) {
      ctx.fail({ ...TOO_MUCH_TEXT, origin: { file, line } });
      return { variables: {} };
    }
    if ("text" in result) variables[name] = result.text;
    else problems[name] = result;
    if ("text" in result && result.isSecret) secrets.add(name);
    if (hasBareHash && isWanted(name, ctx)) ctx.warn({ ...BARE_HASH, origin: { name, file, line } });
  }
  return {
    variables,
    problems,
    file,
    fileVariables: true,
    isSecret: (name) => secrets.has(name),
    origin: (name) => ({ line: latest.get(name)?.line }),
  };
}

/** Expands references among the assignments of several files, the winning file first. */
function expanderOf(files: readonly (readonly Assignment[])[], ctx: SourceContext): Evaluate {
  const byName = new Map<string, Assignment[]>();
  for (const assignments of files) {
    for (const assignment of assignments.toReversed()) append(byName, assignment.name, assignment);
  }
  const expander = new Expander(byName, ctx);
  return (assignment) => expander.expand(assignment);
}

/** The profile picks the files, so a file cannot pick it. That the environment outranks a file is no surprise. */
function warnOfProfile(layers: readonly VariablesLayer[], ctx: SourceContext): void {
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

function readLayers(paths: Paths, options: DotenvOptions, ctx: SourceContext): VariablesLayer[] {
  const files = readTextFiles(paths, options, ctx);
  const assignments = files.map((file) => assignmentsOf(file, ctx));
  const expands = options.expand !== false && files.some(({ text }) => text.includes("${"));
  const evaluate: Evaluate = expands
    ? expanderOf(assignments, ctx)
    : ({ value, damage }) => damage ?? plain(value);
  const layers = files.map(({ path }, index) => layerOf(path, assignments[index] ?? [], evaluate, ctx));
  warnOfProfile(layers, ctx);
  return layers;
}

/** `.env` files; earlier wins. They need not exist, and `process.env` is left as it is. */
export function dotenv(paths: Paths = ".env", options: DotenvOptions = {}): Source {
  checkFileOptions("dotenv", paths, options, { expand: "boolean" });
  return {
    name: "dotenv",
    reads: "files",
    read: (ctx) => readLayers(paths, options, ctx),
    hint: variableHint,
  };
}
