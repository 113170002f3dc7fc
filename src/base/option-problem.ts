import type { OptionRule, OptionRules } from "./definition-error.js";
import { nearest } from "./nearest.js";
import { alternatives } from "./text.js";

function wanted(rule: OptionRule): string {
  if (typeof rule !== "string") return alternatives(rule.map((value) => JSON.stringify(value)));
  return rule === "count" ? "a whole number, 0 or more" : `of type ${alternatives(rule.split("|"))}`;
}

/** Says what is wrong with an option: that it is unknown, or else what its rule wants. */
export function optionProblem(
  owner: string,
  name: string,
  rule: OptionRule | undefined,
  rules: OptionRules,
): string {
  if (rule) return `${owner}: "${name}" must be ${wanted(rule)}`;
  const near = nearest(name, Object.keys(rules));
  const cure = near ? `Did you mean "${near}"?` : `It takes ${Object.keys(rules).join(", ") || "none"}.`;
  return `${owner} has no option "${name}". ${cure}`;
}
