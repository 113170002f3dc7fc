/**
 * `T` without the name of the alias that it defines. The compiler then spells it out in hovers and
 * in users' declaration files, where it could not refer to a name that the package does not export.
 */
export type Inline<T> = T;
