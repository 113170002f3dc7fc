// Tables over all kinds of type. A new kind is a compile error in each of them until it is listed.
import type { Type } from "../schema/core/definition.js";

/** The name of a kind of type, such as `"int"`. */
export type Kind = Type["kind"];

/** The type of one kind, or of several. */
export type TypeOf<K extends Kind> = { [Each in Kind]: Type & { kind: Each } }[K];

/** A function for each kind, which is passed a type of that kind. */
export type ByKind<Result, Args extends unknown[] = [], Kinds extends Kind = Kind> = {
  readonly [K in Kinds]: (type: TypeOf<K>, ...args: Args) => Result;
};

/** What a table says of a type. */
export function byKind<Result, Args extends unknown[], Kinds extends Kind, K extends Kinds>(
  table: ByKind<Result, Args, Kinds>,
  type: TypeOf<K> & { kind: K },
  ...args: Args
): Result {
  return table[type.kind](type, ...args);
}
