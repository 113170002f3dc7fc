// Reads the structure of a schema: from what Zod and Valibot expose, and else from Standard JSON Schema.

import { type Dictionary, getOwn, isObject, mapValues } from "../../../base/objects.js";
import { fingerprint } from "../../../secrets/secret.js";
import type { StandardResult, StandardSchema } from "../../core/standard.js";
import { isStandardSchema } from "../../core/standard.js";
import {
  choiceOf,
  intersectionOf,
  listIn,
  OPAQUE,
  objectIn,
  type Reader,
  type Sketch,
  type SketchPart,
  unionOf,
  unlessAmbiguous,
} from "./sketch.js";

/** The scalars, by the names that the libraries and JSON Schema have for them. */
const SCALARS: Readonly<Record<string, Sketch["kind"]>> = {
  string: "string",
  integer: "int",
  number: "number",
  bigint: "bigint",
  boolean: "boolean",
  date: "datetime",
};

function scalarOf(type: unknown): Sketch {
  if (type === "null" || type === "undefined") return choiceOf([type === "null" ? null : undefined]);
  return { kind: (Object.hasOwn(SCALARS, String(type)) && SCALARS[String(type)]) || "opaque" };
}

const textIn = (value: unknown): string | undefined => (typeof value === "string" ? value : undefined);

/** Zod calls a function for its default at each read, so only a second read tells that there is one. */
function zodDefault(inner: Sketch, get: () => unknown, isResult: boolean): Sketch {
  const [first, second] = [get(), get()].map(fingerprint);
  return { ...inner, fallback: { get, isComputed: first !== second, isResult } };
}

function isZodRewrite(check: unknown): boolean {
  const { kind, _zod: internals } = objectIn(check);
  return kind === "trim" || getOwn(objectIn(internals).def, "check") === "overwrite";
}

function readZod(schema: Dictionary, part: SketchPart): Sketch {
  // Zod 3 has the same parts under other names.
  const def = objectIn(schema.def ?? schema._def);
  const type = typeof def.typeName === "string" ? def.typeName.slice("Zod".length).toLowerCase() : def.type;
  switch (type) {
    case "object": {
      const rest = objectIn(objectIn(def.catchall).def).type;
      const isStrict = rest === "never" || def.unknownKeys === "strict";
      const extra = isStrict ? "forbid" : rest || def.unknownKeys === "passthrough" ? "allow" : undefined;
      return { kind: "object", fields: mapValues(objectIn(schema.shape), part), extra };
    }
    case "record":
    case "set":
      return { kind: type, parts: [part(def.valueType)] };
    case "array":
      return { kind: type, parts: [part(def.element ?? def.type)] };
    case "tuple":
      return def.rest ? OPAQUE : { kind: type, parts: listIn(def.items).map(part) };
    case "union":
    case "discriminatedunion":
      return unionOf(listIn(def.options).map(part));
    case "intersection":
      return intersectionOf([def.left, def.right].map(part));
    case "enum":
    case "literal":
      return choiceOf(def.entries ? Object.values(def.entries) : listIn(def.values ?? [def.value]));
    case "optional":
    case "catch":
      return { ...part(def.innerType), isOptional: true };
    case "nullable":
      return { ...part(def.innerType), isNullable: true };
    case "readonly":
    case "nonoptional":
      return part(def.innerType);
    case "default":
    case "prefault": {
      const get = (): unknown =>
        def.typeName && typeof def.defaultValue === "function" ? def.defaultValue() : def.defaultValue;
      return zodDefault(part(def.innerType), get, type === "default" && !def.typeName);
    }
    case "pipe":
    case "pipeline":
      return { ...part(def.in), isReshaped: true };
    case "effects": {
      const effect = objectIn(def.effect).type;
      const inner = effect === "preprocess" ? OPAQUE : part(def.schema);
      return effect === "refinement" ? inner : { ...inner, isReshaped: true };
    }
    default:
      return {
        ...scalarOf(type === "number" && schema.isInt ? "integer" : type),
        coerces: def.coerce === true,
        isTidied: listIn(def.checks).some(isZodRewrite),
      };
  }
}

