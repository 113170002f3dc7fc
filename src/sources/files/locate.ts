// Finds the files and folders that a source was given.

import { checkOptions, type OptionRules } from "../../base/check-options.js";
import { DefinitionError } from "../../base/definition-error.js";
import { lineFinder } from "../../base/document.js";
import { isBytes, isObject, isUrl, listOf } from "../../base/objects.js";
import { kindOfPath, resolvePath } from "../../base/paths.js";
import { builtin } from "../../base/platform.js";
import { MISSING_RULE, type Missing, reportMissing, withProfile } from "../missing.js";
import type { Problem, SourceContext } from "../source.js";
import { type PathKind, signOfMistake } from "./absence.js";
import { type Decoded, decode, encodingNamed, type ReadOptions } from "./read-file.js";
import { variableIn } from "./references.js";

/** A path that a variable of the environment holds. What the variable names must exist. */
export interface PathVariable {
  /** The exact name of the variable. */
  from: string;
  /** The path to use if the variable is unset or blank. With none, nothing is read. */
  default?: string | URL | undefined;
}

type Path = string | URL | PathVariable;

/**
 * One path or several; earlier wins. Each is a string or a `file:` URL, which may hold `~` and `{profile}`,
 * or `{ from }` for the path in a variable.
 */
export type Paths = Path | readonly Path[];

/** The options of every source that reads files. */
export interface FileOptions extends ReadOptions {
  /** What it means when a path leads nowhere. */
  missing?: Missing | undefined;
  /** How many folders above `baseDir` to look in as well. The nearest file is used. */
  searchUp?: number | undefined;
}

/** A text file that was found, with every line end turned into `\n`. */
export interface TextFile extends Decoded {
  path: string;
}

/** What the options of every file source may hold. */
export const FILE_RULES: OptionRules = {
  missing: MISSING_RULE,
  searchUp: "number",
  encoding: "string",
  maxSize: "count",
};

/** What a variable holds if it was given the settings themselves or their address, either of which may be secret. */
const NOT_A_PATH = /^\{(?!profile\})|^[A-Z_\d]+=|\n|^(?!file:)[\w+]{2,}:\/\//;

function isPathVariable(path: Path): path is PathVariable {
  return isObject(path) && "from" in path;
}

function isFixedPath(path: unknown): boolean {
  return typeof path === "string" ? path !== "" : isUrl(path) && path.protocol === "file:";
}

function isPath(path: Path, owner: string): boolean {
  if (!isPathVariable(path)) return isFixedPath(path);
  checkOptions(owner, path, { from: "string", default: "any" });
  return Boolean(path.from) && (path.default === undefined || isFixedPath(path.default));
}

/** The variables that hold a source's paths. */
export function pathVariables(paths: Paths): string[] {
  return listOf<Path>(paths)
    .filter(isPathVariable)
    .map(({ from }) => from);
}

/** Throws if a file source was given bad paths or options. `rules` lists the options of its own. */
export function checkFileOptions(
  owner: string,
  paths: Paths,
  options: FileOptions,
  rules: OptionRules,
): void {
  checkOptions(owner, options, { ...FILE_RULES, ...rules });
  const { encoding, searchUp = 0 } = options;
  const refuse = (message: string): never => {
    throw new DefinitionError("invalid_option", owner + message);
  };
  if (!listOf<Path>(paths).every((path) => isPath(path, owner)))
    refuse(' takes a path, a file: URL, { from: "VARIABLE" } or a list of them, and then its options');
  if (searchUp < 0 || Math.floor(searchUp) !== searchUp)
    refuse(': "searchUp" must be a whole number, 0 or more');
  if (encoding !== undefined && !encodingNamed(encoding))
    refuse(`: "${encoding}" is no encoding that this runtime knows`);
}

/** The absolute paths that one written path may stand for, nearest first. None if it lacks its profile. */
function candidatesFor(written: string | URL, searchUp: number, ctx: SourceContext): string[] {
  const isFileUrl = typeof written !== "string" || written.startsWith("file:");
  const path = withProfile(isFileUrl ? resolvePath(written) : written, ctx);
  if (path === undefined) return [];
  const candidates = [resolvePath(path, ctx.baseDir, ctx.env)];
  for (let level = 0, folder = ctx.baseDir; level < searchUp; level++) {
    folder = builtin("path").dirname(folder);
    const candidate = resolvePath(path, folder, ctx.env);
    if (candidate === candidates.at(-1)) break;
    candidates.push(candidate);
  }
  return candidates;
}

