// What a stored secret's content means to a field.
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
