// The hook by which `basesettings/watch` follows what a load reads.
import type { Problem } from "./source.js";

/** A file's bytes, why it cannot be read, or nothing if it is missing. */
export type FileContent = Uint8Array | Problem | undefined;

/** Stands between the sources and the file system. */
export interface ReadHook {
  /** Gives a file's content. `read` gets it from the file system. */
  file(path: string, read: () => FileContent): FileContent;
  /** Called before a folder is looked for or listed. */
  folder(path: string): void;
}

/** Holds the hook, which is only ever set for the length of a synchronous call. */
export const reads: { hook?: ReadHook | undefined } = {};
