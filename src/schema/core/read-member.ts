// Finds the input for a field, under its aliases or its name.
import { DefinitionError } from "../../base/definition-error.js";
import { type Dictionary, getOwn, isObject, isPlainObject, type Key, setOwn } from "../../base/objects.js";
import { formatPath } from "../../base/text.js";
import type { Member } from "./members.js";
import { FAILED, type Run } from "./run.js";

/** The paths that a field is read from in this run, in order of precedence. */
export function inputPaths({ key, aliases, owner }: Member, run: Run): readonly (readonly Key[])[] {
  const byAlias = run.call.byAlias ?? owner.options.byAlias ?? true;
  const byName = run.call.byName ?? owner.options.byName;
  if (!byAlias && byName === false)
    throw new DefinitionError("invalid_option", '"byAlias" and "byName" cannot both be false');
  if (aliases.length === 0 || !byAlias) return [[key]];
  // The loader of settings has already put each value under its field's name.
  if (run.origins) return [[key], ...aliases.filter(([head = ""]) => !Object.hasOwn(owner.fields, head))];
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

/** Tells a field that was just reported missing which key it is read from. Settings have hints of their own. */
export function hintAtAlias(member: Member, run: Run): void {
  const rawIssue = run.issues.at(-1);
  if (rawIssue?.code === "missing" && member.aliases.length > 0 && !run.origins)
    rawIssue.hint = `give it as ${inputPaths(member, run).map(formatPath).join(" or ")}`;
}

/** The properties of another class's instance that fields are read from. A getter that throws is an issue. */
export function readAttributes(
  members: readonly Member[],
  input: Dictionary,
  run: Run,
): Dictionary | typeof FAILED {
  if (isPlainObject(input)) return input;
  const before = run.issues.length;
  const attributes: Dictionary = { ...input };
  for (const member of members) {
    for (const [head = ""] of inputPaths(member, run)) {
      try {
        setOwn(attributes, head, readKey(input, head));
      } catch {
        run.report({ code: "value_error", message: "could not be read: its getter threw an error" }, [
          member.key,
        ]);
      }
    }
  }
  return run.issues.length > before ? FAILED : attributes;
}
