// What one path holds at one moment.
import { MAX_FILE_SIZE } from "../base/limits.js";
import { builtin } from "../base/platform.js";

/** One look at a path, through symlinks. */
export interface Sighting {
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

type State = Omit<Sighting, "since" | "at">;

/** File times are as coarse as two seconds. Within one tick of them, only the bytes show a second write. */
const COARSEST_TICK = 2000;

function attempt<T>(action: () => T): T | undefined {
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

function stateOf(path: string, last: Sighting | undefined): State {
  const stats = attempt(() => builtin("fs").statSync(path, { throwIfNoEntry: false }));
  const unstamped = { stamp: "", changedAt: 0, content: undefined };
  if (!stats) return { ...unstamped, kind: "missing" };
  if (stats.isDirectory()) return { ...unstamped, kind: "folder", content: attempt(() => namesIn(path)) };
  if (!stats.isFile()) return { ...unstamped, kind: "stream" };
  const stamp = [stats.dev, stats.ino, stats.size, stats.mtimeMs, stats.ctimeMs].join();
  if (last?.stamp === stamp && last.at - last.since > COARSEST_TICK) return last;
  const content = stats.size > MAX_FILE_SIZE ? undefined : attempt(() => bytesOf(path));
  return { kind: "file", stamp, content, changedAt: stats.ctimeMs };
}

/** Whether two looks found the same thing in the path, even if it was written again in between. */
export function hasSameContent(one: State, other: State | undefined): boolean {
  return one.kind === other?.kind && one.content === other.content;
}

/** Whether nothing happened to a path between two looks. */
export function isUntouched(one: State, other: State | undefined): boolean {
  return one.stamp === other?.stamp && hasSameContent(one, other);
}

/** Looks at a path. It never throws or blocks, and costs one `stat` for a file that has long been as it is. */
export function look(path: string, last: Sighting | undefined): Sighting {
  const at = performance.now();
  const state = stateOf(path, last);
  return { ...state, at, since: last && isUntouched(state, last) ? last.since : performance.now() };
}
