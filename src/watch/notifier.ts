// Hears from the system that a path may have changed. This only saves time: a poll finds what it misses.
import type { FSWatcher, Stats } from "node:fs";
import { builtin } from "../base/platform.js";

/** Stands for every name in a folder. */
const ANY = "/";
/** As many symlinks as Linux follows for one path. */
const MAX_LINKS = 40;

function entryAt(path: string): Stats | undefined {
  return builtin("fs").lstatSync(path, { throwIfNoEntry: false });
}

/**
 * The folder entries that decide what a path holds: each symlink on the way, and the last part or the
 * first that is missing. Folders are watched and not files, since a rename replaces a file.
 */
function* entriesOn(path: string, links: number = 0): Generator<[folder: string, name: string]> {
  const { join, parse, resolve, sep } = builtin("path");
  let folder = parse(path).root;
  const names = path.slice(folder.length).split(sep);
  for (const [index, name] of names.entries()) {
    const next = join(folder, name);
    const entry = entryAt(next);
    if (!entry?.isDirectory() || index === names.length - 1) yield [folder, name];
    if (entry?.isSymbolicLink() && links < MAX_LINKS) {
      const target = resolve(folder, builtin("fs").readlinkSync(next), ...names.slice(index + 1));
      yield* entriesOn(target, links + 1);
    }
    if (!entry?.isDirectory()) return;
    folder = next;
  }
  yield [folder, ANY];
}

function namesByFolder(paths: Iterable<string>): Map<string, Set<string>> {
  const folders = new Map<string, Set<string>>();
  for (const path of paths) {
    try {
      for (const [folder, name] of entriesOn(path))
        folders.set(folder, (folders.get(folder) ?? new Set<string>()).add(name));
    } catch {
      // The rest of the way is closed, or has just gone.
    }
  }
  return folders;
}

/** Watches the folders on the way to some paths. It keeps no process alive. */
export class Notifier {
  readonly #notify: () => void;
  #watchers: FSWatcher[] = [];

  constructor(notify: () => void) {
    this.#notify = notify;
  }

  /** Watches these paths from now on. All watches are made anew, since a folder may have been replaced. */
  follow(paths: Iterable<string>): void {
    const watchers = [...namesByFolder(paths)].flatMap(([folder, names]) => this.#watch(folder, names) ?? []);
    this.close();
    this.#watchers = watchers;
  }

  /** Releases every watch. */
  close(): void {
    for (const watcher of this.#watchers.splice(0)) watcher.close();
  }

  #watch(folder: string, names: ReadonlySet<string>): FSWatcher | undefined {
    // What happens to the folder itself is reported under its own name.
    const own = builtin("path").basename(folder);
    try {
      return builtin("fs")
        .watch(folder, { persistent: false }, (_, name) => {
          if (!name || name === own || names.has(name) || names.has(ANY)) this.#notify();
        })
        .on("error", () => {});
    } catch {
      // The mount has no events, the system is out of watches, or the folder has just gone.
      return undefined;
    }
  }
}
