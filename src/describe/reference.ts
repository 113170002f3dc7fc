// The variables of a class, by group, as `.env.example` and the Markdown list them.
import { fileVariableOf } from "../base/names.js";
import { append } from "../base/objects.js";
import { alternatives, formatPath } from "../base/text.js";
import { titleOf } from "../schema/core/inspect.js";
import { enumOf } from "../schema/types/choice.js";
import { tagsOf, variantFor } from "../schema/types/tagged-union.js";
import { MASK } from "../secrets/mask.js";
import { matcherOf } from "../settings/plan/names.js";
import { type Declared, isSamePath, type Plan, planOf } from "../settings/plan/plan.js";
import type { Route } from "../settings/plan/route.js";
import { groupOf, shapeOf } from "../settings/plan/shape.js";
import { defaultValue, type FieldDefault } from "./fields/defaults.js";
import { descriptionOf, factsOf, type Variant } from "./fields/facts.js";
import { foreignLimitsOf } from "./fields/foreign.js";
import { allowedInWords, typeInWords } from "./fields/type-words.js";
import type { Subject } from "./subject.js";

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
  /** The variables among its own whose `_FILE` form may name a file that holds the value. */
  fromFile: readonly string[];
  default: FieldDefault | undefined;
  /** It has no default and is not optional, whenever it is read at all. */
  isRequired: boolean;
  /** When it is read or required, if not always: `store.kind is s3`, `cache is set`. */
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

/** One declaration of a setting. Several variants of a union may each have one. */
interface Declaration {
  row: Row;
  /** The variants that it is read in, outermost first. */
  variants: readonly Variant[];
  /** The group around it that stays absent until something sets it. */
  absent: Route | undefined;
}

/** A field, with the names of its class. */
interface PlannedField extends Declared {
  plan: Plan;
}

/** Whether the `_FILE` form of a variable is read, which it is not if another field has that name. */
function readsFile(plan: Plan, variable: string): boolean {
  return (
    plan.fileVariables === "all" && matcherOf(plan).match(fileVariableOf(variable)).fileRoutes !== undefined
  );
}

function typeCell(type: string, allowed: readonly string[]): string {
  return allowed.join("") ? `${type}: ${allowed.join(", ")}` : type;
}

/** The innermost group around a field that stays absent until something sets it. */
function absentParent({ parents }: Declared): Route | undefined {
  return parents.findLast((route, index) => {
    const value = defaultValue({ route, parents: parents.slice(0, index) });
    return value === null || (value === undefined && route.shape.isOptional);
  });
}

function conditionOf({ tagPath, tags }: Variant): string {
  return `${formatPath(tagPath)} ${tags ? `is ${alternatives(tags)}` : "calls for it"}`;
}

/** The tag of a union is one setting, with the values of all variants. */
function asTag(row: Row, { union, tags, assumedTag }: Variant): Row {
  const choices = enumOf([...tagsOf(union).variants.keys()]);
  const isSecret = row.isSecret || !tags;
  const tag = { ...row, type: typeCell(typeInWords(choices), allowedInWords(choices, isSecret)) };
  if (row.default?.kind === "computed") return tag;
  if (assumedTag === undefined) return { ...tag, default: undefined, isRequired: true };
  const fallback: FieldDefault = isSecret
    ? { kind: "secret", text: MASK, isExact: false }
    : { kind: "value", text: String(assumedTag), isExact: true };
  return { ...tag, default: fallback, isRequired: false };
}

/** Whether blank text gets past the type and its least length. */
function takesBlank(field: Declared): boolean {
  const { shape } = field.route;
  const { type } = shape;
  const owner = field.parents.at(-1)?.shape.type;
  const inherited = type.kind === "string" && owner?.kind === "object" ? owner.options.strings : undefined;
  const own = "options" in type && "minLength" in type.options ? type.options.minLength : undefined;
  const { minLength, minItems, format } = foreignLimitsOf(field);
  return shape.takesBlank && !(own ?? inherited?.minLength ?? minLength ?? minItems ?? format);
}