/** Where to look for one of a source's paths. */
export interface Search {
  /** Absolute paths, nearest first. */
  candidates: readonly string[];
  /** The variable that gave the path, if one did. */
  variable?: string;
}

/** Where to look for each of the paths. */
export function searchesFor(paths: Paths, searchUp: number, ctx: SourceContext): Search[] {
  return listOf<Path>(paths).map((path) => {
    if (!isPathVariable(path)) return { candidates: candidatesFor(path, searchUp, ctx) };
    const named = variableIn(ctx, path.from)?.trim();
    if (!named) return { candidates: path.default ? candidatesFor(path.default, searchUp, ctx) : [] };
    return {
      candidates: NOT_A_PATH.test(named) ? [] : candidatesFor(named, searchUp, ctx),
      variable: path.from,
    };
  });
}

function reportAbsence(
  { candidates, variable }: Search,
  missing: Missing,
  kind: PathKind,
  listed: readonly string[],
  ctx: SourceContext,
): void {
  const [file] = candidates;
  if (file === undefined) {
    const message = `${variable} does not hold the path of a ${kind}`;
    if (variable) ctx.fail({ code: "file_missing", message, hint: "set it to a path, or unset it" });
    return;
  }
  let sign: string | undefined;
  for (const candidate of candidates) sign ??= signOfMistake(candidate, kind, listed, ctx);
  const other = kindOfPath(file);
  const where = candidates.length > 1 ? "here or in the folders above" : `at ${file}`;
  const problem: Problem = {
    code: "file_missing",
    message: `the ${kind}${variable ? ` that ${variable} names` : ""} does not exist`,
    hint: sign ?? (other ? `there is a ${other} of that name` : `looked ${where}`),
    origin: { file },
  };
  reportMissing(variable ? "error" : sign && missing === "ok" ? "warn" : missing, problem, ctx);
}

/** Opens each of the paths that is there, with `open`, which gives nothing for one that is not. */
export function openEach<T>(
  paths: Paths,
  { missing = "ok", searchUp = 0 }: FileOptions,
  kind: PathKind,
  ctx: SourceContext,
  open: (path: string) => readonly T[] | undefined,
): T[] {
  const searches = searchesFor(paths, searchUp, ctx);
  return searches.flatMap((search) => {
    for (const candidate of search.candidates) {
      const opened = open(candidate);
      ctx.tried(candidate, opened !== undefined);
      if (opened) return opened;
    }
    reportAbsence(
      search,
      missing,
      kind,
      searches.flatMap(({ candidates }) => candidates),
      ctx,
    );
    return [];
  });
}

function textOf(bytes: Uint8Array, options: FileOptions): Decoded | Problem {
  const decoded = decode(bytes, options);
  if (!("text" in decoded)) return decoded;
  const text = decoded.text.replace(/\r\n?/g, "\n");
  const zero = text.indexOf("\0");
  if (zero < 0) return { text, damage: decoded.damage };
  // Windows PowerShell's `>>` appends UTF-16 to any file, and those lines would otherwise be lost.
  return {
    code: "file_encoding",
    message: "the file has zero bytes: it is not text, or it mixes UTF-16 with another encoding",
    hint: 'save it as UTF-8, or give its source the "encoding" option',
    origin: { line: lineFinder(text)(zero) },
  };
}

/** Reads each of the files that is there. One that cannot be read is reported and left out. */
export function readTextFiles(paths: Paths, options: FileOptions, ctx: SourceContext): TextFile[] {
  return openEach(paths, options, "file", ctx, (path) => {
    const bytes = ctx.readFile(path, options.maxSize);
    if (bytes === undefined) return undefined;
    const read = isBytes(bytes) ? textOf(bytes, options) : bytes;
    if ("text" in read) return [{ ...read, path }];
    ctx.fail({ ...read, origin: { ...read.origin, file: path } });
    return [];
  });
}
