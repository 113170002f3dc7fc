import type { Key } from "./objects.js";

/** Where a value stands in a document's text, and where its parts do. */
export interface Position {
  offset: number;
  /** A scalar as it was written, where the parsed value may have lost something. */
  literal?: string;
  children?: Map<Key, Position>;
}

/** A parsed JSON, TOML or YAML text. */
export interface Document {
  value: unknown;
  positions(): Position;
}

/** Why a text is not a document. The message never quotes the text. */
export class DocumentError extends Error {
  readonly offset: number;
  /** Whether the text is past a limit, as opposed to malformed. */
  readonly isLimit: boolean;

  constructor(message: string, offset: number, isLimit: boolean = false) {
    super(message);
    this.offset = offset;
    this.isLimit = isLimit;
  }
}

/** A key that is given twice. The message does not name it, since only the caller knows whether it is secret. */
export class DuplicateKeyError extends DocumentError {
  /** The keys that lead to it, and the key itself. */
  readonly path: readonly Key[];

  constructor(path: readonly Key[], offset: number) {
    super("a key is given twice", offset);
    this.path = path;
  }
}

/** The position of the value at a path. */
export function positionAt(root: Position, path: readonly Key[]): Position | undefined {
  let position: Position | undefined = root;
  for (const key of path) position = position?.children?.get(key);
  return position;
}

/** The position of one part of a value, added at `offset` unless it is there already. */
export function childPosition(parent: Position, key: Key, offset: number): Position {
  parent.children ??= new Map();
  const child = parent.children.get(key) ?? { offset };
  parent.children.set(key, child);
  return child;
}

/** Gives a function from an offset to its line number. The text is first scanned when that is called. */
export function lineFinder(text: string): (offset: number) => number {
  let starts: number[] | undefined;
  return (offset) => {
    if (!starts) {
      starts = [0];
      for (let end = text.indexOf("\n"); end >= 0; end = text.indexOf("\n", end + 1)) starts.push(end + 1);
    }
    let low = 0;
    let high = starts.length;
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if ((starts[middle] ?? 0) <= offset) low = middle;
      else high = middle;
    }
    return low + 1;
  };
}
