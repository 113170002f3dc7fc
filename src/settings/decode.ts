// What a value means to the schema that takes it: blank, null, JSON, a list or pairs.

import { positionAt } from "../base/document.js";
import { readJson } from "../base/json.js";
import { type Dictionary, isPlainObject, setOwn, trust } from "../base/objects.js";
import { childrenOf } from "../schema/inspect.js";
import { schemaOfInstance } from "../schema/instance.js";
import { jsonProblem } from "../schema/json-text.js";
import { maskUrls } from "../schema/mask.js";
import { Secret } from "../schema/secret.js";
import type { Problem } from "../sources/source.js";
import type { Claim } from "./claim.js";
import { hasBefore, itemShape, type Shape, shapeOf } from "./shape.js";

/** Whether text means "not set" to a shape. */
export function isBlank(text: string, shape: Shape, ignoreEmpty: boolean | undefined): boolean {
  if (text === "") return !shape.takesBlank || ignoreEmpty === true;
  return text.charCodeAt(0) <= 32 && !shape.takesBlank && text.trim() === "";
}

function takesNumbers({ type }: Shape): boolean {
  return type.kind === "int" || type.kind === "port" || type.kind === "number" || type.kind === "bigint";
}

/** Whether a YAML scalar is better taken as YAML types it than as its text. */
function prefersYamlType(shape: Shape, value: unknown, text: string): boolean {
  if (shape.takesRawText) return false;
  if (shape.structure === "open") return true;
  if (shape.structure !== "union")
    return takesNumbers(shape) && /^(?:0[xo]|[+-]?\.[in])/i.test(text) && typeof value !== "string";
  return childrenOf(shape.type)
    .map(shapeOf)
    .some((branch) => {
      if ("values" in branch.type) return branch.type.values.includes(trust(value));
      return typeof value === "boolean"
        ? branch.type.kind === "boolean"
        : typeof value !== "string" && takesNumbers(branch);
    });
}

/** The claim as a shape reads it, or nothing if to that shape it says "not set". */
export function interpret(given: Claim, shape: Shape, ignoreEmpty: boolean | undefined): Claim | undefined {
  let claim = given;
  if (claim.problem) return claim;
  if (claim.value === undefined) return undefined;
  if (claim.form === "data" && claim.value !== null && typeof claim.value !== "object") {
    const text = claim.literal("text");
    const numeral =
      shape.type.kind === "decimal" && typeof claim.value === "number" ? claim.literal("numeral") : undefined;
    if (text !== undefined && !prefersYamlType(shape, claim.value, text)) claim = claim.with(text, "text");
    else if (numeral !== undefined) claim = claim.with(numeral);
  }
  const { value, form } = claim;
  if (typeof value !== "string" || form === "code") return claim;
  // In a typed file `""` is a value, but a secret left blank is still not set.
  if (form === "data") return value === "" && (shape.isSecret || ignoreEmpty) ? undefined : claim;
  if (isBlank(value, shape, ignoreEmpty)) return undefined;
  const takesNull = shape.isNullable || (shape.isOptional && shape.type.kind !== "string");
  return takesNull && (shape.type.kind === "string" ? value : value.trim()) === "null"
    ? claim.with(null)
    : claim;
}

