// The variables of a class, by group, with all that `.env.example` and the Markdown say about each.
import { append, getOwn, trust } from "../base/objects.js";
import { alternatives, formatPath } from "../base/text.js";
import type { Choice, Modifiers, TaggedUnionType } from "../schema/core/definition.js";
import { innerOf, titleOf } from "../schema/core/inspect.js";
import type { Schema } from "../schema/core/schema.js";
import { enumOf } from "../schema/types/choice.js";
import { tagsOf, variantFor } from "../schema/types/tagged-union.js";
import { MASK } from "../secrets/mask.js";
import { type Declared, planOf } from "../settings/plan/plan.js";
import type { Route } from "../settings/plan/route.js";
import { groupOf, shapeOf } from "../settings/plan/shape.js";
import { defaultOfField, defaultValue, type FieldDefault, isSecretField, needOf } from "./fields/defaults.js";
import { foreignJsonSchema } from "./fields/foreign.js";
import { allowedInWords, typeInWords } from "./fields/type-words.js";
import type { Subject } from "./subject.js";
import { toText } from "./write/to-text.js";

/** One setting. All of its text is masked, and none is escaped. */
export interface Row {
  /** Its path, as code writes it. */
  name: string;
  /** In order of precedence. */
  variables: readonly string[];
  description: string | undefined;
  /** Its type, then the values it allows. */
  type: string;
  examples: readonly string[];
  deprecated: boolean | string | undefined;
  isSecret: boolean;
  default: FieldDefault | undefined;
  /** It has no default and is not optional, whenever it is read at all. */
  isRequired: boolean;
  /** When it is read, if not always: `store.kind is s3`, `cache is set`. */
  condition: string | undefined;
  /** The settings may not load without it, even if all else is left as it is. */
  isNeeded: boolean;
  /** Empty text is a value for it, so leaving it blank does not count as missing. */
  takesBlank: boolean;
}

/** The settings of one group. */
export interface Section {
  /** The group's path. Empty for the settings at the top. */
  name: string;
  description: string | undefined;
  rows: Row[];
}

/** A modifier of a field, from the outermost schema that has it. */
function said<T>(schema: Schema | undefined, read: (modifiers: Modifiers) => T | undefined): T | undefined {
  return schema && (read(schema.modifiers) ?? said(innerOf(schema), read));
}

function descriptionOf(schema: Schema): string | undefined {
  const { type } = shapeOf(schema);
  const foreign = type.kind === "standard" ? foreignJsonSchema(type.schema, "input")?.description : undefined;
  const own = type.kind === "object" ? type.options.description : foreign;
  return (
    said(schema, ({ description, meta }) => description ?? meta?.title) ??
    (typeof own === "string" ? own : undefined)
  );
}

function typeOf(schema: Schema, isInSecret: boolean = false): string {
  const allowed = allowedInWords(schema, isInSecret).join(", ");
  return allowed ? `${typeInWords(schema)}: ${allowed}` : typeInWords(schema);
}

/** A tagged union around a field, and the variant that the field is in. */
interface Choosing {
  /** The path of the tag. */
  name: string;
  type: TaggedUnionType;
  variant: Schema;
  /** The tag when none is set. */
  assumed: Choice | undefined;
}

function choosingsOf({ parents }: Declared, whole: Schema): Choosing[] {
  const choosings: Choosing[] = [];
  const [top] = parents;
  if (top && whole.type.kind === "taggedUnion") {
    const { type } = whole;
    choosings.push({ name: type.tag, type, variant: top.shape.schema, assumed: tagsOf(type).fallback });
  }
  for (const [index, route] of parents.entries()) {
    const { type } = route.shape;
    const variant = parents[index + 1]?.shape.schema;
    if (type.kind !== "taggedUnion" || !variant) continue;
    const tag = getOwn(defaultValue({ route, parents: parents.slice(0, index) }), type.tag);
    const assumed = trust<Choice | undefined>(tag) ?? tagsOf(type).fallback;
    choosings.push({ name: formatPath([...route.path, type.tag]), type, variant, assumed });
  }
  return choosings;
}

/** The innermost group around a field that stays absent until something sets it. */
function absentParent({ parents }: Declared): Route | undefined {
  return parents.findLast((route, index) => {
    const value = defaultValue({ route, parents: parents.slice(0, index) });
    return value === null || (value === undefined && route.shape.isOptional);
  });
}

function conditionOf({ name, type, variant }: Choosing): string {
  const tags = [...tagsOf(type).variants].filter(([, each]) => each === variant);
  return `${name} is ${alternatives(tags.map(([tag]) => String(tag)))}`;
}

/** The tag of a union is one setting, with the values of all variants. */
function asTag(row: Row, { type, assumed }: Choosing): Row {
  const choices = enumOf([...tagsOf(type).variants.keys()]);
  const tag = { ...row, type: typeOf(choices) };
  if (row.default?.kind === "computed") return tag;
  if (assumed === undefined) return { ...tag, default: undefined, isRequired: true };
  const fallback: FieldDefault = row.isSecret
    ? { kind: "secret", text: MASK, isExact: false }
    : { kind: "value", text: String(assumed), isExact: true };
  return { ...tag, default: fallback, isRequired: false };
}

