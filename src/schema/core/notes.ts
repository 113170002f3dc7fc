import type { Key } from "../../base/objects.js";

/** What the library remembers about an object that it made. */
export interface Notes {
  /** The fields that no input set. */
  unset?: readonly string[] | undefined;
  /** The keys whose values are secret although they are no `Secret`. */
  concealed?: Set<Key> | undefined;
  /** Its keys were read out of a secret, so it is masked as a whole. */
  hasSecretKeys?: boolean;
  /** Its fields can be assigned. */
  isMutable?: boolean;
  /** Set on settings, and so on their copies. */
  isDeeplyFrozen?: boolean;
  /** For another library's result: the input that would give it with some changes. */
  inputWith?: (change: unknown) => unknown;
  /** For loaded settings: how they came about. */
  provenance?: unknown;
}

/** The method by which an instance of a model makes another from valid fields. */
export const REBUILD: unique symbol = Symbol("rebuild");

/** A constructor that returns its argument makes a subclass add its private fields to that object. */
class Adopter {
  constructor(target: object) {
    // biome-ignore lint/correctness/noConstructorReturn: see above
    return target;
  }
}

// A private field is as invisible as an entry in a WeakMap, and several times quicker to add.
class Noted extends Adopter {
  #notes: Notes = {};

  static read(target: object): Notes | undefined {
    return #notes in target ? target.#notes : undefined;
  }
}

const lateNotes = new WeakMap<object, Notes>();

/** The notes on an object, if it has any. */
export function notesOf(target: object): Notes | undefined {
  return Noted.read(target) ?? lateNotes.get(target);
}

/** The notes on an object, to add to. */
export function noteOn(target: object): Notes {
  const known =
    Noted.read(target) ??
    (Object.isExtensible(target) ? Noted.read(new Noted(target)) : lateNotes.get(target));
  if (known) return known;
  const notes: Notes = {};
  lateNotes.set(target, notes);
  return notes;
}

/** Gives a stand-in, such as the proxy of `lazy()`, the notes of whichever object it stands for just then. */
export function forwardNotes(standIn: object, current: () => object): void {
  lateNotes.set(standIn, new Proxy({}, { get: (_, key) => Reflect.get(noteOn(current()), key) }));
}
