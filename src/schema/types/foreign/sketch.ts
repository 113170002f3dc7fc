// What can be learnt of another library's schema, in terms that are the same for every library.
import { toUpperSnake } from "../../../base/names.js";
import { type Dictionary, isObject, setOwn } from "../../../base/objects.js";
import type { Choice } from "../../core/definition.js";
import type { StandardSchema } from "../../core/standard.js";

/** The input of one schema. Of an `"opaque"` one nothing is known. */
export interface Sketch {
  kind:
    | "string"
    | "int"
    | "number"
    | "bigint"
    | "boolean"
    | "datetime"
    | "enum"
    | "object"
    | "record"
    | "array"
    | "set"
    | "tuple"
    | "taggedUnion"
    | "opaque";
  /** The library's own schema, where it has one for this part. */
  source?: StandardSchema | undefined;
  fields?: Readonly<Record<string, Sketch>> | undefined;
  /** The item of a list or a record, the items of a tuple, or the variants of a tagged union. */
  parts?: readonly Sketch[] | undefined;
  values?: readonly Choice[] | undefined;
  tag?: string | undefined;
  extra?: "forbid" | "allow" | undefined;
  isOptional?: boolean | undefined;
  /** Not set where nothing is known. */
  isNullable?: boolean | undefined;
  /** It names `""` as one of its values, as `z.url().or(z.literal(""))` does. */
  listsEmpty?: boolean | undefined;
  /** The library applies it. `isResult` if it stands for the output, and does not pass through transforms. */
  fallback?: { get(): unknown; isComputed: boolean; isResult?: boolean } | undefined;
  description?: string | undefined;
  /** A transform gives its result, which may have another structure. */
  isReshaped?: boolean | undefined;
  /** The library converts whatever it is given. */
  coerces?: boolean | undefined;
  /** The library may rewrite a string, as by trimming it. */
  isTidied?: boolean | undefined;
  /** It is the whole of one field among those of `t`. */
  isField?: boolean | undefined;
  /** Its input is, or holds, a secret. */
  isSecret?: boolean | undefined;
  /** The paths in its result that become a `Secret`. */
  secretPaths?: readonly (readonly string[])[] | undefined;
}

/** Sketches a schema's part. A part that holds itself is opaque the second time. */
export type SketchPart = (part: unknown) => Sketch;

/** Sketches one schema of a library. */
export type Reader = (schema: Dictionary, part: SketchPart) => Sketch;

/** Nothing is known. */
export const OPAQUE: Sketch = { kind: "opaque" };

/** A list that a library keeps, or none. */
export const listIn = (value: unknown): readonly unknown[] => (Array.isArray(value) ? value : []);

/** An object that a library keeps, or an empty one. ArkType's schemas are functions. */
export const objectIn = (value: unknown): Dictionary => Object(value);

/** The sketch of one of some values. */
export function choiceOf(given: readonly unknown[]): Sketch {
  const values = given.filter(
    (value): value is Choice => value !== undefined && value !== null && !isObject(value),
  );
  return {
    kind: values.length > 0 ? "enum" : "opaque",
    values,
    isNullable: given.includes(null),
    isOptional: given.includes(undefined),
    listsEmpty: given.includes(""),
  };
}

/** A union has a structure if it has one branch besides null, only choices, or objects that a literal field tells apart. */
export function unionOf(all: readonly Sketch[]): Sketch {
  const branches = all.filter(({ values }) => values?.length !== 0);
  const absence = {
    isNullable: all.some((each) => each.isNullable),
    isOptional: all.some((each) => each.isOptional),
    listsEmpty: all.some((each) => each.listsEmpty),
  };
  const isReshaped = branches.some(hasTransform);
  const [first] = branches;
  if (first && branches.length === 1) return { ...first, ...absence };
  if (branches.every(({ kind }) => kind === "enum"))
    return { ...choiceOf(branches.flatMap(({ values = [] }) => values)), ...absence, isReshaped };
  const tellsApart = (key: string): boolean => {
    const tags = branches.flatMap<unknown>(
      ({ fields }) => (fields?.[key]?.kind === "enum" && fields[key].values) || [undefined],
    );
    return !tags.includes(undefined) && new Set(tags).size === tags.length;
  };
  const tag = Object.keys(first?.fields ?? {}).find(tellsApart);
  return tag === undefined
    ? { kind: "opaque", ...absence, isReshaped }
    : { kind: "taggedUnion", tag, parts: branches, ...absence };
}

/** The sketch of a field that both sides of an intersection have. Neither side's schema validates it alone. */
function sharedField(left: Sketch, right: Sketch): Sketch {
  const both = [left, right];
  const known = left.kind === "opaque" || right.kind === "enum" ? right : left;
  const mayLack = both.every(({ isOptional, fallback }) => isOptional || fallback);
  return {
    ...(left.fields && right.fields
      ? intersectionOf(both)
      : { ...known, isReshaped: both.some(hasTransform) }),
    source: left.source === right.source ? left.source : undefined,
    isOptional: mayLack,
    isNullable: both.every(({ isNullable }) => isNullable),
    fallback: mayLack ? (left.fallback ?? right.fallback) : undefined,
  };
}

/** An intersection has a structure if it is one of objects. */
export function intersectionOf(sides: readonly Sketch[]): Sketch {
  const isReshaped = sides.some((side) => side.isReshaped);
  if (!sides.every((side) => side.fields)) return OPAQUE;
  const fields: Record<string, Sketch> = {};
  for (const [key, field] of sides.flatMap((side) => Object.entries(side.fields ?? {}))) {
    const earlier = Object.hasOwn(fields, key) && fields[key];
    setOwn(fields, key, earlier ? sharedField(earlier, field) : field);
  }
  const isStrict = sides.every(({ extra }) => extra === "forbid");
  return {
    kind: "object",
    fields,
    extra: sides.some(({ extra }) => extra === "allow") ? "allow" : isStrict ? "forbid" : undefined,
    isOptional: sides.every(({ isOptional }) => isOptional),
    isNullable: sides.every(({ isNullable }) => isNullable),
    isReshaped,
  };
}

/** An object stays one value if two of its keys would have one variable, as `a_b` and `aB` would. */
export function unlessAmbiguous(sketch: Sketch): Sketch {
  const names = Object.keys(sketch.fields ?? {}).map(toUpperSnake);
  if (new Set(names).size === names.length) return sketch;
  return { ...sketch, kind: "opaque", fields: undefined, isReshaped: hasTransform(sketch) };
}

/** The sketch of a schema that is one field among those of `t`. */
export const asField = (sketch: Sketch): Sketch => ({ ...unlessAmbiguous(sketch), isField: true });

/** Whether a transform makes the result, or any part of it. */
export function hasTransform({ isReshaped, fields = {}, parts = [] }: Sketch): boolean {
  return isReshaped === true || [...Object.values(fields), ...parts].some(hasTransform);
}
