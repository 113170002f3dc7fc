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
  /** It has no alias, is not deprecated, and its name is no key that an object or its class has anyway. */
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
  members = Object.keys(owner.fields).map((key): Member => {
    const schema = trust<Schema>(owner.fields[key]);
    const { aliasesIn, aliasOut, meta } = schema.modifiers;
    if (aliasesIn || aliasOut !== undefined) hasAliases = true;
    const isPlain = !(key in prototype || meta?.deprecated);
    return { key, schema, aliases: NO_ALIASES, aliasOut: key, isPlain, owner };
  });
  if (hasAliases) members = withAliases(members);
  memberLists.set(owner, members);
  return members;
}
