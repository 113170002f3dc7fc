// Finds the files and folders that a source was given.

import { checkOptions, type OptionRules } from "../../base/check-options.js";
import { DefinitionError } from "../../base/definition-error.js";
import { lineFinder } from "../../base/document.js";
import { listOf } from "../../base/objects.js";
import { kindOfPath, resolvePath } from "../../base/paths.js";
import { builtin } from "../../base/platform.js";
import { MISSING_RULE, type Missing, reportMissing, withProfile } from "../missing.js";
import type { Problem, SourceContext } from "../source.js";
import { type Decoded, decode, encodingNamed, type ReadOptions } from "./read-file.js";

/** One path or several; earlier wins. Each is a string or a `file:` URL, and may hold `~` and `{profile}`. */
export type Paths = string | URL | readonly (string | URL)[];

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

function isPath(path: unknown): boolean {
  return typeof path === "string" ? path !== "" : path instanceof URL && path.protocol === "file:";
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
  if (!listOf(paths).every(isPath))
    refuse(" takes a path, a file: URL or a list of them, and then its options");
  if (searchUp < 0 || Math.floor(searchUp) !== searchUp)
    refuse(': "searchUp" must be a whole number, 0 or more');
  if (encoding !== undefined && !encodingNamed(encoding))
    refuse(`: "${encoding}" is no encoding that this runtime knows`);
}

/** The absolute paths that one written path may stand for, nearest first. None if it lacks its profile. */
export function candidatesFor(written: string | URL, searchUp: number, ctx: SourceContext): string[] {
  const isUrl = typeof written !== "string" || written.startsWith("file:");
  const path = withProfile(isUrl ? resolvePath(written) : written, ctx);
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

/** Opens each of the paths that is there, with `open`, which gives nothing for one that is not. */
export function openEach<T>(
  paths: Paths,
  { missing = "ok", searchUp = 0 }: FileOptions,
  noun: "file" | "directory",
  ctx: SourceContext,
  open: (path: string) => readonly T[] | undefined,
): T[] {
  return listOf(paths).flatMap((written) => {
    const candidates = candidatesFor(written, searchUp, ctx);
    for (const candidate of candidates) {
      const opened = open(candidate);
      ctx.tried(candidate, opened !== undefined);
      if (opened) return opened;
    }
    const [file] = candidates;
    if (file === undefined) return [];
    const other = kindOfPath(file);
    const where = candidates.length > 1 ? "here or in the folders above" : `at ${file}`;
    const hint = other ? `there is a ${other} of that name` : `looked ${where}`;
    reportMissing(
      missing,
      { code: "file_missing", message: `the ${noun} does not exist`, origin: { file }, hint },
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
    const read = bytes instanceof Uint8Array ? textOf(bytes, options) : bytes;
    if ("text" in read) return [{ ...read, path }];
    ctx.fail({ ...read, origin: { ...read.origin, file: path } });
    return [];
  });
}
