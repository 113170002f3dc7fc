import type { Inline } from "../../base/inline.js";
import type { StandardSchema } from "./standard.js";

/** What can stand as a field: a schema, a `Model` class or any Standard Schema. */
export interface Field extends StandardSchema {}

/** A model's fields by name. */
export type Fields = Inline<{
  // The compiler's message for a plain object quotes this key.
  readonly [name: string]: Field & { readonly "For a group of fields, use t.object()"?: never };
}>;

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

/** The object that fields give. A key is optional if its value may be absent. */
export type ValuesOf<F> = Flatten<
  { -readonly [K in keyof F as undefined extends Infer<F[K]> ? never : K]: Infer<F[K]> } & {
    -readonly [K in keyof F as undefined extends Infer<F[K]> ? K : never]?: Infer<F[K]>;
  }
>;

/** The object that fields take. A key is optional if its value may be absent. */
export type InputsOf<F> = Flatten<
  { -readonly [K in keyof F as undefined extends Input<F[K]> ? never : K]: Input<F[K]> } & {
    -readonly [K in keyof F as undefined extends Input<F[K]> ? K : never]?: Input<F[K]>;
  }
>;

/** Tested for first, since a branded string would otherwise pass for an object. */
type Primitive = string | number | bigint | boolean | symbol | null | undefined;

/** Read-only at every depth. Instances of classes keep their own types. */
export type Frozen<T> = T extends Primitive
  ? T
  : T extends readonly unknown[] | Record<string, unknown>
    ? { readonly [K in keyof T]: Frozen<T[K]> }
    : T extends Set<infer Item>
      ? ReadonlySet<Frozen<Item>>
      : T extends Map<infer Key, infer Value>
        ? ReadonlyMap<Key, Frozen<Value>>
        : T;

type Lookup<Out, K> = Out extends unknown ? (K extends keyof Out ? Out[K] : never) : never;

/** An instance stands for its group, also where a transform has made its fields unlike their inputs. */
type Ready<In, Out> = Out extends Primitive | Record<string, unknown> | readonly unknown[] | In ? never : Out;

/** What a patch may hold for one field. `null` unsets it if it is optional in `Out`. */
type FieldPatch<In, Out> =
  Patch<In, Out> | Ready<In, Out> | (undefined extends Out ? null : never) | undefined;

/** An input with every key of every group optional. */
export type Patch<In, Out = never> = In extends Primitive
  ? In
  : In extends Record<string, unknown>
    ? { readonly [K in keyof In]?: FieldPatch<In[K], Lookup<Out, K>> }
    : In;

/** The fields of a group, from the type of its input. Lists, records and unions have none to give rules for. */
type GroupIn<In> = [NonNullable<In>] extends [Record<string, unknown>]
  ? string extends keyof NonNullable<In>
    ? never
    : NonNullable<In>
  : never;

/** No value has this type. It keeps the compiler from widening `() => "info"` before it knows the fields. */
type LiteralHint = ("" | 0 | true) & { readonly "~literal": never };

type DefaultsFor<In, Values> = {
  readonly [K in keyof In]?:
    | ((fields: Values) => Patch<In[K]> | undefined | LiteralHint)
    | ([GroupIn<In[K]>] extends [never] ? never : DefaultsFor<GroupIn<In[K]>, Values>)
    | undefined;
};

type ConditionsFor<In, Values> = {
  readonly [K in keyof In]?:
    | ((fields: Values) => unknown)
    | ([GroupIn<In[K]>] extends [never] ? never : ConditionsFor<GroupIn<In[K]>, Values>)
    | undefined;
};

type EachInput<F> = { [K in keyof F]: Input<F[K]> };

/** Refuses the keys of `Given` that are no field, which inferring it would otherwise let through. */
type OnlyFields<Given, In> = {
  [K in keyof Given]: K extends keyof In
    ? Given[K] extends ((...args: never[]) => unknown) | undefined
      ? unknown
      : OnlyFields<Given[K], NonNullable<In[K]>>
    : never;
};

/**
 * The options `defaults` and `requiredWhen`, for the fields `F` whose functions are given `Values`.
 * `Defaults` is inferred from the first.
 */
export interface FieldRules<F, Values, Defaults = unknown> {
  /** For each field, a function that works its default out from other fields. The result is validated as input. */
  defaults?:
    | (DefaultsFor<EachInput<F>, Values> & Defaults & NoInfer<OnlyFields<Defaults, EachInput<F>>>)
    | undefined;
  /** For each optional field, a function of the other fields that says when it is required. */
  requiredWhen?: ConditionsFor<EachInput<F>, Values> | undefined;
}

/** A field's input, less what its derived defaults supply. */
type LessDefaults<In, Rule> = Rule extends (...args: never[]) => unknown
  ? In | undefined
  : In extends Record<string, unknown>
    ? OrAbsent<
        InputsOf<{
          [K in keyof In]-?: StandardSchema<
            unknown,
            K extends keyof Rule ? LessDefaults<In[K], Rule[K]> : In[K]
          >;
        }>
      >
    : In;

type OrAbsent<In> = Record<never, never> extends In ? In | undefined : In;

/** The fields `F`, of which those with a derived default in `Defaults` need no input. */
export type Defaulted<F, Defaults> = [keyof Defaults] extends [never]
  ? F
  : {
      [K in keyof F]: K extends keyof Defaults
        ? StandardSchema<Infer<F[K]>, LessDefaults<Input<F[K]>, Defaults[K]>>
        : F[K];
    };

/** The fields of `Base`, with those of `Added` added or put in their place. */
export type Extended<Base, Added> = Flatten<Omit<Base, keyof Added> & Added>;
