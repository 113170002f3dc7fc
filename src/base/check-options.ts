import { DefinitionError } from "./definition-error.js";
import { nearest } from "./nearest.js";
import { isObject } from "./objects.js";
import { alternatives } from "./text.js";

/** What an option may hold: the names of its types, a list of its values, or `"any"`. */
export type OptionRule = string | readonly unknown[];

/** The options that a function takes. Several types are written as `"string|function"`. */
export type OptionRules = Readonly<Record<string, OptionRule>>;

function satisfies(value: unknown, rule: OptionRule): boolean {
  if (value === undefined || rule === "any") return true;
  if (typeof rule !== "string") return rule.includes(value);
  if (rule === "count") return Number.isSafeInteger(value) && Number(value) >= 0;
  return value !== null && !Number.isNaN(value) && rule.includes(typeof value);
}

/** Throws unless every option given to `owner` is known and holds what it may. `undefined` is "not given". */
export function checkOptions(owner: string, options: unknown, rules: OptionRules): void {
  if (options === undefined) return;
  if (!isObject(options) || Array.isArray(options)) refuseOptions(owner);
  for (const name in options) {
    const rule = Object.hasOwn(rules, name) && rules[name];
    if (!(rule && satisfies(options[name], rule)) && Object.hasOwn(options, name))
      refuseOption(owner, name, rules);
  }
}

function wanted(rule: OptionRule): string {
  if (typeof rule !== "string") return alternatives(rule.map((value) => JSON.stringify(value)));
  return rule === "count" ? "a whole number, 0 or more" : `of type ${alternatives(rule.split("|"))}`;
}

/** Throws for options that are no object. */
export function refuseOptions(owner: string): never {
  throw new DefinitionError("invalid_option", `${owner}: the options must be an object`);
}

/** Throws for an option that is unknown, or else does not hold what its rule wants. */
export function refuseOption(owner: string, name: string, rules: OptionRules): never {
  const rule = Object.hasOwn(rules, name) && rules[name];
  if (rule) throw new DefinitionError("invalid_option", `${owner}: "${name}" must be ${wanted(rule)}`);
  const near = nearest(name, Object.keys(rules));
  const cure = near ? `Did you mean "${near}"?` : `It takes ${Object.keys(rules).join(", ") || "none"}.`;
  throw new DefinitionError("unknown_option", `${owner} has no option "${name}". ${cure}`);
}
