// The static members of `Model` and `Settings` classes that users do not see.

/** The static property under which a class keeps its options. */
export const OPTIONS: unique symbol = Symbol("options");
/** The static property that lists the options a kind of class takes. */
export const RULES: unique symbol = Symbol("rules");
/** The static method by which `new` gets its values. */
export const CREATE: unique symbol = Symbol("create");
