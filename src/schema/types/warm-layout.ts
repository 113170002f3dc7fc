// What the quick runner of an object learns from one input: its keys, and which of its values pass as they are.
import { type Dictionary, isPlainObject } from "../../base/objects.js";
import { hasStep } from "../absence.js";
import type { ObjectType } from "../definition.js";
import { type Member, membersOf } from "../members.js";
import { type Copier, nextCopier } from "./copiers.js";
import { allowsShortCut, type Passing, passes, passingOf } from "./passing.js";

/** One key of an input. */
export interface Slot {
  key: string;
  /** `"plain"`: the value must pass as it is. `"pending"`: its schema runs. `"extra"`: it is no field. */
  role: "plain" | "pending" | "extra";
  /** For a plain object in which every value must pass as it is. */
  inner: Layout | undefined;
  passing: Passing;
}

/** The form that an input has had, and that the next is likely to have too. */
export interface Layout {
  slots: readonly Slot[];
  copy: Copier;
  /** The keys of the result, if they are not just those of the input. */
  template: Dictionary | undefined;
  /** The fields that the input lacks. */
  unset: readonly string[];
  /** The fields whose schema must run, in the schema's order. */
  pending: readonly Member[];
  /** Whether a copy of the values is all there is to the result. */
  isComplete: boolean;
  /** Whether the result is more than its values: an instance, or an object that is checked or mutable. */
  needsFinish: boolean;
  /** How many fields the input has, with those of the `inner` objects. */
  given: number;
}

function slotOf(key: string, member: Member | undefined, value: unknown): Slot {
  const type = member?.schema.type;
  const layout = type?.kind === "object" ? layoutOf(type, value) : undefined;
  const inner = layout?.isComplete ? layout : undefined;
  const passing = passingOf(member);
  const role = inner || passes(passing, value) ? "plain" : "pending";
  return { key, role: member ? role : "extra", inner, passing };
}

const copiers = new WeakMap<ObjectType, Copier | undefined>();

/** The copier of an object, if its fields allow a quick runner. */
function copierOf(type: ObjectType): Copier | undefined {
  if (!copiers.has(type)) copiers.set(type, allowsShortCut(type) ? nextCopier() : undefined);
  return copiers.get(type);
}

/** The layout of an input, if the quick runner can take such inputs. */
export function layoutOf(type: ObjectType, input: unknown): Layout | undefined {
  const copy = copierOf(type);
  if (!copy || !isPlainObject(input)) return undefined;
  const { check, extra = "ignore", mutable } = type.options;
  const members = membersOf(type);
  const byKey = new Map(members.map((member) => [member.key, member]));
  const slots = Object.keys(input).map((key) => slotOf(key, byKey.get(key), input[key]));
  if (extra !== "ignore" && slots.some(({ role }) => role === "extra")) return undefined;
  const roles = new Map(slots.map(({ key, role }) => [key, role]));
  const kept = members.filter(
    ({ key, schema }) => roles.has(key) || schema.modifiers.default || !hasStep(schema, "optional"),
  );
  const pending = kept.filter(({ key }) => roles.get(key) !== "plain");
  // A plain object would need a note of its defaults, which V8 is slow to add to a copy.
  if (!type.model && kept.some(({ key }) => !roles.has(key))) return undefined;
  const needsFinish = Boolean(type.model || mutable || check);
  const hasResultKeys = kept.length === slots.length && kept.every(({ key }, at) => key === slots[at]?.key);
  const unset = members.map(({ key }) => key).filter((key) => !roles.has(key));
  return {
    slots,
    copy,
    template: hasResultKeys ? undefined : Object.fromEntries(kept.map(({ key }) => [key, undefined])),
    unset,
    pending,
    isComplete: !needsFinish && pending.length === 0,
    needsFinish,
    given: slots.reduce((count, { inner }) => count + (inner?.given ?? 0), members.length - unset.length),
  };
}
