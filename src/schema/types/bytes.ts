import { isBytes } from "../../base/objects.js";
import type { BytesEncoding, LengthOptions } from "../core/definition.js";
import { FAILED, type Run } from "../core/run.js";
import { Schema } from "../core/schema.js";
import { textOrNumbers } from "../output/json-form.js";
import { checkLength, checkLimits, LENGTH_RULES } from "./bounds.js";

function decode(text: string, encoding: BytesEncoding): Uint8Array | undefined {
  // Half of a surrogate pair has no UTF-8 form, and would be replaced.
  if (encoding === "utf8") return /[\ud800-\udfff]/u.test(text) ? undefined : new TextEncoder().encode(text);
  if (encoding === "hex") {
    const digits = text.trim();
    if (digits.length % 2 !== 0 || /[^\da-f]/i.test(digits)) return undefined;
    return Uint8Array.from(digits.match(/../g) ?? [], (pair) => Number.parseInt(pair, 16));
  }
  try {
    return Uint8Array.from(atob(text.replaceAll("-", "+").replaceAll("_", "/")), (char) =>
      char.charCodeAt(0),
    );
  } catch {
    return undefined;
  }
}

/** The JSON form of bytes: text in the encoding, or a list of numbers where UTF-8 cannot hold them. */
export function encodeBytes(bytes: Uint8Array, encoding: BytesEncoding): string | number[] {
  if (encoding === "hex") return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
  if (encoding === "base64") return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return textOrNumbers(bytes);
}

function parseBytes(input: unknown, encoding: BytesEncoding, run: Run): Uint8Array | typeof FAILED {
  const isByteList =
    Array.isArray(input) && [...input].every((byte) => typeof byte === "number" && byte === (byte & 255));
  if (isBytes(input) || (isByteList && run.mayConvert(true))) return new Uint8Array(input);
  if (typeof input !== "string" || !run.mayConvert(true))
    return run.fail("bytes_type", "expected bytes or text", input);
  return decode(input, encoding) ?? run.fail("bytes_invalid_encoding", `expected ${encoding} text`, input);
}

interface BytesOptions extends LengthOptions {
  /** How text is read. `"utf8"` by default. */
  encoding?: BytesEncoding | undefined;
}

/** Bytes, from a `Uint8Array` or from text in an encoding. */
export function bytes(options: BytesOptions = {}): Schema<Uint8Array, Uint8Array | string> {
  checkLimits("t.bytes", options, { ...LENGTH_RULES, encoding: ["utf8", "base64", "hex"] });
  const encoding = options.encoding ?? "utf8";
  const toJson = (value: object): unknown => (isBytes(value) ? encodeBytes(value, encoding) : undefined);
  return new Schema({ kind: "bytes", options: { ...options, encoding }, toJson }, () => (input, run) => {
    const value = parseBytes(input, encoding, run);
    return value === FAILED || checkLength(value.length, options, "byte", input, run) ? value : FAILED;
  });
}
