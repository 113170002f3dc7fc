import type { OptionRule, OptionRules } from "./check-options.js";
import { DefinitionError } from "./definition-error.js";
import { nearest } from "./nearest.js";
import { alternatives } from "./text.js";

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
