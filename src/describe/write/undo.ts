// Finds the data that loads as a value, also where a validator has made something else of its input.
import { getOwn, isObject, type Key, keysOf } from "../../base/objects.js";
import { resolvePath } from "../../base/paths.js";
import { builtin } from "../../base/platform.js";
import { branchOf } from "../../schema/core/branch.js";
import { coreOf, partSchema } from "../../schema/core/inspect.js";
import type { Schema } from "../../schema/core/schema.js";
import { ValidationError } from "../../schema/errors/errors.js";
import { fingerprint } from "../../secrets/secret.js";
import type { Merged } from "../../settings/merge/merged.js";
import { holdsOneWay, isOneWay } from "../../settings/plan/one-way.js";
import { isForeignCollection, itemShape, type Shape, shapeOf } from "../../settings/plan/shape.js";
import { toData } from "./to-data.js";

/** Who is writing, for errors: `toArgs` writes each value as `"an argument"`. */
export interface Purpose {
  caller: string;
  form: string;
}

/** A value in loaded settings. */
export interface LoadedValue {
  path: readonly Key[];
  value: unknown;
  shape: Shape;
  /** What the sources said of it. There is nothing for a default, or if the settings were not loaded. */
  node: Merged | undefined;
  purpose: Purpose;
}

/** The error for a value that no input would give. */
export function unwritable({ path, purpose }: LoadedValue, reason: string): ValidationError {
  const message = `cannot be written as ${purpose.form}: ${reason}`;
  return new ValidationError([{ code: "value_error", path: [...path], message }], purpose.caller);
}

/** Whether a schema makes the value of an input. */
export function gives(schema: Schema, input: unknown, value: unknown): boolean {
  const result = schema.safeParse(input, { byName: true, strict: false });
  return result.ok && fingerprint(result.value) === fingerprint(value);
}

/** The value of one field, key or item. */
export function partOf({ path, value, node, purpose }: LoadedValue, key: Key, shape: Shape): LoadedValue {
  return { path: [...path, key], value: getOwn(value, key), shape, node: node?.part(key), purpose };
}

/** The shape of the variant that a value of a tagged union belongs to. Any other shape stays as it is. */
export function variantOf(shape: Shape, value: unknown): Shape {
  const variant = shape.structure === "tagged" ? branchOf(coreOf(shape.schema), value) : undefined;
  return variant ? variantOf(shapeOf(variant), value) : shape;
}

function inputOf({ input, candidates }: Merged, { type }: Shape): unknown {
  const file = candidates[0]?.from.layer.file;
  const isRelativeToFile =
    type.kind === "path" && typeof input === "string" && file !== undefined && !/^~(?:$|[\\/])/.test(input);
  return isRelativeToFile ? resolvePath(input, builtin("path").dirname(file)) : input;
}

/** What the sources gave, or else the value itself if it passes unchanged. Nothing, if it is the default. */
function originalInput(loaded: LoadedValue): unknown {
  const { value, shape, node } = loaded;
  const { schema } = shape;
  const input = node && toData(inputOf(node, shape), schema, { reveal: true, isInput: true });
  if (input !== undefined && shape.type.kind !== "instanceOf") return input;
  if (gives(schema, undefined, value)) return undefined;
  const data = toData(value, schema, { reveal: true });
  if (gives(schema, data, value)) return data;
  throw unwritable(loaded, "it is not known what input gives its value");
}

/** JSON data that loads as a value, with secrets revealed. Nothing, if only leaving it out does. */
export function undo(loaded: LoadedValue): unknown {
  const { value, node } = loaded;
  if (isForeignCollection(loaded.shape) && !node?.resolved().parts) return originalInput(loaded);
  if (!holdsOneWay(loaded.shape)) return toData(value, loaded.shape.schema, { reveal: true });
  const shape = isOneWay(loaded.shape) ? loaded.shape : variantOf(loaded.shape, value);
  const { type } = shape;
  if (isOneWay(shape) || shape.isSecret || !isObject(value) || !node) return originalInput(loaded);
  const part = (key: Key, inner: Schema | undefined): unknown =>
    inner ? undo(partOf(loaded, key, shapeOf(inner))) : toData(value[key], undefined, { reveal: true });
  if (Array.isArray(value) && shape.structure === "list")
    return value.map((_, index) => part(index, itemShape(shape, index)?.schema));
  if (type.kind !== "object" && (type.kind !== "record" || type.keys)) return originalInput(loaded);
  return Object.fromEntries(keysOf(value).map((key) => [key, part(key, partSchema(type, key))]));
}
