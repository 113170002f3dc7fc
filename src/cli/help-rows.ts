// What help says about one field.
import { alternatives, cut } from "../base/text.js";
import { defaultOfField, needOf } from "../describe/fields/defaults.js";
import { allowedInWords, choicesOf, typeInWords } from "../describe/fields/type-words.js";
import { tagsOf } from "../schema/types/tagged-union.js";
import type { Declared } from "../settings/plan/plan.js";
import type { Shape } from "../settings/plan/shape.js";
import { type Flag, type FlagTable, isLong, isSwitch, negated, takesRest } from "./flags.js";
import type { Row } from "./layout.js";

const distinct = <T>(items: readonly T[]): T[] => [...new Set(items)];

/** What a field, or the model that it holds, says it is for. */
export function descriptionOf({ schema, type }: Shape): string | undefined {
  return schema.modifiers.description ?? (type.kind === "object" ? type.options.description : undefined);
}

/** The tagged union that a field lies in, and the tags of the variant that has it. */
function variantOf({ parents }: Declared): { tagPath: (string | number)[]; tags: string[] } | undefined {
  const at = parents.findLastIndex(({ shape }) => shape.type.kind === "taggedUnion");
  const union = parents[at];
  if (union?.shape.type.kind !== "taggedUnion") return undefined;
  const variants = [...tagsOf(union.shape.type).variants];
  const tags = variants.filter(([, schema]) => schema === parents[at + 1]?.shape.schema);
  return { tagPath: [...union.path, union.shape.type.tag], tags: tags.map(([tag]) => String(tag)) };
}

function isTag(flag: Flag, table: FlagTable): boolean {
  const variant = variantOf(flag.fields[0]);
  return variant !== undefined && table.at(variant.tagPath) === flag;
}

/** `with --store.kind s3`, for a field that only some variants have. */
function conditionOf(fields: readonly Declared[], table: FlagTable): string | undefined {
  const variants = fields.flatMap((field) => variantOf(field) ?? []);
  const tag = variants[0] && table.at(variants[0].tagPath);
  if (!tag || variants.length >= tag.fields.length) return undefined;
  return `with ${tag.name} ${alternatives(distinct(variants.flatMap(({ tags }) => tags)))}`;
}

function allowedNotes(flag: Flag): string[] {
  if (isSwitch(flag) || flag.routes.some(({ isInSecret, shape }) => isInSecret && choicesOf(shape.schema)))
    return [];
  const schemas = flag.routes.map(({ shape }) => shape.schema);
  const choices = schemas.map(choicesOf);
  if (!choices.includes(undefined)) return [alternatives(distinct(choices.flatMap((list) => list ?? [])))];
  const allowed = flag.routes.map(({ shape, isInSecret }) => allowedInWords(shape.schema, isInSecret));
  return distinct(allowed.map(String)).length === 1 ? (allowed[0] ?? []) : [];
}

function needNote(field: Declared): string | undefined {
  const fallback = defaultOfField(field);
  if (fallback) return `default: ${fallback.kind === "computed" ? "computed" : cut(fallback.text) || '""'}`;
  const need = needOf(field);
  if (need === "never") return undefined;
  return need === "always" || variantOf(field) ? "required" : "required in its group";
}

/** The default, or that there is none. Where variants differ in that, each is named. */
function needNotes(flag: Flag, table: FlagTable): string[] {
  const notes = flag.fields.map(needNote);
  if (isTag(flag, table)) {
    const fallback = notes.find((note) => note?.startsWith("default"));
    const union = table.at(flag.path.slice(0, -1))?.fields[0];
    return fallback ? [fallback] : union && needOf(union) === "always" ? ["required"] : [];
  }
  if (distinct(notes).length === 1) return [conditionOf(flag.fields, table) ?? [], notes[0] ?? []].flat();
  return distinct(notes).flatMap((note) => {
    const fields = flag.fields.filter((_, at) => notes[at] === note);
    return [note, conditionOf(fields, table)].filter(Boolean).join(" ") || [];
  });
}

function notesOf(flag: Flag, table: FlagTable): string[] {
  const [{ variables, route }] = flag.fields;
  const { deprecated } = route.shape.schema.modifiers.meta ?? {};
  const isGroup = flag.hasFields && route.shape.structure !== "union";
  const notes = isGroup ? [] : [...allowedNotes(flag), ...needNotes(flag, table)];
  if (deprecated) notes.push(deprecated === true ? "deprecated" : `deprecated: ${deprecated}`);
  return [...notes, `env: ${variables[0]}`].map((note) => `[${note}]`);
}

/** `-p, --port`, or the long flags in line with those of the other rows. */
export function labelOf(names: readonly string[]): string {
  const short = names.filter((name) => !isLong(name));
  return (short.length > 0 ? "" : "    ") + [...short, ...names.filter(isLong)].join(", ");
}

/** A flag's row, with those of its names that `isFree`. Gives nothing if none is. */
export function flagRow(flag: Flag, table: FlagTable, isFree: (name: string) => boolean): Row | undefined {
  const names = distinct([...flag.added, ...flag.derived]).filter(isFree);
  if (names.length === 0) return undefined;
  const shapes = flag.routes.map(({ shape }) => shape);
  const type = alternatives(distinct(shapes.map(({ schema }) => typeInWords(schema))));
  const opposite = [negated(flag.name)].filter(isFree);
  return {
    label: isSwitch(flag) ? labelOf([...names, ...opposite]) : `${labelOf(names)} <${type}>`,
    description: flag.hasFields ? "The whole group, as JSON" : shapes.map(descriptionOf).find(Boolean),
    notes: notesOf(flag, table),
  };
}

/** `<file>`, `[file]` or `[files...]`. */
export function positionalLabel(flag: Flag): string {
  const name = flag.name.slice(2) + (takesRest(flag) ? "..." : "");
  return needOf(flag.fields[0]) === "always" ? `<${name}>` : `[${name}]`;
}

/** A positional field's row. */
export function positionalRow(flag: Flag, table: FlagTable): Row {
  const description = flag.routes.map(({ shape }) => descriptionOf(shape)).find(Boolean);
  return { label: positionalLabel(flag), description, notes: notesOf(flag, table) };
}
