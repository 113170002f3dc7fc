// Checks the arguments of the modifiers that take options, and gives what each changes.
import { checkOptions } from "../../base/check-options.js";
import { DefinitionError } from "../../base/definition-error.js";
import { type Key, listOf } from "../../base/objects.js";
import type { FlagOptions, Meta, Modifiers } from "./definition.js";

/** Throws unless a modifier was given at least one name, and no empty one. */
function checkNames(modifier: string, names: readonly unknown[]): void {
  if (names.length > 0 && names.every((name) => typeof name === "string" && name !== "")) return;
  throw new DefinitionError("invalid_option", `.${modifier}() takes one or more names, none of them empty`);
}

/** A name to read a field from, or a path into the input. */
type AliasIn = string | readonly [string, ...(string | number)[]];

/** The names that a field is read from, and the one that it is dumped under. */
export interface AliasNames {
  in?: string | readonly AliasIn[];
  out?: string;
}

/** For `.alias()`. */
export function aliasModifiers(alias: string | AliasNames): Modifiers {
  const names = typeof alias === "string" ? { in: alias, out: alias } : alias;
  checkOptions(".alias()", names, { in: "string|object", out: "string" });
  if (names?.in === undefined) checkNames("alias", [names?.out]);
  const changes: Modifiers = names.out === undefined ? {} : { aliasOut: names.out };
  if (names.in !== undefined) {
    changes.aliasesIn = listOf<AliasIn>(names.in).map((name) => listOf<Key>(name));
    checkNames(
      "alias",
      changes.aliasesIn.map((path) => path[0]),
    );
  }
  return changes;
}

/** For `.meta()`, which adds to what earlier calls have said. */
export function metaModifiers(current: Modifiers, meta: Meta): Modifiers {
  checkOptions(".meta()", meta, {
    title: "string",
    examples: "object",
    deprecated: "boolean|string",
    jsonSchema: "object",
  });
  return { meta: { ...current.meta, ...meta } };
}

/** For `.flag()`, which adds to what earlier calls have said. */
export function flagModifiers(current: Modifiers, options: FlagOptions): Modifiers {
  checkOptions(".flag()", options, {
    short: "string",
    names: "object",
    positional: "boolean",
    hidden: "boolean",
  });
  return { flag: { ...current.flag, ...options } };
}

/** What may follow the names in `.env()`. */
export interface EnvOptions {
  /** Derives no variable from the field's name. */
  only?: boolean | undefined;
}

/** For `.env()`, which adds to what earlier calls have said. */
export function envModifiers(current: Modifiers, given: readonly (string | EnvOptions)[]): Modifiers {
  const last = given.at(-1);
  const options = typeof last === "object" && !Array.isArray(last) ? last : undefined;
  const names = options ? given.slice(0, -1) : given;
  checkNames("env", names);
  checkOptions(".env()", options, { only: "boolean" });
  const env = [...(current.env ?? []), ...names.map(String)];
  return options?.only === undefined ? { env } : { env, envOnly: options.only };
}

/** A name that a field has had, or an exact variable that it was read from. */
export type OldName = string | { env: string };

/** For `.renamedFrom()`, which adds to what earlier calls have said. */
export function renameModifiers({ renamedFrom }: Modifiers, old: readonly OldName[]): Modifiers {
  const names = [...(renamedFrom?.names ?? [])];
  const env = [...(renamedFrom?.env ?? [])];
  checkNames(
    "renamedFrom",
    old.map((name) => (typeof name === "object" ? name?.env : name)),
  );
  for (const name of old) {
    if (typeof name === "string") names.push(name);
    else env.push(name.env);
  }
  return { renamedFrom: { names, env } };
}
