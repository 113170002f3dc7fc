// A quicker way to run an object that is parsed again and again. Values that plainly pass do not go
// through their schemas. Adding keys one by one takes most of the time that is left, so an input with
// just the fields, in their order, is copied whole, along with any enumerable symbol keys that it has.
import { type Dictionary, isPlainObject, trust } from "../../base/objects.js";
import type { ObjectType } from "../definition.js";
import { childrenOf } from "../inspect.js";
import { finishObject } from "../instance.js";
import { type Member, membersOf } from "../members.js";
import { FAILED, type Run } from "../run.js";
import type { Schema } from "../schema.js";
import { runPart } from "./container.js";

/** Gives `undefined`, having done nothing, if the input is for the ordinary runner. */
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

function isPlain({ schema, isPlain }: Member): boolean {
  return isPlain && !seesSiblings(schema);
}

/** A bit for each field whose schema must still run, or -1 unless the input has just the fields, in order. */
function pendingFields(slots: readonly Slot[], input: Dictionary): number {
  let count = 0;
  let pending = 0;
  for (const key in input) {
    const slot = slots[count];
    // biome-ignore lint/suspicious/noPrototypeBuiltins: inside for-in, V8 makes this form free
    if (slot === undefined || key !== slot.key || !Object.prototype.hasOwnProperty.call(input, key))
      return -1;
    const value = input[key];
    if (value === undefined) return -1;
    if (!passes(slot, value)) pending |= 1 << count;
    count++;
  }
  return count === slots.length ? pending : -1;
}

/** Validates the pending fields of a copy of the input, in place. Says whether all are valid. */
function runPending(slots: readonly Slot[], pending: number, values: Dictionary, run: Run): boolean {
  let isValid = true;
  for (let index = 0; pending >> index !== 0; index++) {
    const slot = slots[index];
    if (((pending >> index) & 1) === 0 || slot === undefined) continue;
    const value = runPart(slot.schema, slot.key, values[slot.key], run);
    if (value === FAILED) isValid = false;
    else values[slot.key] = value;
  }
  run.fieldsSet += slots.length;
  return isValid;
}

/** Builds the result key by key, from input whose fields are in any order, absent, or among other keys. */
function runEach(schema: Schema, slots: readonly Slot[], input: Dictionary, run: Run): unknown {
  const values: Dictionary = {};
  let unset: string[] | undefined;
  let isValid = true;
  for (const slot of slots) {
    const given = input[slot.key];
    const value = passes(slot, given) ? given : runPart(slot.schema, slot.key, given, run);
    if (value === FAILED) isValid = false;
    else if (value !== undefined) values[slot.key] = value;
    if (given !== undefined) continue;
    unset ??= [];
    unset.push(slot.key);
  }
  run.fieldsSet += slots.length - (unset?.length ?? 0);
  return isValid ? finishObject(schema, values, unset, run) : FAILED;
}

/** The quick runner for an object's schema, if its fields allow one. */
export function warmRunnerFor(schema: Schema): WarmRunner | undefined {
  const type = trust<ObjectType>(schema.type);
  const { before, check, extra = "ignore", mutable } = type.options;
  const members = membersOf(type);
  if (before || !members.every(isPlain)) return undefined;
  const slots = members.map(slotOf);
  const copy = trust<(typeof COPIERS)[number]>(COPIERS[turns++ % COPIERS.length]);
  const isFinished = !type.model && !mutable && !check;
  return (input, run) => {
    if (!isPlainObject(input)) return undefined;
    const pending = slots.length > MAX_FIELDS ? -1 : pendingFields(slots, input);
    if (pending < 0) return extra === "ignore" ? runEach(schema, slots, input, run) : undefined;
    const values = copy(input);
    if (!runPending(slots, pending, values, run)) return FAILED;
    return isFinished ? values : finishObject(schema, values, undefined, run);
  };
}