function decodeJson(claim: Claim, text: string): Claim | Problem {
  try {
    const document = readJson(text);
    const decoded = claim.with(document.value, "data");
    decoded.literals = { numeral: (path) => positionAt(document.positions(), path)?.literal };
    return decoded;
  } catch (error) {
    return jsonProblem(error);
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
function pieceOf(whole: Claim, key: string | number, text: string, hasCutPassword: boolean): Claim {
  const piece = whole.part(key, text, "text");
  piece.isSecret ||= hasCutPassword && maskUrls(text) === text;
  return piece;
}

function splitText(text: string, separator: string): string[] {
  const pieces = text.split(separator).map((piece) => piece.trim());
  if (separator.trim() === "") return pieces.filter((piece) => piece !== "");
  return pieces.at(-1) === "" ? pieces.slice(0, -1) : pieces;
}

const unwrapped = (claim: Claim, shape: Shape): unknown =>
  shape.isSecret && claim.value instanceof Secret ? claim.value.reveal() : claim.value;

const isText = (claim: Claim, shape: Shape): boolean => claim.form === "text" || shape.isJson;

/** Each text of a flag that was given more than once, or else the one value. */
function repeats(claim: Claim): readonly Claim[] {
  return claim.form === "text" && Array.isArray(claim.value)
    ? claim.value.map((text) => claim.with(text))
    : [claim];
}

function itemsOfOne(claim: Claim, shape: Shape): Claim[] | Problem | undefined {
  const value = unwrapped(claim, shape);
  if (Array.isArray(value) || value instanceof Set)
    return Array.from(value, (item, index) => claim.part(index, item));
  if (typeof value !== "string" || !isText(claim, shape)) return undefined;
  const text = value.trim();
  const holdsObjects = text.startsWith("{") && itemShape(shape, 0)?.structure !== "leaf";
  if (text.startsWith("[") || holdsObjects || shape.isJson) {
    const decoded = decodeJson(claim, holdsObjects ? `[${text}]` : text);
    return "code" in decoded ? decoded : itemsOfOne(decoded, { ...shape, isJson: false });
  }
  const { separator = "," } =
    "options" in shape.type ? trust<{ separator?: string }>(shape.type.options) : {};
  const hasCutPassword = cutsPassword(text, separator, maskUrls);
  return splitText(text, separator).map((item, index) => pieceOf(claim, index, item, hasCutPassword));
}

function entriesOfPairs(claim: Claim, text: string): Claim[] | Problem {
  const hasCutPassword = cutsPassword(text, ",", maskValueOfPair);
  const entries: Claim[] = [];
  const seen: Dictionary = {};
  for (const pair of splitText(text, ",")) {
    const equals = pair.indexOf("=");
    if (equals < 1)
      return { code: "json_invalid", message: "expected a JSON object or pairs such as a=1,b=2" };
    const key = pair.slice(0, equals).trim();
    if (Object.hasOwn(seen, key)) return { code: "conflict", message: "a key is given twice" };
    setOwn(seen, key, true);
    entries.push(pieceOf(claim, key, pair.slice(equals + 1).trim(), hasCutPassword));
  }
  return entries;
}

/** The problem of text for a group that is not even meant as JSON. */
export const TEXT_FOR_GROUP: Problem = {
  code: "json_invalid",
  message: "is a group of settings, so it takes a JSON object and not a single value",
};

function entriesOfOne(claim: Claim, shape: Shape): Claim[] | Problem | undefined {
  const value = unwrapped(claim, shape);
  if (isPlainObject(value) || (shape.structure !== "open" && schemaOfInstance(value))) {
    const parts = Object.entries(trust<Dictionary>(value)).map(([key, item]) => claim.part(key, item));
    const model = shape.type.kind === "object" ? shape.type.model : undefined;
    // A `before` is to be shown plain values, so under one every field is an input again.
    const isResult = !hasBefore(shape) && (claim.isResult || (model !== undefined && value instanceof model));
    for (const part of parts) part.isResult = isResult;
    return parts;
  }
  if (typeof value !== "string" || !isText(claim, shape) || shape.structure === "open") return undefined;
  if (shape.structure === "record" && !shape.isJson && !/^\s*[{[]/.test(value))
    return entriesOfPairs(claim, value);
  const decoded = decodeJson(claim, value);
  if (!("code" in decoded)) return entriesOfOne(decoded, { ...shape, isJson: false });
  return shape.isJson || /^\s*[{[]/.test(value) ? decoded : TEXT_FOR_GROUP;
}

/**
 * The claims for the parts of a list, a group or a record, each with its index or key. Gives
 * nothing if the value has no such parts, and a problem if it is text that cannot be read.
 */
export function partsOf(claim: Claim, shape: Shape): Claim[] | Problem | undefined {
  if (claim.problem) return claim.problem;
  const isList = shape.structure === "list";
  const lists: Claim[][] = [];
  for (const each of repeats(claim)) {
    const parts = isList ? itemsOfOne(each, shape) : entriesOfOne(each, shape);
    if (!Array.isArray(parts)) return parts;
    // Repeats of a list add items. Of the keys of a group or a record, the last one given wins.
    if (!isList) for (const part of parts) part.rank -= lists.length / 1024;
    lists.push(parts);
  }
  return lists.flat();
}
