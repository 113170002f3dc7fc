// The types of the classes that `Model` returns.
import type { ModelOptions } from "./definition.js";
import type { Result } from "./errors.js";
import type { Extended, Fields, Frozen, Infer, Input, InputsOf, ValuesOf } from "./infer.js";
import type { ParseOptions } from "./run.js";
import type { Schema } from "./schema.js";
import type { StandardProps } from "./standard.js";

/** Any class, for statics that give an instance of the subclass they are called on. */
export type AnyClass = abstract new (...args: never[]) => object;

/** The fields of an instance. Only those of a mutable model can be assigned. */
export type InstanceOf<F, Mutable extends boolean = false> = [Mutable] extends [true]
  ? { [K in keyof ValuesOf<F>]: Frozen<ValuesOf<F>[K]> }
  : { readonly [K in keyof ValuesOf<F>]: Frozen<ValuesOf<F>[K]> };

/** What an extended class keeps of its parent's instances: all but the fields that are replaced. */
export type Inherited<Parent, Added> = [keyof Parent & keyof Added] extends [never]
  ? Parent
  : Omit<Parent, keyof Added>;

/** What `extra: "allow"` adds to an instance. */
export type Extras<Extra> = [Extra] extends ["allow"] ? { readonly [key: string]: unknown } : unknown;

/** The statics that `Model` and `Settings` classes share. */
export interface ModelStatics<F> {
  /** The schema of each field, by name. */
  readonly fields: { readonly [K in keyof F]: Schema<Infer<F[K]>, Input<F[K]>> };
  /** The Standard Schema interface, by which other libraries use this class. */
  readonly "~standard": StandardProps<InstanceOf<F>, InputsOf<F>>;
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
  /** A model with only the named fields. It has neither the methods nor the rule across fields. */
  pick<K extends keyof F & string>(...names: readonly (K | readonly K[])[]): ModelClass<{ [P in K]: F[P] }>;
  /** A model without the named fields. It has neither the methods nor the rule across fields. */
  omit<K extends keyof F & string>(
    ...names: readonly (K | readonly K[])[]
  ): ModelClass<{ [P in Exclude<keyof F, K>]: F[P] }>;
  /** A model whose fields are all optional and have no defaults, as for an update. */
  partial(): ModelClass<{ [K in keyof F]: Schema<Infer<F[K]> | undefined, Input<F[K]> | undefined> }>;
}

/** A class made by `Model`, to be extended with getters and methods. */
export interface ModelClass<F, Base = unknown, Mutable extends boolean = false> extends ModelStatics<F> {
  /** Validates the input, as `parse` does. */
  new (input: InputsOf<F>): InstanceOf<F, Mutable> & Base;
  /** A subclass with more fields. It inherits the fields, options and methods. */
  extend<Self extends AnyClass, Added extends Fields, StillMutable extends boolean = Mutable>(
    this: Self,
    fields: Added,
    options?: ModelOptions<InstanceOf<Extended<F, Added>>> & { mutable?: StillMutable },
  ): ModelClass<Extended<F, Added>, Inherited<InstanceType<Self>, Added>, StillMutable>;
}
