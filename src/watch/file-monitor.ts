// Notices that the files of a load have changed. The system's events only save time: a poll finds what they miss.
import type { FSWatcher, Stats } from "node:fs";
import { builtin } from "../base/platform.js";
import { type FileStates, lookAgain, wasTouched } from "./file-states.js";

/** Stands for every name in a folder. */
const ANY = "/";
/** As many symlinks as Linux follows for one path. */
const MAX_LINKS = 40;
/** The events within this many milliseconds share a look at the files. */
const BURST = 5;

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
class FolderEvents {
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

/** Keeps the states of some files up to date, by the system's events and by a poll behind them. */
export class FileMonitor {
  /** The files as they were last seen. */
  files: FileStates = new Map();
  readonly #events: FolderEvents = new FolderEvents(() => this.#checkSoon());
  readonly #onChange: () => void;
  readonly #poll: NodeJS.Timeout;
  #burst: NodeJS.Timeout | undefined;

  constructor(interval: number, onChange: () => void) {
    this.#onChange = onChange;
    this.#poll = setInterval(() => this.check(), interval).unref();
  }

  /** Takes over what a load has seen, and finds what has changed since it did. */
  adopt(files: FileStates): void {
    this.files = files;
    this.#events.follow(files.keys());
    this.check();
  }

  /** Looks at the files now. */
  check(): void {
    const earlier = this.files;
    this.files = lookAgain(earlier);
    if (wasTouched(this.files, earlier)) this.#onChange();
  }

  /** Releases the timers and watches. */
  close(): void {
    clearInterval(this.#poll);
    clearTimeout(this.#burst);
    this.#events.close();
  }

  #checkSoon(): void {
    this.#burst ??= setTimeout(() => {
      this.#burst = undefined;
      // The event may be that of a new folder or link on the way to a file.
      this.adopt(this.files);
    }, BURST).unref();
  }
}
