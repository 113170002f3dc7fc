import { DefinitionError } from "../base/definition-error.js";

/** Throws unless a modifier was given at least one name, and no empty one. */
export function checkNames(modifier: string, names: readonly unknown[]): void {
  if (names.length > 0 && names.every((name) => typeof name === "string" && name !== "")) return;
  throw new DefinitionError("invalid_option", `.${modifier}() takes one or more names, none of them empty`);
}
