import { isObject } from "./objects.js";
import { optionProblem } from "./option-problem.js";

/** What kind of mistake a `DefinitionError` reports. */
export type DefinitionCode =
  | "async_source"
  | "async_validator"
  | "duplicate_name"
  | "duplicate_tag"
  | "invalid_option"
  | "missing_tag"
  | "not_a_schema"
  | "unknown_field"
  | "unknown_option";

/** A mistake in the program's own declarations, as opposed to one in its input. */
export class DefinitionError extends Error {
  /** What kind of mistake it is. */
  readonly code: DefinitionCode;

  constructor(code: DefinitionCode, message: string) {
    super(message);
    this.code = code;
  }

  override get name(): string {
    return "DefinitionError";
  }
}

/** What an option may hold: the names of its types, a list of its values, or `"any"`. */
export type OptionRule = string | readonly unknown[];

/** The options that a function takes. Several types are written as `"string|function"`. */
export type OptionRules = Readonly<Record<string, OptionRule>>;

function satisfies(value: unknown, rule: OptionRule): boolean {
  if (typeof rule !== "string") return rule.includes(value);
  if (rule === "count") return Number.isSafeInteger(value) && Number(value) >= 0;
  return rule === "any" || (value !== null && !Number.isNaN(value) && rule.includes(typeof value));
}

/** Throws unless every option given to `owner` is known and holds what it may. `undefined` is "not given". */
export function checkOptions(owner: string, options: unknown, rules: OptionRules): void {
  if (options === undefined) return;
  if (!isObject(options) || Array.isArray(options))
    throw new DefinitionError("invalid_option", `${owner}: the options must be an object`);
  for (const name in options) {
    const rule = Object.hasOwn(rules, name) ? rules[name] : undefined;
    if (rule !== undefined && (options[name] === undefined || satisfies(options[name], rule))) continue;
    if (Object.hasOwn(options, name))
      throw new DefinitionError(
        rule ? "invalid_option" : "unknown_option",
        optionProblem(owner, name, rule, rules),
      );
  }
}
