// The JSON Schema of an object, whose keys and needs differ from mode to mode.

import { toCamel, toKebab, toPascal, toSnake, toUpperSnake } from "../base/names.js";
import { type Dictionary, getOwn, type Key, setOwn } from "../base/objects.js";
import { formatPath } from "../base/text.js";
import type { ObjectType } from "../schema/core/definition.js";
import { schemaOf } from "../schema/core/field.js";
import { generatedAlias, type Member, membersOf } from "../schema/core/members.js";
import { inputPaths } from "../schema/core/read-member.js";
import { Run } from "../schema/core/run.js";
import type { Schema } from "../schema/core/schema.js";
import { type Group, shapeOf, slotsFor } from "../settings/plan/shape.js";
import { type DerivedPaths, derivedBelow, isRequiredInput } from "./derived.js";
import { foreignAbsence } from "./fields/foreign.js";
import { defined, escapePattern } from "./keywords.js";

/** Gives the JSON Schema of a field. */
export type ConvertField = (schema: Schema, key: string) => Dictionary;

function addProperty(properties: Dictionary, name: string, json: Dictionary): void {
  const earlier = getOwn(properties, name);
  setOwn(properties, name, earlier ? { allOf: [earlier, json] } : json);
}

/** The schema of a value that holds a field at the rest of an alias path. */
function holding(json: Dictionary, path: readonly Key[], isRequired: boolean): Dictionary {
  return path.reduceRight((inner, key): Dictionary => {
    if (typeof key === "string")
      return defined({
        type: "object",
        properties: { [key]: inner },
        required: isRequired ? [key] : undefined,
      });
    const prefixItems = key < 0 ? undefined : [...Array.from({ length: key }, () => ({})), inner];
    return defined({
      type: "array",
      prefixItems,
      minItems: isRequired ? Math.max(key + 1, -key) : undefined,
    });
  }, json);
}

const oldNamesOf = ({ schema }: Member): readonly string[] => schema.modifiers.renamedFrom?.names ?? [];

/** A field's schema under an old name, which an editor strikes through. */
function underOldName({ default: _, examples, ...json }: Dictionary, current: string): Dictionary {
  return { ...json, description: `Deprecated: use ${current}`, deprecated: true };
}

/** The keys that `parse` reads a field from, or starts from to find it. */
export function inputKeys(member: Member): string[] {
  const current = inputPaths(member, new Run({})).map(([head]) => String(head));
  return [...new Set([...current, ...oldNamesOf(member)])];
}

/** The keywords by which one of the keys in each list must be there. */
export function requiring(needs: readonly (readonly string[])[]): Dictionary {
  const required = [...new Set(needs.filter((keys) => keys.length === 1).flat())];
  const choices = needs
    .filter((keys) => keys.length > 1)
    .map((keys) => ({ anyOf: keys.map((key) => ({ required: [key] })) }));
  return defined({
    required: required.length > 0 ? required : undefined,
    allOf: choices.length > 0 ? choices : undefined,
  });
}

/** The keywords for what `parse` takes. */
export function inputFields(type: ObjectType, convert: ConvertField, derived: DerivedPaths): Dictionary {
  const properties: Dictionary = {};
  const needs: string[][] = [];
  for (const member of membersOf(type)) {
    const paths = inputPaths(member, new Run({}));
    const isRequired = isRequiredInput(member.schema, derivedBelow(derived, member.key));
    const hasOnePath = paths.length + oldNamesOf(member).length === 1;
    for (const [head, ...rest] of paths) {
      const json = convert(member.schema, member.key);
      addProperty(properties, String(head), holding(json, rest, isRequired && hasOnePath));
    }
    for (const name of oldNamesOf(member))
      addProperty(
        properties,
        name,
        underOldName(convert(member.schema, member.key), formatPath(paths[0] ?? [])),
      );
    if (isRequired) needs.push(inputKeys(member));
  }
  return { properties, ...requiring(needs) };
}

function isAlwaysDumped(schema: Schema): boolean {
  const { type, isOptional, defaulted } = shapeOf(schema);
  if (schema.modifiers.exclude) return false;
  if (defaulted) return true;
  if (type.kind === "union") return !isOptional && type.branches.every(isAlwaysDumped);
  return !isOptional && (type.kind !== "standard" || foreignAbsence(type.schema) !== "optional");
}

/** A plain `.exclude()` has a condition that looks at no value. */
const isNeverDumped = ({ modifiers: { exclude } }: Schema): boolean =>
  exclude?.length === 0 && exclude(undefined);

/** The keywords for what a JSON dump holds. */
export function outputFields(type: ObjectType, convert: ConvertField, byAlias: boolean): Dictionary {
  const computed = Object.entries(type.model?.computed ?? {}).map(([key, field]) => {
    const schema = schemaOf(field, `The computed field "${key}"`);
    return { key, schema, aliasOut: schema.modifiers.aliasOut ?? generatedAlias(type.options, "out", key) };
  });
  const properties: Dictionary = {};
  const needs: string[][] = [];
  for (const field of [...membersOf(type), ...computed]) {
    const { key, schema, aliasOut } = field;
    if (isNeverDumped(schema)) continue;
    const name = byAlias ? aliasOut : key;
    setOwn(properties, name, {
      ...convert(schema, key),
      ...(computed.includes(field) && { readOnly: true }),
    });
    if (isAlwaysDumped(schema)) needs.push([name]);
  }
  return { properties, ...requiring(needs) };
}

/** The keywords for what a config file may hold. Editors suggest `properties`, so rare spellings are patterns. */
export function fileFields(group: Group, convert: ConvertField): Dictionary {
  const properties: Dictionary = {};
  const patternProperties: Dictionary = {};
  for (const slots of new Set(group.slots.values())) {
    const spellings = (spellers: readonly ((name: string) => string)[]): string[] =>
      [...new Set(slots.flatMap(({ name }) => spellers.map((spell) => spell(name))))].filter(
        (name) => slotsFor(group, name) === slots,
      );
    const usual = spellings([String, toCamel, toSnake, toKebab]);
    const rare = spellings([toUpperSnake, toPascal]).filter((name) => !usual.includes(name));
    for (const { field, within = [], isOld } of slots) {
      const json = (): Dictionary => {
        const own = convert(field.shape.schema, field.key);
        return isOld ? underOldName(own, field.names[0] ?? field.key) : holding(own, within, false);
      };
      for (const name of usual) addProperty(properties, name, json());
      if (rare.length > 0)
        addProperty(patternProperties, `^(?:${rare.map(escapePattern).join("|")})$`, json());
    }
  }
  return { properties, patternProperties };
}
