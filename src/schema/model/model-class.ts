// The types of the classes that `Model` returns.

import type { Inline } from "../../base/inline.js";
import type { ModelOptions } from "../core/definition.js";
import type {
  Defaulted,
  Extended,
  FieldRules,
  Fields,
  Frozen,
  Infer,
  Input,
  InputsOf,
} from "../core/infer.js";
import type { ParseOptions } from "../core/run.js";
import type { Schema } from "../core/schema.js";
import type { StandardSchema } from "../core/standard.js";
import type { Result } from "../errors/errors.js";

/** Any class, for statics that give an instance of the subclass they are called on. */
export type AnyClass = Inline<abstract new (...args: never[]) => object>;

/**
 * The fields of an instance. Only those of a mutable model can be assigned. No key depends on its
 * field's type, or a class with a generic or recursive field could not be extended.
 */
export type InstanceOf<F, Mutable extends boolean = false> = Inline<
  [Mutable] extends [true]
    ? { -readonly [K in keyof F]: Frozen<Infer<F[K]>> }
    : { readonly [K in keyof F]: Frozen<Infer<F[K]>> }
>;

/** The fields that `Added` gives a type that the parent's instances do not allow. */
type Retyped<Parent, Added> = {
  [K in keyof Parent & keyof Added]: [Frozen<Infer<Added[K]>>] extends [Parent[K]] ? never : K;
}[keyof Parent & keyof Added];

/** What an extended class keeps of its parent's instances. `Omit` makes methods properties, so it is a last resort. */
export type Inherited<Parent, Added> = Inline<
  [Retyped<Parent, Added>] extends [never] ? Parent : Omit<Parent, Retyped<Parent, Added>>
>;

/** What `extra: "allow"` adds to an instance. */
export type Extras<Extra> = Inline<[Extra] extends ["allow"] ? { readonly [key: string]: unknown } : unknown>;

/** The fields as `partial` leaves them. */
export type Optionals<F> = Inline<{
  [K in keyof F]: Schema<Infer<F[K]> | undefined, Input<F[K]> | undefined>;
}>;

/** The statics that `Model` and `Settings` classes share. */
export interface ModelStatics<F> {
  /** The Standard Schema interface, by which other libraries use this class. */
  readonly "~standard": StandardSchema<InstanceOf<F>, InputsOf<F>>["~standard"];
  /** The schema of each field, by name. */
  readonly fields: { readonly [K in keyof F]: Schema<Infer<F[K]>, Input<F[K]>> };
  /** Gives an instance, or throws a `ValidationError` that lists every problem. */
  parse<Self extends AnyClass>(this: Self, value: unknown, options?: ParseOptions): InstanceType<Self>;
  /** As `parse`, but gives `{ ok: true, value }` or `{ ok: false, error }`. */
  safeParse<Self extends AnyClass>(
    this: Self,
    value: unknown,
    options?: ParseOptions,
  ): Result<InstanceType<Self>>;
  /** As `parse`, from JSON text. */
  parseJson<Self extends AnyClass>(
    this: Self,
    text: string | Uint8Array,
    options?: ParseOptions,
  ): InstanceType<Self>;
}

/** The input can be left out if every field can. */
type ConstructorArguments<In> = Record<never, never> extends In ? [input?: In] : [input: In];

/** A class made by `Model`, to be extended with getters and methods. */
export interface ModelClass<F, Base = unknown, Mutable extends boolean = false> extends ModelStatics<F> {
  /** Validates the input, as `parse` does. Fields may go by their names even if they have aliases. */
  new (...input: ConstructorArguments<InputsOf<F>>): InstanceOf<F, Mutable> & Base;
  /** A subclass with more fields. It inherits the fields, options and methods. */
  extend<
    Self extends AnyClass,
    Added extends Fields,
    StillMutable extends boolean = Mutable,
    Extra extends ModelOptions["extra"] = undefined,
    Defaults = unknown,
  >(
    this: Self,
    fields: Added,
    options?: ModelOptions<InstanceOf<Extended<F, Added>> & Inherited<InstanceType<Self>, Added>> & {
      mutable?: StillMutable;
      extra?: Extra;
    } & FieldRules<Extended<F, Added>, InstanceOf<Extended<F, Added>>, Defaults>,
  ): ModelClass<
    Defaulted<Extended<F, Added>, Defaults>,
    Inherited<InstanceType<Self>, Added> & Extras<Extra>,
    StillMutable
  >;
  /** A model with only the named fields. It has neither the methods nor the rule across fields. */
  pick<K extends keyof F & string>(
    ...names: readonly (K | readonly K[])[]
  ): ModelClass<Pick<F, K>, unknown, Mutable>;
  /** A model without the named fields. It has neither the methods nor the rule across fields. */
  omit<K extends keyof F & string>(
    ...names: readonly (K | readonly K[])[]
  ): ModelClass<Omit<F, K>, unknown, Mutable>;
  /** A model whose fields are all optional and have no defaults, as for an update. */
  partial(): ModelClass<Optionals<F>, unknown, Mutable>;
}