/** Whether blank text gets past the type and its least length. */
function takesBlank({ route: { shape }, parents }: Declared): boolean {
  const owner = parents.at(-1)?.shape.type;
  const inherited =
    shape.type.kind === "string" && owner?.kind === "object" ? owner.options.strings : undefined;
  return shape.takesBlank && !(getOwn(getOwn(shape.type, "options"), "minLength") ?? inherited?.minLength);
}

function sightingOf(field: Declared, whole: Schema): Sighting {
  const { schema } = field.route.shape;
  const name = formatPath(field.route.path);
  const isSecret = isSecretField(field);
  const examples = isSecret ? [] : (said(schema, ({ meta }) => meta?.examples) ?? []);
  const all = choosingsOf(field, whole);
  const [chosen, choosings] = [all.find((it) => it.name === name), all.filter((it) => it.name !== name)];
  const plain: Row = {
    name,
    variables: field.variables,
    description: descriptionOf(schema),
    type: typeOf(schema, field.route.isInSecret),
    examples: examples.flatMap((example) => toText(example, schema, { isInput: true }) ?? []),
    deprecated: said(schema, ({ meta }) => meta?.deprecated),
    isSecret,
    default: defaultOfField(field),
    isRequired: needOf(field) !== "never",
    condition: undefined,
    isNeeded: false,
    takesBlank: takesBlank(field),
  };
  return { row: chosen ? asTag(plain, chosen) : plain, choosings, absent: absentParent(field) };
}

/** The fields that are set by a variable of their own. A plain union is one, whatever its branches hold. */
function settable(declared: readonly Declared[]): Declared[] {
  const opened = new Set(declared.flatMap(({ parents }) => parents.map(({ path }) => path)));
  const isEmptyGroup = ({ shape }: Route): boolean =>
    shape.structure === "group" && groupOf(shape).fields.length === 0;
  return declared.filter(
    ({ route, parents }) =>
      !isEmptyGroup(route) &&
      (route.shape.structure === "union" || !opened.has(route.path)) &&
      !parents.some(({ shape }) => shape.structure === "union"),
  );
}

/** One declaration of a field, with the unions that it lies in. */
interface Sighting {
  row: Row;
  choosings: readonly Choosing[];
  /** The group around it that stays absent until something sets it. */
  absent: Route | undefined;
}

/** One row for a field that one or more variants declare alike. */
function mergeRows(sightings: readonly Sighting[], whole: Schema): Row {
  const { row, choosings, absent } = trust<Sighting>(sightings[0]);
  const innermost = choosings.at(-1)?.type;
  const isInEveryVariant =
    innermost?.variants.length === sightings.length &&
    sightings.every((sighting) => sighting.choosings.at(-1)?.type === innermost);
  const cases = isInEveryVariant ? [choosings.slice(0, -1)] : sightings.map((sighting) => sighting.choosings);
  const conditions = new Set(cases.map((each) => each.map(conditionOf).join(" and ")));
  // A variable of a variant that is not chosen does no harm, but one of another class is an unknown name.
  const mayBeChosen = ({ type, variant, assumed }: Choosing): boolean =>
    assumed === undefined ? type !== whole.type : variantFor(tagsOf(type), assumed) === variant;
  return {
    ...row,
    description: sightings.find((sighting) => sighting.row.description)?.row.description,
    condition: [...conditions].join(", or ") || (absent && `${formatPath(absent.path)} is set`),
    isNeeded: row.isRequired && !absent && cases.some((each) => each.every(mayBeChosen)),
  };
}

/** Every variable of a class or a loader, in the order of declaration within each group. */
export function sectionsOf({ schema: whole, classes }: Subject): Section[] {
  const fields = classes.flatMap(({ schema, options }) => settable(planOf(schema, options).declared));
  const groups = new Map<string, Declared[]>([["", []]]);
  for (const field of fields) append(groups, formatPath(field.route.path.slice(0, -1)), field);
  return Array.from(groups, ([name, members]) => {
    const alike = new Map<string, Sighting[]>();
    for (const sighting of members.map((field) => sightingOf(field, whole)))
      append(alike, JSON.stringify({ ...sighting.row, description: undefined }), sighting);
    const group = members[0]?.parents.find(({ path }) => formatPath(path) === name)?.shape.schema;
    return {
      name,
      description: descriptionOf(name === "" || !group ? whole : group),
      rows: Array.from(alike.values(), (sightings) => mergeRows(sightings, whole)),
    };
  });
}

/** What generated docs call a class or a loader. */
export function titleOfSubject({ schema }: Subject): string {
  return titleOf(schema) ?? "Settings";
}