function readValibotType(schema: Dictionary, part: SketchPart): Sketch {
  const { type, default: given } = schema;
  if (schema.wrapped) {
    const inner = part(schema.wrapped);
    const isOptional = /^(?:optional|exact_optional|undefinedable|nullish)$/.test(String(type));
    const isNullable = type === "nullable" || type === "nullish" || inner.isNullable;
    const fallback =
      isOptional && given !== undefined
        ? { get: () => given, isComputed: typeof given === "function" }
        : undefined;
    return { ...inner, isOptional: isOptional && !fallback, isNullable, fallback };
  }
  if (schema.entries) {
    const extra = type === "strict_object" ? "forbid" : type === "object" ? undefined : "allow";
    return { kind: "object", fields: mapValues(objectIn(schema.entries), part), extra };
  }
  if (type === "record" || type === "set" || type === "array")
    return { kind: type, parts: [part(schema.value ?? schema.item)] };
  if (type === "tuple" || type === "strict_tuple")
    return { kind: "tuple", parts: listIn(schema.items).map(part) };
  if (type === "union" || type === "variant") return unionOf(listIn(schema.options).map(part));
  if (type === "intersect") return intersectionOf(listIn(schema.options).map(part));
  if (type === "picklist" || type === "enum" || type === "literal")
    return choiceOf(listIn(schema.options ?? [schema.literal]));
  return scalarOf(type);
}

function readValibot(schema: Dictionary, part: SketchPart): Sketch {
  const [first, ...rest] = listIn(schema.pipe);
  const sketch = first ? part(first) : readValibotType(schema, part);
  const actions = rest.map(objectIn);
  const changes = actions.findIndex(
    ({ kind, type }) =>
      kind === "schema" || (kind === "transformation" && type !== "readonly" && type !== "brand"),
  );
  const isInteger = actions
    .slice(0, changes < 0 ? undefined : changes)
    .some(({ type }) => type === "integer");
  const takesAnything = /^(?:unknown|any)$/.test(String(objectIn(first).type));
  const isCoercedBoolean =
    takesAnything && (actions[changes]?.type === "to_boolean" || actions[changes]?.operation === Boolean);
  return {
    ...sketch,
    kind: isCoercedBoolean ? "boolean" : isInteger && sketch.kind === "number" ? "int" : sketch.kind,
    coerces: isCoercedBoolean || sketch.coerces,
    isOptional: sketch.isOptional || "fallback" in schema,
    isReshaped: sketch.isReshaped || changes >= 0,
    description:
      textIn(actions.findLast(({ type }) => type === "description")?.description) ?? sketch.description,
  };
}

function readJsonType(json: Dictionary, part: SketchPart): Sketch {
  const { type, properties, additionalProperties: rest } = json;
  if (json.anyOf ?? json.oneOf) return unionOf(listIn(json.anyOf ?? json.oneOf).map(part));
  if (json.allOf && !type) return intersectionOf(listIn(json.allOf).map(part));
  if (Array.isArray(type)) return unionOf(type.map((each) => part({ ...json, type: each })));
  if ("const" in json || json.enum) return choiceOf(listIn(json.enum ?? [json.const]));
  if (type === "array")
    return json.prefixItems
      ? json.items
        ? OPAQUE
        : { kind: "tuple", parts: listIn(json.prefixItems).map(part) }
      : { kind: type, parts: [part(json.items)] };
  if (type !== "object") return scalarOf(type);
  if (!isObject(properties)) return isObject(rest) ? { kind: "record", parts: [part(rest)] } : OPAQUE;
  const fields = mapValues(properties, (field, key) => ({
    ...part(field),
    isOptional: !listIn(json.required).includes(key),
  }));
  return { kind: "object", fields, extra: rest === false ? "forbid" : rest ? "allow" : undefined };
}

function readJsonSchema(json: Dictionary, part: SketchPart): Sketch {
  const fallback = "default" in json ? { get: () => json.default, isComputed: false } : undefined;
  return { ...readJsonType(json, part), fallback };
}

