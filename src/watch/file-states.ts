// What the files and folders of a load hold, and how long a change to them must last before it is loaded.
import { MAX_FILE_SIZE } from "../base/limits.js";
import { builtin } from "../base/platform.js";

/** What a path held when it was looked at, through symlinks. */
export interface FileState {
  /** A stream is a pipe, a socket or a device. */
  readonly kind: "file" | "folder" | "stream" | "missing";
  /** A file's identity, size and times. */
  readonly stamp: string;
  /** A file's bytes, or a folder's names with `/` between them. Nothing if it could not be read. */
  readonly content: string | undefined;
  /** When a file last changed, by its file system's clock. */
  readonly changedAt: number;
  /** When the path was first seen in this state, and when last, by `performance.now()`. */
  readonly since: number;
  readonly at: number;
}

/** The state of each absolute path that a load depends on. */
export type FileStates = ReadonlyMap<string, FileState>;

type Contents = Omit<FileState, "since" | "at">;

/** File times are as coarse as two seconds. Within one tick of them, only the bytes show a second write. */
const COARSEST_TICK = 2000;
/** A writer truncates a file first, and may take its time to fill it. */
const EMPTY_GRACE = 1000;
/** Editors and deployment scripts delete a file just before they put it back. */
const GONE_GRACE = 500;

function unlessThrown<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

function bytesOf(path: string): string {
  const { closeSync, constants, openSync, readFileSync } = builtin("fs");
  // Non-blocking, in case a pipe has just taken the file's place.
  const descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  try {
    return readFileSync(descriptor, "latin1");
  } finally {
    closeSync(descriptor);
  }
}

function namesIn(folder: string): string {
  const names = builtin("fs").readdirSync(folder);
  return names
    .filter((name) => !name.startsWith("."))
    .sort()
    .join("/");
}

function contentsOf(path: string, last: FileState | undefined): Contents {
  const stats = unlessThrown(() => builtin("fs").statSync(path, { throwIfNoEntry: false }));
  const unstamped = { stamp: "", changedAt: 0, content: undefined };
  if (!stats) return { ...unstamped, kind: "missing" };
  if (stats.isDirectory())
    return { ...unstamped, kind: "folder", content: unlessThrown(() => namesIn(path)) };
  if (!stats.isFile()) return { ...unstamped, kind: "stream" };
  const stamp = [stats.dev, stats.ino, stats.size, stats.mtimeMs, stats.ctimeMs].join();
  if (last?.stamp === stamp && last.at - last.since > COARSEST_TICK) return last;
  const content = stats.size > MAX_FILE_SIZE ? undefined : unlessThrown(() => bytesOf(path));
  return { kind: "file", stamp, content, changedAt: stats.ctimeMs };
}

/** Whether two looks found the same thing in the path, even if it was written again in between. */
function hasSameContent(one: Contents, other: Contents | undefined): boolean {
  return one.kind === other?.kind && one.content === other.content;
}

/** Whether nothing happened to a path between two looks. */
function isUntouched(one: Contents, other: Contents | undefined): boolean {
  return one.stamp === other?.stamp && hasSameContent(one, other);
}

/** Looks at a path. It never throws or blocks, and costs one `stat` for a file that has long been as it is. */
export function look(path: string, last: FileState | undefined): FileState {
  const at = performance.now();
  const contents = contentsOf(path, last);
  return { ...contents, at, since: last && isUntouched(contents, last) ? last.since : performance.now() };
}

/** Looks at the same paths again. */
export function lookAgain(files: FileStates): FileStates {
  return new Map([...files].map(([path, last]) => [path, look(path, last)]));
}

/** Whether anything has happened to the paths since an earlier look. */
export function wasTouched(files: FileStates, earlier: FileStates): boolean {
  return [...files].some(([path, state]) => !isUntouched(state, earlier.get(path)));
}

/** Whether any path holds something else than it did at an earlier look. */
export function hasNewContent(files: FileStates, earlier: FileStates | undefined): boolean {
  return [...files].some(([path, state]) => !hasSameContent(state, earlier?.get(path)));
}

function isEmptyFile({ kind, content }: FileState): boolean {
  return kind === "file" && content === "";
}

function hasLostSomething(now: FileState, before: FileState | undefined): boolean {
  if (!before || before.kind === "missing") return false;
  if (now.kind !== before.kind) return true;
  if (now.kind !== "folder" || !before.content) return false;
  const names = new Set(now.content?.split("/"));
  return before.content.split("/").some((name) => !names.has(name));
}

/** How much longer a path must stay as it is. */
function waitFor(now: FileState, before: FileState | undefined, quiet: number): number {
  if (isUntouched(now, before)) return 0;
  const grace = hasLostSomething(now, before) ? GONE_GRACE : 0;
  const isEmptied = isEmptyFile(now) && !hasSameContent(now, before);
  return Math.max(quiet, isEmptied ? EMPTY_GRACE : grace) - Math.max(now.at - now.since, 0);
}

/** The first load has nothing to compare with. It only waits for an empty file that was written just now. */
function firstWaitFor(now: FileState): number {
  if (!isEmptyFile(now)) return 0;
  return EMPTY_GRACE - Math.max(Math.abs(Date.now() - now.changedAt), now.at - now.since);
}

/**
 * The milliseconds for which the paths must stay as they are before a load of them counts. `loaded` is
 * what the last such load read, and `quiet` is the least time that any change to it must have lasted.
 */
export function timeToSettle(files: FileStates, loaded: FileStates | undefined, quiet: number): number {
  let longest = 0;
  for (const [path, now] of files)
    longest = Math.max(longest, loaded ? waitFor(now, loaded.get(path), quiet) : firstWaitFor(now));
  return longest;
}
