import type { StandardSchema } from "./standard.js";

/** What can stand as a field: a schema, a `Model` class or any Standard Schema. */
export type Field = StandardSchema;

/** A model's fields by name. */
export type Fields = { readonly [name: string]: Field };

/** The type that a schema or class gives. */
export type Infer<F> = F extends abstract new (
  ...args: never[]
) => infer Instance
  ? Instance
  : F extends StandardSchema
    ? NonNullable<F["~standard"]["types"]>["output"]
    : never;

/** The type that a schema or class is meant to be given in code. */
export type Input<F> = F extends StandardSchema ? NonNullable<F["~standard"]["types"]>["input"] : never;

/** Spells an object type out, so that a hover shows its properties and not how it was built. */
export type Flatten<T> = { [K in keyof T]: T[K] } & {};

type OptionalKeys<T> = {
  [K in keyof T]: unknown extends T[K] ? never : undefined extends T[K] ? K : never;
}[keyof T];

type WithOptionals<T, Optional extends keyof T = OptionalKeys<T>> = Flatten<
  { [K in keyof T as K extends Optional ? never : K]: T[K] } & {
    [K in keyof T as K extends Optional ? K : never]?: T[K];
  }
>;

/** The object that fields give. */
export type ValuesOf<F> = WithOptionals<{ -readonly [K in keyof F]: Infer<F[K]> }>;

/** The object that fields take. */
export type InputsOf<F> = WithOptionals<{ -readonly [K in keyof F]: Input<F[K]> }>;

/** Read-only at every depth. Instances of classes keep their own types. */
export type Frozen<T> = T extends readonly unknown[] | Record<string, unknown>
  ? { readonly [K in keyof T]: Frozen<T[K]> }
  : T extends Set<infer Item>
    ? ReadonlySet<Frozen<Item>>
    : T;

type Lookup<Out, K> = Out extends unknown ? (K extends keyof Out ? Out[K] : never) : never;

/** An input with every key of every group optional. `null` unsets an optional field. */
export type Patch<In, Out> =
  In extends Record<string, unknown>
    ? {
        readonly [K in keyof In]?:
          | Patch<In[K], Lookup<Out, K>>
          | (undefined extends Lookup<Out, K> ? null : never)
          | undefined;
      }
    : In;

/** The fields of `Base`, with those of `Added` added or put in their place. */
export type Extended<Base, Added> = Flatten<Omit<Base, keyof Added> & Added>;
