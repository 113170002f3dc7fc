import { append } from "../base/objects.js";
import { type Assignment, Expander } from "./dotenv-expand.js";
import { scanDotenv } from "./dotenv-scan.js";
import { variableHint } from "./env.js";
import { checkFileOptions, type FileOptions, type Paths, readTextFiles, type TextFile } from "./locate.js";
import { REPLACEMENT } from "./read-file.js";
import type { Problem, Source, SourceContext, VariablesLayer } from "./source.js";

/** The options of `dotenv`. `missing` is `"ok"` by default. */
export interface DotenvOptions extends FileOptions {
  /** With `false`, `${NAME}` is plain text. */
  expand?: boolean | undefined;
}

/** A file that is no `.env` file at all would otherwise warn once for every line. */
const MAX_SKIPPED_WARNINGS = 20;

function assignmentsOf({ path: file, text, damage }: TextFile, ctx: SourceContext): Assignment[] {
  const { statements, skippedLines, error } = scanDotenv(text);
  if (error) {
    ctx.fail({ ...error, origin: { ...error.origin, file } });
    return [];
  }
  for (const [index, line] of skippedLines.slice(0, MAX_SKIPPED_WARNINGS).entries()) {
    const more = index === MAX_SKIPPED_WARNINGS - 1 ? skippedLines.length - MAX_SKIPPED_WARNINGS : 0;
    const message = `a line that is not NAME=value was skipped${more > 0 ? `, and ${more} more after it` : ""}`;
    ctx.warn({ code: "line_skipped", message, origin: { file, line }, hint: "start a comment with #" });
  }
  return statements.map((statement) => ({
    ...statement,
    damage: damage && statement.value.includes(REPLACEMENT) ? damage : undefined,
  }));
}

function layerOf(
  file: string,
  assignments: readonly Assignment[],
  expander: Expander | undefined,
  ctx: SourceContext,
): VariablesLayer {
  // As in dotenv and the shell, the last assignment to a name in a file counts.
  const latest = new Map(assignments.map((assignment) => [assignment.name, assignment]));
  const variables: Record<string, string> = Object.create(null);
  const problems: Record<string, Problem> = Object.create(null);
  const secrets = new Set<string>();
  for (const [name, assignment] of latest) {
    const result = expander?.expand(assignment) ??
      assignment.damage ?? { text: assignment.value, isSecret: false };
    if ("text" in result) variables[name] = result.text;
    else problems[name] = result;
    if ("text" in result && result.isSecret) secrets.add(name);
    if (!assignment.hasBareHash || !ctx.match(name)) continue;
    ctx.warn({
      code: "ambiguous_comment",
      message: "a # with no space before it was kept as part of the value; other readers cut the value there",
      origin: { name, file, line: assignment.line },
      hint: "put the value in quotes, or a space before the comment",
    });
  }
  return {
    variables,
    problems,
    file,
    readsFiles: true,
    isSecret: (name) => secrets.has(name),
    origin: (name) => ({ line: latest.get(name)?.line }),
  };
}

function readLayers(paths: Paths, options: DotenvOptions, ctx: SourceContext): VariablesLayer[] {
  const files = readTextFiles(paths, options, ctx).map((file) => ({
    path: file.path,
    assignments: assignmentsOf(file, ctx),
  }));
  const byName = new Map<string, Assignment[]>();
  for (const { assignments } of files) {
    for (const assignment of assignments.toReversed()) append(byName, assignment.name, assignment);
  }
  const expander = options.expand === false ? undefined : new Expander(byName, ctx);
  return files.map(({ path, assignments }) => layerOf(path, assignments, expander, ctx));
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