/** Marks what differs between a schema's input and its output, which is all that JSON Schema shows of a transform. */
function withTransforms(input: Sketch, output: Sketch | undefined): Sketch {
  const keysOf = (sketch: Sketch): string =>
    Object.keys(sketch.fields ?? {})
      .sort()
      .join();
  if (input.kind !== output?.kind || keysOf(input) !== keysOf(output)) return { ...input, isReshaped: true };
  return {
    ...input,
    fields:
      input.fields && mapValues(input.fields, (field, key) => withTransforms(field, output.fields?.[key])),
    parts: input.parts?.map((each, index) => withTransforms(each, output.parts?.[index])),
  };
}

/** A schema's own JSON Schema, if it offers Standard JSON Schema and can express itself in it. */
export function jsonSchemaOf(
  foreign: StandardSchema,
  side: "input" | "output",
  libraryOptions?: object,
): Dictionary | undefined {
  const converter = objectIn(objectIn(foreign["~standard"]).jsonSchema);
  try {
    const convert = converter[side];
    const json: unknown =
      typeof convert === "function" && convert.call(converter, { target: "draft-2020-12", libraryOptions });
    return isObject(json) ? JSON.parse(JSON.stringify(json)) : undefined;
  } catch {
    // The standard has a converter throw for what JSON Schema cannot say, such as a date.
    return undefined;
  }
}

function sketchWith(read: Reader, root: unknown): Sketch {
  const above = new Set<unknown>();
  const part = (given: unknown): Sketch => {
    const schema = objectIn(given);
    const source = isStandardSchema(given) ? given : undefined;
    if (above.has(given) || above.size > MAX_LEVELS) return { ...OPAQUE, source };
    above.add(given);
    const found = read(schema, part);
    above.delete(given);
    const sketch = above.size > 0 ? unlessAmbiguous(found) : found;
    return { ...sketch, source, description: textIn(schema.description) ?? sketch.description };
  };
  return part(root);
}

/** A getter may make a new schema at each level of a recursion. */
const MAX_LEVELS = 24;

/** Has ArkType name the two types that JSON lacks, and leave out what else it cannot say. */
const ARKTYPE_OPTIONS = {
  fallback: {
    default: ({ base }: Dictionary): unknown => base,
    date: (): object => ({ type: "date" }),
    domain: ({ domain }: Dictionary): object => ({ type: domain }),
  },
};

/** One field of an object schema that can `pick`, as a schema of its own. */
function fieldOf(whole: StandardSchema, key: string): StandardSchema | undefined {
  const { pick } = objectIn(whole);
  if (typeof pick !== "function") return undefined;
  const picked = (): StandardSchema => pick.call(whole, key);
  const jsonOf = (side: "input" | "output") => (): unknown =>
    getOwn(jsonSchemaOf(whole, side)?.properties, key);
  const props = {
    ...whole["~standard"],
    jsonSchema: { input: jsonOf("input"), output: jsonOf("output") },
    validate(value: unknown): StandardResult<unknown> {
      const result = objectIn(picked()["~standard"].validate(value === undefined ? {} : { [key]: value }));
      if (!result.issues) return { value: getOwn(result.value, key) };
      const issues = Array.from(listIn(result.issues), objectIn);
      return {
        issues: issues.map(({ message, path }) => ({
          message: String(message),
          path: Array.from(Object(path)).slice(1).map(String),
        })),
      };
    },
  };
  return { "~standard": props };
}

/** What can be learnt of a schema. */
export function sketchOf(foreign: StandardSchema): Sketch {
  const { vendor } = foreign["~standard"];
  if (vendor === "zod") return sketchWith(readZod, foreign);
  if (vendor === "valibot") return sketchWith(readValibot, foreign);
  const side = (name: "input" | "output"): Sketch =>
    sketchWith(
      readJsonSchema,
      jsonSchemaOf(foreign, name, vendor === "arktype" ? ARKTYPE_OPTIONS : undefined),
    );
  const { fields, ...sketch } = withTransforms(side("input"), side("output"));
  return {
    ...sketch,
    source: foreign,
    fields: fields && mapValues(fields, (field, key) => ({ ...field, source: fieldOf(foreign, key) })),
  };
}
