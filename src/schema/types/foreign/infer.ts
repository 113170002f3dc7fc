// The types of a class that is made from another library's schema.
import type { Inline } from "../../../base/inline.js";
import type { Secret } from "../../../secrets/secret.js";
import type { Frozen, Infer, Input } from "../../core/infer.js";
import type { Schema } from "../../core/schema.js";
import type { StandardSchema } from "../../core/standard.js";

/** What a schema gives, or some fields do. */
export type OutputOf<S> = S extends StandardSchema ? Infer<S> : { [K in keyof S]: Infer<S[K]> };

/** The dotted paths through the objects in a type, eight levels down. */
export type PathsOf<T, Above extends readonly unknown[] = []> = Above["length"] extends 8
  ? never
  : T extends Record<string, unknown>
    ? string extends keyof T
      ? never
      : { [K in keyof T & string]-?: K | `${K}.${PathsOf<T[K], [...Above, K]>}` }[keyof T & string]
    : never;

type Below<Paths, K> = Paths extends `${K & string}.${infer Rest}` ? Rest : never;

type AsSecret<T> = Secret<Frozen<NonNullable<T>>> | Extract<T, null | undefined>;

/** The value under a key, with a `Secret` at each of the paths. In an input, the bare value will do too. */
type PartWith<T, K, Paths, IsInput> = K extends Paths
  ? AsSecret<T> | (IsInput extends true ? T : never)
  : [Below<Paths, K>] extends [never]
    ? T
    : T extends Record<string, unknown>
      ? { [P in keyof T]: PartWith<T[P], P, Below<Paths, K>, IsInput> }
      : T;

type InputAt<S, K> = S extends StandardSchema
  ? K extends keyof Input<S>
    ? Input<S>[K]
    : undefined
  : K extends keyof S
    ? Input<S[K]>
    : never;

/** The fields of such a class. */
export type ForeignFields<S, Paths> = Inline<{
  [K in keyof Required<OutputOf<S>>]: Schema<
    PartWith<OutputOf<S>[K & keyof OutputOf<S>], K, Paths, false>,
    PartWith<InputAt<S, K>, K, Paths, true>
  >;
}>;
