// Finds the files and folders that a source was given.
import { checkOptions, DefinitionError, type OptionRules } from "../base/definition-error.js";
import { listOf } from "../base/objects.js";
import { builtin, kindOfPath, resolvePath } from "../base/platform.js";
import { MISSING_RULE, type Missing, reportMissing, withProfile } from "./missing.js";
import { type Decoded, decode, type ReadOptions, readBytes } from "./read-file.js";
import type { SourceContext } from "./source.js";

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

const FILE_RULES: OptionRules = {
  missing: MISSING_RULE,
  searchUp: "number",
  encoding: "string",
  maxSize: "count",
};

function isEncoding(label: string): boolean {
  try {
    return new TextDecoder(label).encoding !== "";
  } catch {
    return false;
  }
}

/** Throws if a file source was given bad paths or options. `rules` lists the options of its own. */
export function checkFileOptions(
  owner: string,
  paths: Paths,
  options: FileOptions,
  rules: OptionRules,
): void {
  checkOptions(owner, options, { ...FILE_RULES, ...rules });
  if (
    !listOf(paths).every((path) =>
      typeof path === "string" ? path !== "" : path instanceof URL && path.protocol === "file:",
    )
  ) {
    throw new DefinitionError(
      "invalid_option",
      `${owner} takes a path, a file: URL or a list of them, and then its options`,
    );
  }
  if (options.encoding !== undefined && !isEncoding(options.encoding)) {
    throw new DefinitionError(
      "invalid_option",
      `${owner}: "${options.encoding}" is no encoding that this runtime knows`,
    );
  }
}

/** The absolute paths that one written path may stand for, nearest first. None if it lacks its profile. */
export function candidatesFor(written: string | URL, searchUp: number, ctx: SourceContext): string[] {
  const isUrl = typeof written !== "string" || written.startsWith("file:");
  const path = withProfile(isUrl ? resolvePath(written) : written, ctx);
  if (path === undefined) return [];
  const candidates = [resolvePath(path, ctx.baseDir)];
  for (let level = 0, folder = ctx.baseDir; level < searchUp; level++) {
    folder = builtin("path").dirname(folder);
    const candidate = resolvePath(path, folder);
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

/** Reads each of the files that is there. One that cannot be read is reported and left out. */
export function readTextFiles(paths: Paths, options: FileOptions, ctx: SourceContext): TextFile[] {
  return openEach(paths, options, "file", ctx, (path) => {
    const bytes = readBytes(path, options);
    if (bytes === undefined) return undefined;
    const decoded = bytes instanceof Uint8Array ? decode(bytes, options) : bytes;
    if ("text" in decoded) {
      const text = decoded.text.includes("\r") ? decoded.text.replace(/\r\n?/g, "\n") : decoded.text;
      return [{ path, text, damage: decoded.damage }];
    }
    ctx.fail({ ...decoded, origin: { file: path } });
    return [];
  });
}
