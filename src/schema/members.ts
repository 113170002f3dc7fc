import { type Key, trust } from "../base/objects.js";
import { withAliases } from "./aliases.js";
import type { ObjectType } from "./definition.js";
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

/** The fields of an object, in the order they were declared. */
export function membersOf(owner: ObjectType): readonly Member[] {
  let members = memberLists.get(owner);
  if (members) return members;
  const prototype = owner.model?.prototype ?? Object.prototype;
  let hasAliases = owner.options.aliasGenerator !== undefined;
  members = Object.keys(owner.fields).map((key): Member => {
    const schema = trust<Schema>(owner.fields[key]);
    if (schema.modifiers.aliasesIn || schema.modifiers.aliasOut !== undefined) hasAliases = true;
    return { key, schema, aliases: NO_ALIASES, aliasOut: key, isInherited: key in prototype, owner };
  });
  if (hasAliases) members = withAliases(members);
  memberLists.set(owner, members);
  return members;
}
