// Reads a file as people save it. Every source reads through here.
import { MAX_FILE_SIZE } from "../../base/limits.js";
import { isBytes } from "../../base/objects.js";
import { errorCode } from "../../base/paths.js";
import { builtin } from "../../base/platform.js";
import type { FileContent, Problem, SourceContext } from "../source.js";

/** How to read one file. */
export interface ReadOptions {
  /** The encoding of a file with no byte-order mark, such as `"windows-1252"`. UTF-8 or UTF-16 by default. */
  encoding?: string | undefined;
  /** The most bytes to read from one file. 4 MiB by default. */
  maxSize?: number | undefined;
}

/** A file's text. Bytes that were not valid in the encoding have become `REPLACEMENT`. */
export interface Decoded {
  text: string;
  /** Set if there were such bytes: what to report should one land in a value. */
  damage: Problem | undefined;
}

/** What a decoder puts in the place of bytes that it cannot read. */
export const REPLACEMENT: string = "\ufffd";

const CHUNK = 8192;
const REASONS: Readonly<Record<string, string>> = {
  EACCES: "permission denied",
  EPERM: "permission denied",
  ELOOP: "its symlinks form a loop",
};

/** Reads by chunks, since pipes and devices have no size and may have no end. */
function readUpTo(descriptor: number, limit: number): Uint8Array {
  const { readSync } = builtin("fs");
  let bytes = new Uint8Array(CHUNK);
  let size = 0;
  while (size <= limit) {
    if (size === bytes.length) {
      const larger = new Uint8Array(Math.min(size * 4, limit + 1));
      larger.set(bytes);
      bytes = larger;
    }
    const count = readSync(descriptor, bytes, size, bytes.length - size, null);
    if (count === 0) break;
    size += count;
  }
  return bytes.subarray(0, size);
}

/** Why a file or folder cannot be read, or nothing if the error only says that it is not there. */
export function accessProblem(error: unknown, noun: "file" | "directory" = "file"): Problem | undefined {
  const code = errorCode(error);
  if (code === undefined) throw error;
  if (code === "ENOENT" || code === "ENOTDIR" || code === "EISDIR") return undefined;
  const reason = REASONS[code] ? `${REASONS[code]} (${code})` : code;
  return { code: "file_unreadable", message: `the ${noun} cannot be read: ${reason}` };
}

/** A file's bytes, or why it cannot be read. Nothing if it is missing or a folder. Sources call `ctx.readFile`. */
export function readFromDisk(path: string, maxSize: number = MAX_FILE_SIZE): FileContent {
  const { closeSync, openSync } = builtin("fs");
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, "r");
    const bytes = readUpTo(descriptor, maxSize);
    if (bytes.length <= maxSize) return bytes;
    return {
      code: "limit_exceeded",
      message: `the file is larger than ${maxSize} bytes`,
      hint: 'the "maxSize" option sets this limit',
    };
  } catch (error) {
    return accessProblem(error);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** The encoding that a byte-order mark declares. */
function markedEncoding([first, second, third, fourth]: Uint8Array): string | undefined {
  if (first === 0xef && second === 0xbb && third === 0xbf) return "utf-8";
  if (first === 0xff && second === 0xfe) return third === 0 && fourth === 0 ? "utf-32" : "utf-16le";
  if (first === 0 && second === 0 && third === 0xfe && fourth === 0xff) return "utf-32";
  return first === 0xfe && second === 0xff ? "utf-16be" : undefined;
}

/** With no mark, UTF-16 shows as zero bytes from the start: the other halves of ASCII characters. */
function guessEncoding(bytes: Uint8Array): string {
  const firstZero = bytes.subarray(0, 4).indexOf(0);
  if (firstZero < 0 || bytes.length % 2 !== 0) return "utf-8";
  const sample = bytes.subarray(0, 1024);
  const zeros = sample.filter((byte) => byte === 0).length;
  if (zeros * 8 < sample.length) return "utf-8";
  if (zeros * 3 > sample.length * 2) return "utf-32";
  return firstZero % 2 === 1 ? "utf-16le" : "utf-16be";
}

/** The name that `TextDecoder` has for an encoding, if it knows it. Node's `utf16le` counts too. */
export function encodingNamed(label: string): string | undefined {
  try {
    return new TextDecoder(label.replace(/^utf16/i, "utf-16")).encoding;
  } catch {
    return undefined;
  }
}

function decodeAs(encoding: string, bytes: Uint8Array, fatal: boolean): string {
  const decoder = new TextDecoder(encoding, { fatal });
  // Outside streaming mode, some versions of Node read windows-1252 as Latin-1 and lose the euro sign.
  return encoding === "utf-8"
    ? decoder.decode(bytes)
    : decoder.decode(bytes, { stream: true }) + decoder.decode();
}

/** Decodes a file: by its byte-order mark, else by `encoding`, else as UTF-8 or UTF-16. */
export function decode(bytes: Uint8Array, options: ReadOptions): Decoded | Problem {
  const encoding =
    markedEncoding(bytes) ?? ((options.encoding && encodingNamed(options.encoding)) || guessEncoding(bytes));
  if (encoding === "utf-32")
    return { code: "file_encoding", message: "the file is UTF-32", hint: "save it as UTF-8" };
  try {
    return { text: decodeAs(encoding, bytes, true), damage: undefined };
  } catch {
    const message = `the file has bytes that are not valid ${encoding.toUpperCase()}`;
    const hint = 'save it as UTF-8, or give its source the "encoding" option, such as "windows-1252"';
    return { text: decodeAs(encoding, bytes, false), damage: { code: "file_encoding", message, hint } };
  }
}

/** The value that a secret file holds: its bytes untouched, or its text less any line ends at its end. */
export function readSecretFile(
  path: string,
  isBinary: boolean,
  options: ReadOptions,
  ctx: SourceContext,
): string | Uint8Array | Problem | undefined {
  const bytes = ctx.readFile(path, options.maxSize);
  if (!isBytes(bytes)) return bytes;
  if (isBinary) return bytes.length > 0 ? bytes.slice() : "";
  const decoded = decode(bytes, options);
  if (!("text" in decoded)) return decoded;
  let end = decoded.text.length;
  while (decoded.text[end - 1] === "\n" || decoded.text[end - 1] === "\r") end--;
  return decoded.damage ?? decoded.text.slice(0, end);
}

/** Whether a problem with a whole file means that it was not read, as opposed to not understood. */
export function isUnread({ code }: Pick<Problem, "code">): boolean {
  return code === "file_unreadable" || code === "limit_exceeded";
}

/** Whether a read gave a problem, and not a value or nothing. */
export function isProblem(read: string | Uint8Array | Problem | undefined): read is Problem {
  return typeof read === "object" && !isBytes(read);
}
