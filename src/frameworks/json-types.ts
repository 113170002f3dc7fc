// Which values reach the browser, as types. They import nothing, so that `basesettings/public` stands alone.

/** A secret, a module to import, and the built-in objects that JSON would turn into something else. */
type Refused =
  | bigint
  | symbol
  | Date
  | RegExp
  | Uint8Array
  | ReadonlySet<unknown>
  | ReadonlyMap<unknown, unknown>
  | { readonly href: string; readonly searchParams: unknown }
  | { reveal(): unknown }
  | { readonly specifier: string; load(): unknown };

type Method = (...args: never[]) => unknown;

/**
 * A group as the browser gets it: read-only, with the values of its getters and without its methods.
 * A value that cannot be exposed, such as a `Date` or a `Secret`, is `never`.
 */
export type PublicSettings<T> = T extends string | number | boolean | null | undefined
  ? T
  : T extends Refused
    ? never
    : T extends readonly unknown[]
      ? { readonly [K in keyof T]: PublicSettings<T[K]> }
      : T extends object
        ? { readonly [K in keyof T as T[K] extends Method ? never : K]: PublicSettings<T[K]> }
        : T;

/** `Name` if that field of `Values` can be exposed, and else a text that shows in the compiler's error. */
export type Exposable<Values, Name extends keyof Values> = [Values[Name]] extends [
  object & PublicSettings<Values[Name]>,
]
  ? Name
  : "a group with no secret, and only values that JSON can carry";
