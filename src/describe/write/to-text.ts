// The way back from data to the text of a variable or a flag that gives it.
import { isObject } from "../../base/objects.js";
import { childrenOf } from "../../schema/core/inspect.js";
import type { Schema } from "../../schema/core/schema.js";
import { seesRawInput } from "../../settings/plan/one-way.js";
import { itemShape, type Shape, separatorOf, shapeOf } from "../../settings/plan/shape.js";
import { toData, type Writing } from "./to-data.js";
import { gives } from "./undo.js";

/** How text is written. */
export interface TextStyle {
  /** Writes a list as `a,b` where that reads back as the same items. Otherwise lists are JSON. */
  joinsLists?: boolean | undefined;
}

function hasStringBranch({ type }: Shape): boolean {
  const isString = (branch: Shape): boolean => branch.type.kind === "string" || hasStringBranch(branch);
  return type.kind === "union" && childrenOf(type).map(shapeOf).some(isString);
}

function scalarText(data: unknown, shape: Shape): string | undefined {
  if (typeof data === "string") {
    const isUnset = data.trim() === "" && !shape.takesBlank;
    return isUnset || (data === "null" && shape.takesNull) ? undefined : data;
  }
  if (data === null && shape.takesNull) return "null";
  // To these, any text is a string.
  if (!shape.isJson && (shape.structure === "open" || hasStringBranch(shape))) return undefined;
  return Object.is(data, -0) ? "-0" : String(data);
}

/** `a,b`, if that reads back as the same items. */
function joinedText(items: readonly unknown[], shape: Shape): string | undefined {
  const separator = separatorOf(shape);
  const texts = items.map((item, index) => {
    const part = itemShape(shape, index);
    // Another library would take the text of an item of no known type as a string.
    const hasText = part?.keepsYamlType ? typeof item === "string" : !isObject(item);
    return part && hasText ? scalarText(item, part) : undefined;
  });
  const joined = texts.join(separator);
  const pieces = joined.split(separator).map((piece) => piece.trim());
  const isSame = pieces.length === texts.length && pieces.every((piece, at) => piece && piece === texts[at]);
  return isSame && !/^[[{]/.test(joined) ? joined : undefined;
}

/** The text for some data, as far as the types alone can tell. */
function textOf(data: unknown, shape: Shape, { joinsLists }: TextStyle): string | undefined {
  if (data === undefined) return undefined;
  if (!isObject(data)) return scalarText(data, shape);
  if (shape.isJson) return JSON.stringify(data);
  if (shape.structure === "open" || shape.type.kind === "bytes" || shape.type.kind === "instanceOf")
    return undefined;
  const mayJoin = joinsLists && shape.structure === "list" && Array.isArray(data);
  return (mayJoin ? joinedText(data, shape) : undefined) ?? JSON.stringify(data);
}

/**
 * A value as text for people to read and copy. Gives nothing where no text stands for it: `""` for a
 * secret, `"null"` for a nullable string, a number for `t.unknown`. It runs no validator.
 */
export function toText(value: unknown, schema: Schema, writing: Writing = {}): string | undefined {
  return textOf(toData(value, schema, writing), shapeOf(schema), { joinsLists: true });
}

/** Whether a union reads text as this data. Another branch may take it first, as a boolean does `"1"`. */
function unionReads({ schema }: Shape, text: string, data: unknown): boolean {
  const meant = schema.safeParse(data, { strict: false });
  return !/^\s*(?:[[{]|null\s*$)/.test(text) && meant.ok && gives(schema, text, meant.value);
}

/** The text that is sure to be read as this data, if there is one and a process can be passed it. */
export function inputText(data: unknown, shape: Shape, style: TextStyle = {}): string | undefined {
  if (data === null) return shape.takesNull ? "null" : undefined;
  if (typeof data !== "string" && seesRawInput(shape)) return undefined;
  const text = textOf(data, shape, style);
  if (text === undefined) return undefined;
  // JSON escapes what a process cannot be passed.
  if (/[\0\p{Surrogate}]/u.test(text)) return isObject(data) ? JSON.stringify(data) : undefined;
  return shape.structure !== "union" || isObject(data) || unionReads(shape, text, data) ? text : undefined;
}
