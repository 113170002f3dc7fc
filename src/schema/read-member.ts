// Finds the input for a field, under its aliases or its name.
import { DefinitionError } from "../base/definition-error.js";
import { type Dictionary, getOwn, isObject, isPlainObject, type Key } from "../base/objects.js";
import type { Member } from "./members.js";
import type { Run } from "./run.js";

/** The paths that a field is read from in this run, in order of precedence. */
export function inputPaths({ key, aliases, owner }: Member, run: Run): readonly (readonly Key[])[] {
  const byAlias = run.call.byAlias ?? owner.options.byAlias ?? true;
  const byName = run.call.byName ?? owner.options.byName;
  if (!byAlias && byName === false)
    throw new DefinitionError("invalid_option", '"byAlias" and "byName" cannot both be false');
  if (aliases.length === 0 || !byAlias) return [[key]];
  // The loader of settings has already put each value under its field's name.
  if (run.host) return [[key], ...aliases.filter(([head = ""]) => !Object.hasOwn(owner.fields, head))];
  // Strictness is only ever off inside a default, which is typed by field names.
  return byName || run.strict === false ? [...aliases, [key]] : aliases;
}

function readKey(holder: unknown, key: Key): unknown {
  if (Array.isArray(holder)) return typeof key === "number" ? holder.at(key) : undefined;
  if (!isObject(holder)) return undefined;
  return isPlainObject(holder) || key in Object.prototype ? getOwn(holder, key) : holder[key];
}

/** The input for a field, from the first of its paths that has one. */
export function readMember(member: Member, input: Dictionary, run: Run): unknown {
  for (const path of inputPaths(member, run)) {
    const value = path.reduce(readKey, input);
    if (value !== undefined) return value;
  }
  return undefined;
}
