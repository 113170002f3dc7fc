// A quicker way to run an object that is parsed again and again, from inputs of one form. Values that
// plainly pass do not go through their schemas. Adding keys one by one takes most of the time that is
// left, so the result starts as a copy: of a template, or of the input, with any enumerable symbol keys.
import { type Dictionary, isObject, isPlainObject, trust } from "../../base/objects.js";
import type { ObjectType } from "../definition.js";
import { finishObject } from "../instance.js";
import { type Member, membersOf } from "../members.js";
import { FAILED, type Run, type Runner } from "../run.js";
import type { Schema } from "../schema.js";
import { runPart } from "./container.js";
import { allowsShortCut, type Passing, passes, passingOf } from "./passing.js";
import { type Layout, layoutOf } from "./warm-layout.js";

/** After this many misses in a row, the layout is dropped. */
const MAX_MISSES = 4;
/** How many inputs then go by before the next is learnt from. */
const PAUSE = 256;

/** The values of input that has the layout, with those that are pending as they were given. Else nothing. */
function copyOf(layout: Layout, input: unknown): Dictionary | undefined {
  if (!isObject(input)) return undefined;
  const { slots, template, unset } = layout;
  const values = template === undefined ? layout.copy(input) : isPlainObject(input) && layout.copy(template);
  if (values === false) return undefined;
  const source = template === undefined ? values : input;
  let count = 0;
  for (const key in source) {
    const slot = slots[count++];
    if (slot === undefined || slot.key !== key) return undefined;
    const value = source[key];
    if (slot.inner !== undefined) {
      const inner = copyOf(slot.inner, value);
      if (inner === undefined) return undefined;
      values[key] = inner;
    } else if (passes(slot.passing, value) || (slot.role === "pending" && value !== undefined)) {
      if (template !== undefined) values[key] = value;
    } else if (slot.role !== "extra") return undefined;
  }
  // A key that is not enumerable is in no layout, and yet a field is read from it.
  for (let at = 0; at < unset.length; at++)
    if (input[trust<string>(unset[at])] !== undefined) return undefined;
  return count === slots.length ? values : undefined;
}

function complete(schema: Schema, layout: Layout, values: Dictionary, run: Run): unknown {
  let isValid = true;
  run.data = values;
  run.fieldsSet += layout.given;
  for (const member of layout.pending) {
    const value = runPart(member.schema, member.key, values[member.key], run);
    if (value === FAILED) isValid = false;
    else if (value === undefined) delete values[member.key];
    else values[member.key] = value;
  }
  if (!isValid) return FAILED;
  return layout.needsFinish
    ? finishObject(schema, values, layout.unset.length > 0 ? layout.unset : undefined, run)
    : values;
}

interface Field {
  key: string;
  schema: Schema;
  passing: Passing;
  /** Its default, if that is a constant that passes as it is. */
  fallback: unknown;
}

function fieldOf(member: Member): Field {
  const { key, schema } = member;
  const passing = passingOf(member);
  const { default: fallback } = schema.modifiers;
  const value = fallback?.isComputed === false ? fallback.get() : undefined;
  return { key, schema, passing, fallback: passes(passing, value) ? value : undefined };
}

/** Builds the result key by key, from input of any form. */
function runEach(schema: Schema, fields: readonly Field[], input: Dictionary, run: Run): unknown {
  const values: Dictionary = {};
  let unset: string[] | undefined;
  let isValid = true;
  run.data = values;
  for (const field of fields) {
    const given = input[field.key];
    const known = given === undefined ? field.fallback : passes(field.passing, given) ? given : undefined;
    const value = known ?? runPart(field.schema, field.key, given, run);
    if (value === FAILED) isValid = false;
    else if (value !== undefined) values[field.key] = value;
    if (given !== undefined) continue;
    if (unset) unset.push(field.key);
    else unset = [field.key];
  }
  run.fieldsSet += fields.length - (unset?.length ?? 0);
  return isValid ? finishObject(schema, values, unset, run) : FAILED;
}

/**
 * The quick runner for an object's schema, if its fields allow one. It gives `undefined`, having done
 * nothing, for input that is for the `ordinary` runner, whose `quick` it keeps up to date.
 */
export function warmUp(schema: Schema, ordinary: Runner): Runner | undefined {
  const type = trust<ObjectType>(schema.type);
  if (!allowsShortCut(type)) return undefined;
  const fields = membersOf(type).map(fieldOf);
  const ignoresExtras = (type.options.extra ?? "ignore") === "ignore";
  let layout: Layout | undefined;
  let misses = 0;
  let pause = 0;
  const attempt = (input: unknown): Dictionary | undefined => {
    const values = layout && copyOf(layout, input);
    if (values !== undefined) misses = 0;
    return values;
  };
  const use = (next: Layout | undefined): void => {
    layout = next;
    misses = 0;
    pause = PAUSE;
    ordinary.quick = next?.isComplete ? attempt : undefined;
  };
  return (input, run) => {
    if (layout === undefined && pause-- === 0) use(layoutOf(type, input));
    const values = attempt(input);
    if (layout && values) return complete(schema, layout, values, run);
    if (layout && ++misses === MAX_MISSES) use(undefined);
    return ignoresExtras && isPlainObject(input) ? runEach(schema, fields, input, run) : undefined;
  };
}
