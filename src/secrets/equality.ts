import { isBytes, isDate, isMap, isObject, isRegExp, isSet, isUrl, keysOf } from "../base/objects.js";

/** A text that is the same for equal values, whatever the order of their keys. Each goes through `open` first. */
export function canonicalText(given: unknown, open: (value: unknown) => unknown): string {
  const value = open(given);
  const textOf = (part: unknown): string => canonicalText(part, open);
  if (typeof value === "string") return `"${value.length}:${value}`;
  if (!isObject(value)) return `${typeof value}:${String(value)}`;
  if (isDate(value)) return `date:${value.getTime()}`;
  if (isRegExp(value) || isUrl(value)) return `text:${textOf(String(value))}`;
  if (isBytes(value)) return `bytes:${value.join()}`;
  if (Array.isArray(value)) return `[${value.map(textOf).join()}]`;
  const parts: unknown[] =
    isSet(value) || isMap(value) ? [...value] : keysOf(value).map((key) => [key, value[key]]);
  return `{${parts.map(textOf).sort().join()}}`;
}

/** Whether two texts are equal. The time taken depends only on the length of `given`. */
export function isSameText(own: string, given: string): boolean {
  let difference = own.length ^ given.length;
  for (let at = 0; at < given.length; at++)
    difference |= own.charCodeAt(at % own.length) ^ given.charCodeAt(at);
  return difference === 0;
}
