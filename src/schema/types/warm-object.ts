// A quicker way to run an object that is parsed again and again, for input that has just its
// fields, in their order. Adding keys one by one is what takes the time, so it copies the input whole,
// and so keeps any enumerable symbol keys that the input has.
import { type Dictionary, isPlainObject, trust } from "../../base/objects.js";
import type { ObjectType } from "../definition.js";
import { childrenOf } from "../inspect.js";
import { finishObject } from "../instance.js";
import { type Member, membersOf } from "../members.js";
import { FAILED, type Run } from "../run.js";
import type { Schema } from "../schema.js";
import { runPart } from "./container.js";

/** Gives `undefined`, having done nothing, if the input does not have just the fields in their order. */
export type WarmRunner = (input: unknown, run: Run) => unknown;

/** A field, with the values that are known to pass unchanged, so that its schema need not run. */
interface Slot {
  key: string;
  schema: Schema;
  takesBooleans: boolean;
  takesFractions: boolean;
  /** The numbers, and the lengths of strings, that pass. With `min` above `max`, none do. */
  min: number;
  max: number;
  minLength: number;
  maxLength: number;
  choices: readonly unknown[] | undefined;
}

/** Which fields still need their schema run is kept in the bits of one number. */
const MAX_FIELDS = 30;

// V8 copies an object quickly only at a place in the code that has seen at most four layouts, so
// schemas take turns among several such places. When all are full, copying is merely as slow as before.
const COPIERS: readonly ((input: Dictionary) => Dictionary)[] = [
  (input) => ({ ...input }),
  (input) => ({ ...input }),
  (input) => ({ ...input }),
  (input) => ({ ...input }),
  (input) => ({ ...input }),
  (input) => ({ ...input }),
  (input) => ({ ...input }),
  (input) => ({ ...input }),
];
let turns = 0;

function slotOf({ key, schema, owner }: Member): Slot {
  const { type } = schema;
  const hasOnly = (...names: string[]): boolean =>
    "options" in type && Object.keys(type.options).every((name) => names.includes(name));
  const isNumber = type.kind === "int" || type.kind === "port" || type.kind === "number";
  const numbers = isNumber && hasOnly("min", "max") ? type.options : { min: 1, max: 0 };
  const isString = type.kind === "string" && !owner.options.strings && hasOnly("minLength", "maxLength");
  const lengths = isString ? type.options : { minLength: 1, maxLength: 0 };
  return {
    key,
    schema,
    takesBooleans: type.kind === "boolean",
    takesFractions: type.kind === "number",
    min: Math.max(numbers.min ?? -Infinity, Number.MIN_SAFE_INTEGER),
    max: Math.min(numbers.max ?? Infinity, Number.MAX_SAFE_INTEGER),
    // A code point takes one or two places in a string.
    minLength: 2 * (lengths.minLength ?? 0) - 1,
    maxLength: lengths.maxLength ?? 2 ** 30 - 1,
    choices: "values" in type ? type.values : undefined,
  };
}

function passes(slot: Slot, value: unknown): boolean {
  if (slot.choices) return slot.choices.includes(value);
  if (typeof value === "string") return value.length >= slot.minLength && value.length <= slot.maxLength;
  if (typeof value !== "number") return slot.takesBooleans && typeof value === "boolean";
  // -0 is left to the schema, which makes it 0.
  return (
    value >= slot.min &&
    value <= slot.max &&
    (slot.takesFractions || (Number.isInteger(value) && !Object.is(value, -0)))
  );
}

/** Whether a validator could be shown this field's siblings, which here are not yet all valid. */
function seesSiblings({ type, modifiers }: Schema): boolean {
  if (modifiers.steps?.some((step) => "fn" in step) || type.kind === "custom" || type.kind === "lazy")
    return true;
  return type.kind !== "object" && childrenOf(type).some(seesSiblings);
}

function isPlain({ schema, aliases, isInherited }: Member): boolean {
  return aliases.length === 0 && !isInherited && !schema.modifiers.meta?.deprecated && !seesSiblings(schema);
}

/** The quick runner for an object's schema, if its fields allow one. */
export function warmRunnerFor(schema: Schema): WarmRunner | undefined {
  const type = trust<ObjectType>(schema.type);
  const members = membersOf(type);
  if (type.options.before || members.length > MAX_FIELDS || !members.every(isPlain)) return undefined;
  const slots = members.map(slotOf);
  const copy = trust<(typeof COPIERS)[number]>(COPIERS[turns++ % COPIERS.length]);
  const isFinished = !type.model && !type.options.mutable && !type.options.check;
  return (input, run) => {
    if (!isPlainObject(input)) return undefined;
    let count = 0;
    let pending = 0;
    for (const key in input) {
      const slot = slots[count];
      // biome-ignore lint/suspicious/noPrototypeBuiltins: inside for-in, V8 makes this form free
      if (slot === undefined || key !== slot.key || !Object.prototype.hasOwnProperty.call(input, key))
        return undefined;
      const value = input[key];
      if (value === undefined) return undefined;
      if (!passes(slot, value)) pending |= 1 << count;
      count++;
    }
    if (count !== slots.length) return undefined;
    const values = copy(input);
    let isValid = true;
    for (let index = 0; pending !== 0; index++, pending >>= 1) {
      const slot = slots[index];
      if ((pending & 1) === 0 || slot === undefined) continue;
      const value = runPart(slot.schema, slot.key, values[slot.key], run);
      if (value === FAILED) isValid = false;
      else values[slot.key] = value;
    }
    run.fieldsSet += count;
    if (!isValid) return FAILED;
    return isFinished ? values : finishObject(schema, values, undefined, run);
  };
}
