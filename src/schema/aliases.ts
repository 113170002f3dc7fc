import { DefinitionError } from "../base/definition-error.js";
import type { ModelOptions } from "./definition.js";
import type { Member } from "./members.js";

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
