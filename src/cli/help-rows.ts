// How help puts the facts of a field.
import { alternatives, cut } from "../base/text.js";
import { needOf } from "../describe/fields/defaults.js";
import { type FieldFacts, factsOf } from "../describe/fields/facts.js";
import { distinct } from "../describe/fields/type-words.js";
import type { HelpRow } from "./columns.js";
import { type Flag, type FlagTable, isLong, isSwitch, negated, takesRest } from "./flags.js";

/** The flag of the tag that chooses a field's variant. */
function tagFlagOf(field: FieldFacts | undefined, table: FlagTable): Flag | undefined {
  const variant = field?.variants.at(-1);
  return variant && table.at(variant.tagPath);
}

/** `with --store.kind s3`, for a field that only some variants have. */
function conditionOf(fields: readonly FieldFacts[], table: FlagTable): string | undefined {
  const inVariants = fields.filter(({ variants }) => variants.length > 0);
  const tag = tagFlagOf(inVariants[0], table);
  if (!tag || inVariants.length >= tag.fields.length) return undefined;
  const tags = distinct(inVariants.flatMap(({ variants }) => variants.at(-1)?.tags ?? []));
  return tags.length > 0 ? `with ${tag.name} ${alternatives(tags)}` : `if ${tag.name} calls for it`;
}

function allowedNotes(fields: readonly FieldFacts[]): readonly string[] {
  if (fields.every(({ choices }) => choices))
    return [alternatives(distinct(fields.flatMap(({ choices }) => choices ?? [])))];
  const isSame = distinct(fields.map(({ allowed }) => String(allowed))).length === 1;
  return isSame ? (fields[0]?.allowed ?? []) : [];
}

function needNote({ default: fallback, need, variants }: FieldFacts): string | undefined {
  if (fallback) return `default: ${fallback.kind === "computed" ? "computed" : cut(fallback.text) || '""'}`;
  if (need === "never") return undefined;
  if (need === "on a condition") return "required if other settings call for it";
  return need === "always" || variants.length > 0 ? "required" : "required in its group";
}

/** The default, or that there is none. Where variants differ in that, each is named. */
function needNotes(flag: Flag, fields: readonly FieldFacts[], table: FlagTable): string[] {
  const notes = fields.map(needNote);
  if (tagFlagOf(fields[0], table) === flag) {
    const fallback = notes.find((note) => note?.startsWith("default"));
    const union = table.at(flag.path.slice(0, -1))?.fields[0];
    return fallback ? [fallback] : union && needOf(union) === "always" ? ["required"] : [];
  }
  if (distinct(notes).length === 1) return [conditionOf(fields, table) ?? [], notes[0] ?? []].flat();
  return distinct(notes).flatMap((note) => {
    const alike = fields.filter((_, at) => notes[at] === note);
    return [note, conditionOf(alike, table)].filter(Boolean).join(" ") || [];
  });
}

function notesOf(flag: Flag, fields: readonly FieldFacts[], table: FlagTable): string[] {
  const [{ variables, route }] = flag.fields;
  const deprecated = fields[0]?.ownRemarks.deprecated;
  const isGroup = flag.hasFields && route.shape.structure !== "union";
  return [
    ...(isGroup || isSwitch(flag) ? [] : allowedNotes(fields)),
    ...(isGroup ? [] : needNotes(flag, fields, table)),
    ...(deprecated ? [deprecated === true ? "deprecated" : `deprecated: ${deprecated}`] : []),
    `env: ${variables[0]}`,
  ].map((note) => `[${note}]`);
}

function firstDescription(fields: readonly FieldFacts[]): string | undefined {
  return fields.map(({ ownRemarks }) => ownRemarks.description).find(Boolean);
}

/** `-p, --port`, or the long flags in line with those of the other rows. */
export function labelOf(names: readonly string[]): string {
  const short = names.filter((name) => !isLong(name));
  return (short.length > 0 ? "" : "    ") + [...short, ...names.filter(isLong)].join(", ");
}

/** A flag's row, with those of its names that `isFree`. Gives nothing if none is. */
export function flagRow(
  flag: Flag,
  table: FlagTable,
  isFree: (name: string) => boolean,
): HelpRow | undefined {
  const names = distinct([...flag.added, ...flag.derived]).filter(isFree);
  if (names.length === 0) return undefined;
  const fields = flag.fields.map(factsOf);
  const type = alternatives(distinct(fields.map((field) => field.type)));
  const opposite = [negated(flag.name)].filter(isFree);
  return {
    label: isSwitch(flag) ? labelOf([...names, ...opposite]) : `${labelOf(names)} <${type}>`,
    description: flag.hasFields ? "The whole group, as JSON" : firstDescription(fields),
    notes: notesOf(flag, fields, table),
  };
}

/** `<file>`, `[file]` or `[files...]`. */
export function positionalLabel(flag: Flag): string {
  const name = flag.name.slice(2) + (takesRest(flag) ? "..." : "");
  return needOf(flag.fields[0]) === "always" ? `<${name}>` : `[${name}]`;
}

/** A positional field's row. */
export function positionalRow(flag: Flag, table: FlagTable): HelpRow {
  const fields = flag.fields.map(factsOf);
  return {
    label: positionalLabel(flag),
    description: firstDescription(fields),
    notes: notesOf(flag, fields, table),
  };
}
