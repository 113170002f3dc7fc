// An object's fields with their aliases worked out.
import { DefinitionError } from "../base/definition-error.js";
import type { Key } from "../base/objects.js";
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
  const { aliasGenerator } = owner.options;
  const prototype = owner.model?.prototype ?? Object.prototype;
  members = Object.entries(owner.fields).map(([key, schema]): Member => {
    const generated = aliasGenerator ? generatedAlias(owner.options, "in", key) : key;
    return {
      key,
      schema,
      aliases: schema.modifiers.aliasesIn ?? (generated === key ? NO_ALIASES : [[generated]]),
      aliasOut:
        schema.modifiers.aliasOut ?? (aliasGenerator ? generatedAlias(owner.options, "out", key) : key),
      isInherited: key in prototype,
      owner,
    };
  });
  if (members.some(({ key, aliasOut }) => key !== aliasOut)) checkDumpNames(members);
  memberLists.set(owner, members);
  return members;
}
