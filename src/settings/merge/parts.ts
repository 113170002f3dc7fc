// Takes a value apart for a list, a group or a record: JSON, split text, pairs, or data as it is.
import { DuplicateKeyError, positionAt } from "../../base/document.js";
import { readJson } from "../../base/json.js";
import { type Dictionary, isObject, isPlainObject, isSet, setOwn } from "../../base/objects.js";
import { quote } from "../../base/text.js";
import { holdsSecret } from "../../schema/core/inspect.js";
import { jsonProblem } from "../../schema/core/json-text.js";
import { schemaOfInstance } from "../../schema/model/instance.js";
import { maskUrls } from "../../secrets/mask.js";
import { Secret } from "../../secrets/secret.js";
import type { Problem } from "../../sources/source.js";
import type { Candidate } from "../bind/candidate.js";
import { hasBefore, itemShape, type Shape, separatorOf } from "../plan/shape.js";

function decodeJson(candidate: Candidate, text: string, shape: Shape): Candidate | Problem {
  try {
    const document = readJson(text);
    const decoded = candidate.with(document.value, "data");
    decoded.literals = { numeral: (path) => positionAt(document.positions(), path)?.literal };
    return decoded;
  } catch (error) {
    const problem = jsonProblem(error);
    // The keys inside a secret are a part of it.
    const mayName = error instanceof DuplicateKeyError && !candidate.isSecret && !holdsSecret(shape.schema);
    return mayName ? { ...problem, hint: `keep one ${quote(maskUrls(String(error.path.at(-1))))}` } : problem;
  }
}

/** Whether splitting text would leave some of a password where masking each piece does not find it. */
function cutsPassword(text: string, separator: string, maskPiece: (piece: string) => string): boolean {
  const masked = maskUrls(text);
  return masked !== text && masked !== text.split(separator).map(maskPiece).join(separator);
}

function maskValueOfPair(pair: string): string {
  const start = pair.indexOf("=") + 1;
  return pair.slice(0, start) + maskUrls(pair.slice(start));
}

/** A piece of text. A separator inside a URL's password leaves pieces in which it can no longer be found. */
function pieceOf(whole: Candidate, key: string | number, text: string, hasCutPassword: boolean): Candidate {
  const piece = whole.part(key, text, "text");
  piece.isSecret ||= hasCutPassword && maskUrls(text) === text;
  return piece;
}

function splitText(text: string, separator: string): string[] {
  const pieces = text.split(separator).map((piece) => piece.trim());
  if (separator.trim() === "") return pieces.filter((piece) => piece !== "");
  return pieces.at(-1) === "" ? pieces.slice(0, -1) : pieces;
}

/** The items of `"2,2","3,3"`, if some item is in quotes in order to hold the separator. */
export function quotedItems(text: string, separator: string): string[] | undefined {
  const items: string[] = [];
  let holdsSeparator = false;
  for (let at = 0; at < text.length; ) {
    const start = at + text.slice(at, at + 64).search(/\S|$/);
    const close = text[start] === '"' ? text.indexOf('"', start + 1) : -1;
    const next = text.indexOf(separator, close < 0 ? start : close + 1);
    const end = next < 0 ? text.length : next;
    const isQuoted = close >= 0 && text.slice(close + 1, end).trim() === "";
    const item = isQuoted ? text.slice(start + 1, close) : text.slice(start, end).trim();
    if (!isQuoted && item.includes(separator)) return undefined;
    holdsSeparator ||= item.includes(separator);
    items.push(item);
    at = end + separator.length;
  }
  return holdsSeparator ? items : undefined;
}

const unwrapped = (candidate: Candidate, shape: Shape): unknown =>
  shape.isSecret && candidate.value instanceof Secret ? candidate.value.reveal() : candidate.value;

const isText = (candidate: Candidate, shape: Shape): boolean => candidate.form === "text" || shape.isJson;

/** Each text of a flag that was given more than once, or else the one value. */
function repeats(candidate: Candidate): readonly Candidate[] {
  return candidate.form === "text" && Array.isArray(candidate.value)
    ? candidate.value.map((text) => candidate.with(text))
    : [candidate];
}

