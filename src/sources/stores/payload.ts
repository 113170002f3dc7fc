// What a stored secret's content means to a field.
import { DocumentError, type Position } from "../../base/document.js";
import { readJson } from "../../base/json.js";
import { type Dictionary, isPlainObject } from "../../base/objects.js";
import { Failure } from "./failure.js";

/** A parsed value, with the position that says how its numbers were written. */
export interface Json<Value = unknown> {
  readonly value: Value;
  readonly position?: Position | undefined;
}

/** A secret's content as text. Throws if it is bytes that are not UTF-8. */
export function textOf(content: string | Uint8Array): string {
  if (typeof content === "string") return content;
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(content);
  } catch {
    throw new Failure(
      "unusable",
      "it is not valid UTF-8 text",
      "binary data needs a field of type t.bytes()",
    );
  }
}

/** A secret's content for a field: untouched for one that takes bytes, and otherwise as text. */
export function contentFor(content: string | Uint8Array, isBinary: boolean): string | Uint8Array {
  // Copied, since an SDK's buffer may be a view of a pool that holds other secrets.
  return isBinary && typeof content !== "string" && content.length > 0
    ? new Uint8Array(content)
    : textOf(content);
}

/** The object that a secret's JSON holds. Throws, quoting nothing, if it is anything else. */
export function parseObject(text: string): Json<Dictionary> {
  try {
    const { value, positions } = readJson(text);
    if (isPlainObject(value)) return { value, position: positions() };
  } catch (error) {
    if (!(error instanceof DocumentError)) throw error;
    const [reason, cure] = error.message.split("; ");
    if (text.trimStart().startsWith("{"))
      throw new Failure("unusable", `it is not a JSON object: ${reason}`, cure);
  }
  const hint = 'to put a plain secret in one field, name the field with "into"';
  throw new Failure("unusable", "it is not a JSON object", hint);
}
