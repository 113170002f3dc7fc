// The types of the classes that `Settings` returns.

import type { Inline } from "../base/inline.js";
import type { Extended, FieldRules, Fields, Infer, Input, Patch } from "../schema/core/infer.js";
import type { Result } from "../schema/errors/errors.js";
import type {
  AnyClass,
  Extras,
  Inherited,
  InstanceOf,
  ModelStatics,
  Optionals,
} from "../schema/model/model-class.js";
import type { LoadOptions, SettingsOptions } from "./plan/options.js";
import type { SettingsError } from "./report/errors.js";

/** The values that `load` takes from code: any of the fields, at any depth. */
export type Init<F> = Inline<
  [keyof F] extends [never]
    ? Record<string, never>
    : Patch<{ [K in keyof F]: Input<F[K]> }, { [K in keyof F]: Infer<F[K]> }>
>;

/** A class made by `Settings`, to be extended with getters and methods. */
export interface SettingsClass<F, Base = unknown> extends ModelStatics<F> {
  /** Loads the settings, as `load` does. */
  new (init?: Init<F>): InstanceOf<F> & Base;
  /** Reads the sources and gives the settings, or throws a `SettingsError` that lists every problem. */
  load<Self extends AnyClass>(this: Self, init?: Init<F>, options?: LoadOptions): InstanceType<Self>;
  /** As `load`, but gives `{ ok: true, value }` or `{ ok: false, error }`. */
  safeLoad<Self extends AnyClass>(
    this: Self,
    init?: Init<F>,
    options?: LoadOptions,
  ): Result<InstanceType<Self>, SettingsError>;
  /** As `load`, with asynchronous sources too. */
  loadAsync<Self extends AnyClass>(
    this: Self,
    init?: Init<F>,
    options?: LoadOptions,
  ): Promise<InstanceType<Self>>;
  /** As `load`, but prints the report to stderr, with no stack, and exits 1. */
  loadOrExit<Self extends AnyClass>(this: Self, init?: Init<F>, options?: LoadOptions): InstanceType<Self>;
  /** Loads on first use, and gives the same settings from then on. */
  get<Self extends AnyClass>(this: Self): InstanceType<Self>;
  /** The settings, read through `get` at each access. Nothing is loaded until then, so it is safe at the top of a module. */
  lazy<Self extends AnyClass>(this: Self): InstanceType<Self>;
  /** Forgets what `get` has loaded. */
  reset(): void;
  /** A subclass with more fields. It inherits the fields, options and methods. */
  extend<Self extends AnyClass, Added extends Fields, Extra extends LoadOptions["extra"] = undefined>(
    this: Self,
    fields: Added,
    options?: SettingsOptions<InstanceOf<Extended<F, Added>> & Inherited<InstanceType<Self>, Added>> & {
      extra?: Extra;
    } & FieldRules<Extended<F, Added>, InstanceOf<Extended<F, Added>>>,
  ): SettingsClass<Extended<F, Added>, Inherited<InstanceType<Self>, Added> & Extras<Extra>>;
  /** Settings with only the named fields. They have neither the methods nor the rule across fields. */
  pick<K extends keyof F & string>(...names: readonly (K | readonly K[])[]): SettingsClass<Pick<F, K>>;
  /** Settings without the named fields. They have neither the methods nor the rule across fields. */
  omit<K extends keyof F & string>(...names: readonly (K | readonly K[])[]): SettingsClass<Omit<F, K>>;
  /** Settings whose fields are all optional and have no defaults. */
  partial(): SettingsClass<Optionals<F>>;
}

/** What `Settings.oneOf` gives: the loading statics of a `Settings` class, for whichever class is picked. */
export interface SettingsLoader<Value, Values> {
  /** Picks the class and loads it, or throws a `SettingsError`. */
  load(init?: Values, options?: LoadOptions): Value;
  /** As `load`, but gives `{ ok: true, value }` or `{ ok: false, error }`. */
  safeLoad(init?: Values, options?: LoadOptions): Result<Value, SettingsError>;
  /** As `load`, with asynchronous sources too. */
  loadAsync(init?: Values, options?: LoadOptions): Promise<Value>;
  /** As `load`, but prints the report to stderr, with no stack, and exits 1. */
  loadOrExit(init?: Values, options?: LoadOptions): Value;
  /** Loads on first use, and gives the same settings from then on. */
  get(): Value;
  /** The settings, read through `get` at each access. Nothing is loaded until then. */
  lazy(): Value;
  /** Forgets what `get` has loaded. */
  reset(): void;
}

/** The `init` values of a `Settings` class or a `oneOf` loader. */
export type InitOf<Class> = Class extends new (
  init?: infer Values,
) => object
  ? Exclude<Values, undefined>
  : Class extends SettingsLoader<unknown, infer Values>
    ? Values
    : never;

/** The settings that a `Settings` class or a `oneOf` loader gives. */
export type SettingsOf<Class> = Class extends AnyClass
  ? InstanceType<Class>
  : Class extends { get(): infer Value }
    ? Value
    : never;

/** Any `Settings` class or `oneOf` loader. */
export interface AnySettings {
  reset(): void;
}