function itemsOfOne(candidate: Candidate, shape: Shape): Candidate[] | Problem | undefined {
  const value = unwrapped(candidate, shape);
  if (Array.isArray(value) || isSet(value))
    return Array.from(value, (item, index) => candidate.part(index, item));
  if (typeof value !== "string" || !isText(candidate, shape)) return undefined;
  const text = value.trim();
  const holdsObjects = text.startsWith("{") && itemShape(shape, 0)?.structure !== "leaf";
  if (text.startsWith("[") || holdsObjects || shape.isJson) {
    const decoded = decodeJson(candidate, holdsObjects ? `[${text}]` : text, shape);
    return "code" in decoded ? decoded : itemsOfOne(decoded, { ...shape, isJson: false });
  }
  const separator = separatorOf(shape);
  const quoted = "assignments" in candidate.from.layer ? quotedItems(text, separator) : undefined;
  if (quoted) return quoted.map((item, index) => candidate.part(index, item, "text"));
  const hasCutPassword = cutsPassword(text, separator, maskUrls);
  return splitText(text, separator).map((item, index) => pieceOf(candidate, index, item, hasCutPassword));
}

function entriesOfPairs(candidate: Candidate, text: string, isSecret: boolean): Candidate[] | Problem {
  const hasCutPassword = cutsPassword(text, ",", maskValueOfPair);
  const entries: Candidate[] = [];
  const seen: Dictionary = {};
  for (const pair of splitText(text, ",")) {
    const equals = pair.indexOf("=");
    if (equals < 1)
      return { code: "json_invalid", message: "expected a JSON object or pairs such as a=1,b=2" };
    const key = pair.slice(0, equals).trim();
    if (Object.hasOwn(seen, key))
      return {
        code: "conflict",
        message: "a key is given twice",
        hint: isSecret ? undefined : `keep one ${quote(key)}`,
      };
    setOwn(seen, key, true);
    entries.push(pieceOf(candidate, key, pair.slice(equals + 1).trim(), hasCutPassword));
  }
  return entries;
}

/** The problem of text for a group that is not even meant as JSON. */
export const TEXT_FOR_GROUP: Problem = {
  code: "json_invalid",
  message: "is a group of settings, so it takes a JSON object and not a single value",
};

function entriesOfOne(candidate: Candidate, shape: Shape): Candidate[] | Problem | undefined {
  const value = unwrapped(candidate, shape);
  if (isObject(value) && (isPlainObject(value) || (shape.structure !== "open" && schemaOfInstance(value)))) {
    const parts = Object.entries(value).map(([key, item]) => candidate.part(key, item));
    const model = shape.type.kind === "object" ? shape.type.model : undefined;
    // A `before` is to be shown plain values, so under one every field is an input again.
    const isResult =
      !hasBefore(shape) && (candidate.isResult || (model !== undefined && value instanceof model));
    for (const part of parts) part.isResult = isResult;
    return parts;
  }
  if (typeof value !== "string" || !isText(candidate, shape) || shape.structure === "open") return undefined;
  if (shape.structure === "record" && !shape.isJson && !/^\s*[{[]/.test(value))
    return entriesOfPairs(
      candidate,
      value,
      candidate.isSecret || holdsSecret(shape.schema) || maskUrls(value) !== value,
    );
  const decoded = decodeJson(candidate, value, shape);
  if (!("code" in decoded)) return entriesOfOne(decoded, { ...shape, isJson: false });
  return shape.isJson || /^\s*[{[]/.test(value) ? decoded : TEXT_FOR_GROUP;
}

/**
 * The candidates for the parts of a list, a group or a record, each with its index or key. Gives
 * nothing if the value has no such parts, and a problem if it is text that cannot be read.
 */
export function partsOf(candidate: Candidate, shape: Shape): Candidate[] | Problem | undefined {
  if (candidate.problem) return candidate.problem;
  const isList = shape.structure === "list";
  const lists: Candidate[][] = [];
  for (const each of repeats(candidate)) {
    const parts = isList ? itemsOfOne(each, shape) : entriesOfOne(each, shape);
    if (!Array.isArray(parts)) return parts;
    // Repeats of a list add items. Of the keys of a group or a record, the last one given wins.
    if (!isList) for (const part of parts) part.rank -= lists.length / 1024;
    lists.push(parts);
  }
  return lists.flat();
}
