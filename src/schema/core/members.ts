import { DefinitionError } from "../../base/definition-error.js";
import type { Key } from "../../base/objects.js";
import type { ModelOptions, ObjectType } from "./definition.js";
import type { Schema } from "./schema.js";

/** One field of an object. */
export interface Member {
  key: string;
  schema: Schema;
  /** The paths it is read from in place of its name, in order of precedence. Empty if it has no alias. */
  aliases: readonly (readonly Key[])[];
  /** Its name in a dump by alias. */
  aliasOut: string;
  /** It has no alias, is not deprecated or renamed, and its name is no key that an object or its class has anyway. */
  isPlain: boolean;
  owner: ObjectType;
}

const NO_ALIASES: Member["aliases"] = [];
const memberLists = new WeakMap<ObjectType, readonly Member[]>();

/** The fields of an object, in the order they were declared. */
export function membersOf(owner: ObjectType): readonly Member[] {
  let members = memberLists.get(owner);
  if (members) return members;
  const prototype = owner.model?.prototype ?? Object.prototype;
  let hasAliases = owner.options.aliasGenerator !== undefined;
  members = Object.entries(owner.fields).map(([key, schema]): Member => {
    const { aliasesIn, aliasOut, meta, renamedFrom } = schema.modifiers;
    if (aliasesIn || aliasOut !== undefined) hasAliases = true;
    const isPlain = !(key in prototype || meta?.deprecated || renamedFrom);
    return { key, schema, aliases: NO_ALIASES, aliasOut: key, isPlain, owner };
  });
  if (hasAliases) members = withAliases(members);
  memberLists.set(owner, members);
  return members;
}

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

/** The fields with their own aliases or the generated ones. Throws if two would be dumped under one name. */
export function withAliases(plain: readonly Member[]): Member[] {
  const members = plain.map((member): Member => {
    const { key, schema, owner } = member;
    const generated = generatedAlias(owner.options, "in", key);
    const aliases = schema.modifiers.aliasesIn ?? (generated === key ? [] : [[generated]]);
    return {
      ...member,
      aliases,
      isPlain: member.isPlain && aliases.length === 0,
      aliasOut: schema.modifiers.aliasOut ?? generatedAlias(owner.options, "out", key),
    };
  });
  checkDumpNames(members);
  return members;
}