function declarationOf(field: PlannedField): Declaration {
  const facts = factsOf(field);
  const row: Row = {
    name: formatPath(facts.path),
    variables: facts.variables,
    ...facts.remarks,
    type: typeCell(facts.type, facts.allowed),
    examples: facts.examples,
    isSecret: facts.isSecret,
    fromFile: facts.variables.filter((name) => facts.isSecret || readsFile(field.plan, name)),
    default: facts.default,
    isRequired: facts.need !== "never",
    condition: facts.need === "on a condition" ? "other settings call for it" : undefined,
    isNeeded: false,
    takesBlank: takesBlank(field),
  };
  const isItsTag = ({ tagPath }: Variant): boolean => isSamePath(tagPath, facts.path);
  const tagged = facts.variants.find(isItsTag);
  return {
    row: tagged ? asTag(row, tagged) : row,
    variants: facts.variants.filter((variant) => !isItsTag(variant)),
    absent: absentParent(field),
  };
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

/** A variable of a variant that is not chosen does no harm, but one of another class is an unknown name. */
function mayBeChosen({ union, schema, tagPath, assumedTag }: Variant): boolean {
  const isClass = tagPath.length === 1;
  return assumedTag === undefined ? !isClass : variantFor(tagsOf(union), assumedTag) === schema;
}

/** One row for a field that one or more variants declare alike. */
function mergeRows({ row, variants, absent }: Declaration, alike: readonly Declaration[]): Row {
  const innermost = variants.at(-1)?.union;
  const isInEveryVariant =
    innermost?.variants.length === alike.length &&
    alike.every((each) => each.variants.at(-1)?.union === innermost);
  const cases = isInEveryVariant ? [variants.slice(0, -1)] : alike.map((each) => each.variants);
  const conditions = new Set(cases.map((each) => each.map(conditionOf).join(" and ")));
  const whenRead = [...conditions].join(", or ") || (absent && `${formatPath(absent.path)} is set`);
  return {
    ...row,
    description: alike.find((each) => each.row.description)?.row.description,
    condition: [whenRead, row.condition].filter(Boolean).join(" and ") || undefined,
    isNeeded: row.isRequired && !row.condition && !absent && cases.some((each) => each.every(mayBeChosen)),
  };
}

function rowsOf(fields: readonly PlannedField[]): Row[] {
  const alike = new Map<string, Declaration[]>();
  for (const declaration of fields.map(declarationOf))
    append(alike, JSON.stringify({ ...declaration.row, description: undefined }), declaration);
  return [...alike.values()].flatMap((list) => (list[0] ? mergeRows(list[0], list) : []));
}

/** The fields of all the classes. Those of a loader lie in the union of its classes. */
function fieldsOf(subject: Subject): PlannedField[] {
  return subject.classes.flatMap(({ schema, options }) => {
    const plan = planOf(schema, options);
    const union = schema === subject.schema ? [] : [{ ...plan.root, shape: shapeOf(subject.schema) }];
    return settable(plan.declared).map((field) => ({
      ...field,
      plan,
      parents: [...union, ...field.parents],
    }));
  });
}

/** Every variable of a class or a loader, in the order of declaration within each group. */
export function sectionsOf(subject: Subject): Section[] {
  const groups = new Map<string, PlannedField[]>([["", []]]);
  for (const field of fieldsOf(subject)) append(groups, formatPath(field.route.path.slice(0, -1)), field);
  return Array.from(groups, ([name, fields]) => {
    const group = fields[0]?.parents.find(({ path }) => formatPath(path) === name)?.shape.schema;
    return { name, description: descriptionOf(group ?? subject.schema), rows: rowsOf(fields) };
  });
}

/** What generated docs call a class or a loader. */
export function titleOfSubject({ schema }: Subject): string {
  return titleOf(schema) ?? "Settings";
}
