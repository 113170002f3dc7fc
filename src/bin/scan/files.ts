// The files that `scan` looks in, and their content.
import { closeSync, lstatSync, openSync, readdirSync, readSync } from "node:fs";
import { join } from "node:path";
import { displayPath, kindOfPath, resolvePath } from "../../base/paths.js";
import { escapeControls } from "../../base/text.js";
import { attempt, CommandError } from "../usage.js";
import { stagedContent, stagedFiles, trackedFiles } from "./git.js";
import type { Chunks } from "./search.js";

/** A file to look in. */
export interface ScannedFile {
  /** Relative to the working directory, if it is inside that. */
  path: string;
  read(): Chunks;
}

/** Small enough that the text made of it dies young, which keeps memory flat. */
const CHUNK_SIZE = 64 * 1024;

/** Each chunk is valid only until the next is asked for. */
function* contentOf(path: string): Generator<Buffer> {
  const descriptor = openSync(path, "r");
  const buffer = Buffer.allocUnsafe(CHUNK_SIZE);
  try {
    for (let size = readSync(descriptor, buffer); size > 0; size = readSync(descriptor, buffer))
      yield buffer.subarray(0, size);
  } finally {
    closeSync(descriptor);
  }
}

/** The regular files in a folder, at any depth. Links are not followed, and git's own folder is left out. */
function filesIn(folder: string): string[] {
  const entries = attempt("read", folder, () => readdirSync(folder, { withFileTypes: true }));
  return entries
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (entry.isDirectory()) return entry.name === ".git" ? [] : filesIn(path);
      return entry.isFile() ? [path] : [];
    });
}

function filesAt(given: string): string[] {
  const path = resolvePath(given);
  const kind = kindOfPath(path);
  if (kind === undefined) throw new CommandError(`There is no file or folder ${escapeControls(path)}.`);
  return (kind === "file" ? [path] : filesIn(path)).map((file) => displayPath(file, process.cwd()));
}

/** Git also lists links, submodules and files that have been deleted since. */
function isRegularFile(path: string): boolean {
  // A name that is not UTF-8 cannot be opened, which must be reported and not taken for a deletion.
  if (path.includes("\ufffd")) return true;
  return attempt("read", path, () => lstatSync(path, { throwIfNoEntry: false }))?.isFile() === true;
}

/** The files at some paths or, given none, those that git tracks. With `isStaged`, those staged among them. */
export function filesToScan(paths: readonly string[], isStaged: boolean): ScannedFile[] {
  if (isStaged)
    return stagedFiles(paths).map((file) => ({ path: file.path, read: () => stagedContent(file) }));
  const found = paths.length > 0 ? new Set(paths.flatMap(filesAt)) : trackedFiles().filter(isRegularFile);
  return Array.from(found, (path) => ({ path, read: () => contentOf(path) }));
}
