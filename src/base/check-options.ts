import { isObject } from "./objects.js";
import { refuseOption, refuseOptions } from "./option-problem.js";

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
