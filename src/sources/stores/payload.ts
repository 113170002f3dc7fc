// What a stored secret's content means to a field.
import { DocumentError, type Position } from "../../base/document.js";
import { readJson } from "../../base/json.js";
import { type Dictionary, isPlainObject, mapValues } from "../../base/objects.js";
import { Failure } from "./failure.js";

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

/** Turns each number with more digits than a double holds into its text, so that `t.decimal` loses none. */
function keepDigits(value: unknown, position: Position | undefined): unknown {
  if (Array.isArray(value))
    return value.map((item, index) => keepDigits(item, position?.children?.get(index)));
  if (isPlainObject(value))
    return mapValues(value, (item, key) => keepDigits(item, position?.children?.get(key)));
  const literal = position?.literal;
  if (typeof value !== "number" || literal === undefined || literal === String(value)) return value;
  return literal.replace(/e.*|\D/gi, "").length > 15 ? literal : value;
}

/** The object that a secret's JSON holds. Throws, quoting nothing, if it is anything else. */
export function objectOf(text: string): Dictionary {
  let detail = "";
  try {
    const { value, positions } = readJson(text);
    const exact = keepDigits(value, positions());
    if (isPlainObject(exact)) return exact;
  } catch (error) {
    if (!(error instanceof DocumentError)) throw error;
    if (text.trimStart().startsWith("{")) detail = `: ${error.message}`;
  }
  const hint = detail ? undefined : 'to put a plain secret in one field, name the field with "into"';
  throw new Failure("unusable", `it is not a JSON object${detail}`, hint);
}
