// An object's fields with their aliases worked out.
import { DefinitionError } from "../base/definition-error.js";
import { type Dictionary, getOwn, isObject, isPlainObject, type Key } from "../base/objects.js";
import type { ModelOptions, ObjectType } from "./definition.js";
import type { Run } from "./run.js";
import type { Schema } from "./schema.js";

/** One field of an object. */
export interface Member {
  key: string;
  schema: Schema;
  /** The paths it is read from in place of its name, in order of precedence. Empty if it has no alias. */
  aliases: readonly (readonly Key[])[];
  /** Its name in a dump by alias. */
  aliasOut: string;
  /** Its own name is a key that every object inherits, or its class has a getter or method of that name. */
  isInherited: boolean;
  owner: ObjectType;
}

const NO_ALIASES: Member["aliases"] = [];
const memberLists = new WeakMap<ObjectType, readonly Member[]>();

/** The alias that a model's generator gives a name. */
export function generatedAlias(
  { aliasGenerator }: ModelOptions<unknown>,
  direction: "in" | "out",
  key: string,
): string {
  const generate = typeof aliasGenerator === "function" ? aliasGenerator : aliasGenerator?.[direction];
  const alias: unknown = generate ? generate(key) : key;
  if (typeof alias === "string") return alias;
  throw new DefinitionError("invalid_option", `"aliasGenerator" gave no string for the field "${key}"`);
}

function checkDumpNames(members: readonly Member[]): void {
  const owners = new Map<string, string>();
  for (const { key, aliasOut } of members) {
    const other = owners.get(aliasOut);
    if (other !== undefined) {
      throw new DefinitionError(
        "duplicate_name",
        `The fields "${other}" and "${key}" both go by "${aliasOut}".`,
      );
    }
    owners.set(aliasOut, key);
  }
}

/** The fields of an object, in the order they were declared. */
export function membersOf(owner: ObjectType): readonly Member[] {
  let members = memberLists.get(owner);
  if (members) return members;
  const prototype = owner.model?.prototype ?? Object.prototype;
  members = Object.entries(owner.fields).map(([key, schema]): Member => {
    const generated = generatedAlias(owner.options, "in", key);
    return {
      key,
      schema,
      aliases: schema.modifiers.aliasesIn ?? (generated === key ? NO_ALIASES : [[generated]]),
      aliasOut: schema.modifiers.aliasOut ?? generatedAlias(owner.options, "out", key),
      isInherited: key in prototype,
      owner,
    };
  });
  if (members.some(({ key, aliasOut }) => key !== aliasOut)) checkDumpNames(members);
  memberLists.set(owner, members);
  return members;
}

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
