// The JSON form of a value that has no parts.

import { isBytes, isDate, isObject, isRegExp, isUrl } from "../../base/objects.js";
import type { Type } from "../core/definition.js";

/** Bytes as UTF-8 text, or as a list of numbers where they are none. */
export function textOrNumbers(bytes: Uint8Array): string | number[] {
  try {
    return new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return [...bytes];
  }
}

/** What JSON holds for a value of one piece, unmasked. Gives `undefined` for lists, groups and other objects. */
export function jsonForm(value: unknown, type: Type | undefined): unknown {
  if (typeof value === "bigint" || (typeof value === "number" && !Number.isFinite(value)))
    return String(value);
  if (!isObject(value)) return value;
  const own = type && "toJson" in type ? type.toJson(value) : undefined;
  if (own !== undefined) return own;
  if (isBytes(value)) return textOrNumbers(value);
  if (isDate(value)) return value.toJSON();
  return isRegExp(value) || isUrl(value) ? String(value) : undefined;
}
