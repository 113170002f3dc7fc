// Another library's result may not be valid as its input, so `copy` lays its changes over the input instead.
import { type Dictionary, getOwn, isPlainObject, setOwn } from "../../../base/objects.js";
import { noteOn } from "../../core/notes.js";
import { hasParts } from "../../secrecy/secrets-in.js";
import { partOf, variantOf } from "./prepare.js";
import { hasTransform, OPAQUE, type Sketch } from "./sketch.js";

function overlay(declared: Sketch, input: unknown, result: unknown, change: unknown): unknown {
  const sketch = (declared.tag && variantOf(declared, input)) || declared;
  const newTag = declared.tag && getOwn(change, declared.tag);
  const keepsVariant = !declared.tag || newTag === undefined || variantOf(declared, change) === sketch;
  if (!sketch.fields || !keepsVariant || !isPlainObject(change)) return change;
  const laid: Dictionary = {};
  for (const key of new Set([sketch.fields, Object(input), change].flatMap(Object.keys))) {
    const field = partOf(sketch, key) ?? OPAQUE;
    // A default stays as it came out, since it may be random.
    const kept = sketch.isReshaped || hasTransform(field) ? getOwn(input, key) : getOwn(result, key);
    const isGroup = isPlainObject(kept) && field.fields !== undefined;
    const given = Object.hasOwn(change, key) ? change[key] : isGroup ? {} : kept;
    const value = overlay(field, kept, sketch.isReshaped ? kept : getOwn(result, key), given);
    if (value !== undefined) setOwn(laid, key, value);
  }
  return laid;
}

/** Lets `copy` find the input that gives a result with some changes. */
export function rememberInput(result: unknown, sketch: Sketch, input: unknown): void {
  if (hasParts(result) && (sketch.fields || sketch.tag))
    noteOn(result).inputWith = (change) => overlay(sketch, input, result, change);
}
