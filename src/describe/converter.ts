// Turns a schema's description into JSON Schema.
import { DefinitionError } from "../base/definition-error.js";
import { toPascal } from "../base/names.js";
import { type Dictionary, isObject } from "../base/objects.js";
import type { ObjectType, StringOptions, TaggedUnionType, Type } from "../schema/core/definition.js";
import {
  childrenOf,
  coreOf,
  hasStep,
  holdsSecret,
  isReshaped,
  outlineIn,
  titleOf,
} from "../schema/core/inspect.js";
import type { Schema } from "../schema/core/schema.js";
import type { StandardSchema } from "../schema/core/standard.js";
import { jsonSchemaOf } from "../schema/types/foreign/readers.js";
import { tagsOf } from "../schema/types/tagged-union.js";
import type { ExtraPolicy } from "../settings/plan/options.js";
import { groupOf, shapeOf } from "../settings/plan/shape.js";
import { Definitions } from "./definitions.js";
import { type DerivedPaths, derivedBelow, derivedIn, isDerived } from "./derived.js";
import { mayBeLeftOut } from "./fields/defaults.js";
import { fieldJson, hasComputedDefault, itemJson, limitingJson, limitsIn } from "./fields/foreign.js";
import { anyOf, defined, type Mode, withoutSecrets, withoutValues } from "./keywords.js";
import { fileFields, inputFields, inputKeys, outputFields, requiring } from "./objects.js";
import { scalarJson, WHOLE_NUMBER } from "./scalars.js";
import { toData } from "./write/to-data.js";

/** What the schemas around one say about it. */
interface Surroundings {
  /** The field that it is in. */
  key: string;
  /** No key leads to it: it is the top value, or one form of that. */
  isTop: boolean;
  isInSecret: boolean;
  strings: StringOptions | undefined;
  /** What the loader does with unknown keys here. */
  extra: ExtraPolicy;
  /** How many `t.lazy` it lies in. */
  lazyDepth: number;
  /** What the models around it derive in it. */
  derived: DerivedPaths;
  /** For a part of an outline: what its own library says of it. */
  foreignJson: Dictionary | undefined;
}

const TOP: Surroundings = {
  key: "",
  isTop: true,
  isInSecret: false,
  strings: undefined,
  extra: "warn",
  lazyDepth: 0,
  derived: [],
  foreignJson: undefined,
};
const MAX_LAZY_DEPTH = 100;

/** One conversion, in one mode. */
export class Converter {
  private readonly mode: Mode;
  private readonly byAlias: boolean;
  private readonly definitions = new Definitions();
  private root: Schema | undefined;

  constructor(mode: Mode, byAlias: boolean) {
    this.mode = mode;
    this.byAlias = byAlias;
  }

  /** The document for a schema, but for its `$schema`. */
  document(schema: Schema): Dictionary {
    this.root = schema;
    if (this.mode !== "file" && Object.keys(schema.modifiers).length === 0)
      this.definitions.setRoot(schema.type, this.variationOf(TOP));
    const json = this.convert(schema, TOP);
    const { all } = this.definitions;
    return Object.keys(all).length > 0 ? { ...json, $defs: all } : json;
  }

  private variationOf({ isInSecret, isTop, extra, derived }: Surroundings): string {
    const inFile = this.mode === "file" && [isTop, extra];
    return JSON.stringify([isInSecret, inFile, this.mode !== "output" && derived]);
  }

  private convert(schema: Schema, around: Surroundings): Dictionary {
    const { type, modifiers } = schema;
    const isUnknowable =
      this.mode === "output" && (modifiers.serialize || (isReshaped(schema) && type.kind !== "secret"));
    const limits = type.kind === "secret" ? {} : limitsIn(around.foreignJson);
    const json = isUnknowable ? {} : { ...this.shared(schema, around), ...limits };
    const takesNull = hasStep(schema, "nullable") || (this.mode === "file" && hasStep(schema, "optional"));
    return {
      ...(takesNull && !isUnknowable ? anyOf([json, { type: "null" }]) : json),
      ...this.annotations(schema, around),
      ...structuredClone(modifiers.meta?.jsonSchema),
    };
  }

  private annotations(schema: Schema, { isInSecret, derived }: Surroundings): Dictionary {
    const { description, meta = {}, default: fallback } = schema.modifiers;
    const advice = typeof meta.deprecated === "string" ? `Deprecated: ${meta.deprecated}` : undefined;
    // Defaults and examples are inputs, which a dump need not resemble.
    const showsInputs = this.mode !== "output" && !isInSecret && !holdsSecret(schema);
    const data = (value: unknown): unknown => toData(value, schema, { isInput: true });
    return defined({
      title: meta.title,
      description: [description, advice].filter(Boolean).join("\n\n") || undefined,
      default:
        showsInputs && fallback && !fallback.isComputed && !isDerived(derived)
          ? data(fallback.get())
          : undefined,
      examples: showsInputs ? meta.examples?.map((example) => data(example) ?? null) : undefined,
      deprecated: meta.deprecated ? true : undefined,
      writeOnly: schema.type.kind === "secret" || undefined,
    });
  }

  private shared(schema: Schema, around: Surroundings): Dictionary {
    const { type } = schema;
    const build = (): Dictionary => this.typeJson(schema, around);
    if (schema === this.root && around === TOP) return build();
    if (type.kind === "lazy") return build();
    // In a file, a group is there once for each spelling of its key.
    const isRepeated = this.mode === "file" && type.kind === "object" && !around.isTop;
    const title = titleOf(schema) ?? (isRepeated ? toPascal(around.key) || "Item" : undefined);
    return this.definitions.share(type, this.variationOf(around), title, build);
  }

  private typeJson(schema: Schema, around: Surroundings): Dictionary {
    const { type } = schema;
    const inside = { ...around, isTop: false, derived: [], foreignJson: itemJson(around.foreignJson) };
    switch (type.kind) {
      case "lazy":
        if (around.lazyDepth < MAX_LAZY_DEPTH)
          return this.convert(type.get(), { ...around, lazyDepth: around.lazyDepth + 1 });
        throw new DefinitionError(
          "invalid_option",
          `The t.lazy in "${around.key}" makes a new schema at every level, so its JSON Schema has no end. Have it return a schema that is declared once.`,
        );
      case "secret":
        return this.secretJson(type.inner, around);
      case "json":
        return this.textOrValue(this.convert(type.inner, inside), type.inner);
      case "array":
      case "set":
        return defined({
          type: "array",
          items: this.convert(type.item, inside),
          minItems: type.options.minLength,
          maxItems: type.options.maxLength,
          // Equal items are fine in input, and masked ones are equal in a dump.
          uniqueItems: (type.kind === "set" && this.mode === "output" && !holdsSecret(schema)) || undefined,
        });
      case "tuple":
        return this.tupleJson(type, inside);
      case "record":
        return defined({
          type: "object",
          propertyNames: type.keys && this.keysJson(type.keys, inside),
          additionalProperties: this.convert(type.value, inside),
          minProperties: this.mode === "file" ? undefined : type.options.minLength,
          maxProperties: type.options.maxLength,
        });
      case "object":
        return this.objectJson(schema, type, around);
      case "union":
        return anyOf(type.branches.map((branch) => this.convert(branch, { ...around, derived: [] })));
      case "taggedUnion":
        return this.taggedJson(type, around);
      case "standard":
        return this.foreignJson(schema, type.schema, around);
      default: {
        const json = scalarJson(type, { schema, mode: this.mode, strings: around.strings });
        return around.isInSecret ? withoutValues(json) : json;
      }
    }
  }

  private secretJson(inner: Schema, around: Surroundings): Dictionary {
    if (this.mode === "output") return { type: "string", format: "password" };
    const json = this.convert(inner, { ...around, isInSecret: true });
    return json.type === "string" ? { ...json, format: json.format ?? "password" } : json;
  }

  private textOrValue(json: Dictionary, inner: Schema): Dictionary {
    const isNoString = shapeOf(inner).structure === "group" || (json.type ?? "string") !== "string";
    if (this.mode === "output" && isNoString) return json;
    const text = {
      type: "string",
      contentMediaType: "application/json",
      contentSchema: structuredClone(json),
    };
    return json.type === "string" ? text : anyOf([json, text]);
  }

  private tupleJson({ items, options }: Type & { kind: "tuple" }, around: Surroundings): Dictionary {
    const needed = items.findLastIndex((item) => !mayBeLeftOut(item)) + 1;
    const convertItem = (item: Schema): Dictionary => {
      const json = this.convert(item, around);
      return this.mode === "output" && shapeOf(item).isOptional ? anyOf([json, { type: "null" }]) : json;
    };
    return defined({
      type: "array",
      prefixItems: items.length > 0 ? items.map(convertItem) : undefined,
      minItems: Math.max(needed, options.minLength ?? 0),
      maxItems: Math.min(items.length, options.maxLength ?? Infinity),
    });
  }

  /** Keys are always text, whatever their schema makes of them. */
  private keysJson(keys: Schema, around: Surroundings): Dictionary | undefined {
    const { type } = coreOf(keys);
    if (this.mode === "output" && isReshaped(keys)) return undefined;
    if ("values" in type)
      return around.isInSecret ? undefined : { enum: [...new Set(type.values.map(String))] };
    const json = this.convert(keys, around);
    return json.type === "string" ? json : json.type === "integer" ? { pattern: WHOLE_NUMBER } : undefined;
  }

  private objectJson(schema: Schema, type: ObjectType, around: Surroundings): Dictionary {
    const { options } = type;
    const heading = { title: titleOf(schema), description: options.description };
    if (this.mode === "output" && (options.serialize || options.foreign?.isReshaped)) return defined(heading);
    const extra = options.extra ?? around.extra;
    const derived = derivedIn(type, around.derived);
    const convert = (field: Schema, key: string): Dictionary =>
      this.convert(field, {
        ...around,
        key,
        isTop: false,
        strings: options.strings,
        extra,
        derived: derivedBelow(derived, key),
        foreignJson: fieldJson(around.foreignJson, key),
      });
    const fields =
      this.mode === "file"
        ? fileFields(groupOf(shapeOf(schema)), convert)
        : this.mode === "input"
          ? inputFields(type, convert, derived)
          : outputFields(type, convert, this.byAlias);
    if (this.mode === "file" && around.isTop && isObject(fields.properties))
      fields.properties.$schema ??= { type: "string" };
    const isClosed =
      this.mode === "file" ? extra === "warn" || extra === "forbid" : options.extra === "forbid";
    return defined({
      ...heading,
      type: "object",
      ...fields,
      additionalProperties: isClosed ? false : undefined,
    });
  }

  private taggedJson(type: TaggedUnionType, around: Surroundings): Dictionary {
    const { members, fallback } = tagsOf(type);
    const variants = childrenOf(type).map((variant) => this.convert(variant, { ...around, derived: [] }));
    // Another source may give the tag, and then what a file says can fit several variants.
    // Inside a secret the tags are not given, so the same holds.
    if (this.mode === "file" || around.isInSecret) return { type: "object", anyOf: variants };
    if (this.mode === "output") {
      const hasTags = members.every(
        ({ schema, owner }) => !schema.modifiers.exclude && !owner.options.serialize,
      );
      return hasTags ? { type: "object", oneOf: variants } : { anyOf: variants };
    }
    const needsTag = fallback === undefined && members.some(({ schema }) => mayBeLeftOut(schema));
    return {
      type: "object",
      oneOf: variants,
      ...requiring(needsTag ? [[...new Set(members.flatMap(inputKeys))]] : []),
    };
  }

  /** A library's own JSON Schema knows no secret, no file's spellings and no default that varies. An outline does. */
  private foreignJson(schema: Schema, foreign: StandardSchema, around: Surroundings): Dictionary {
    const side = this.mode === "output" ? "output" : "input";
    const outline = outlineIn(schema);
    const own = jsonSchemaOf(foreign, side);
    const hidesDefaults = holdsSecret(schema) || isDerived(around.derived) || hasComputedDefault(outline);
    if (outline && (!own || this.mode === "file" || hidesDefaults))
      return this.convert(outline, { ...around, foreignJson: limitingJson(foreign, side) });
    // A part of an outline has its default among its annotations, if that may be shown.
    const json = around.foreignJson ? { ...own, default: undefined } : (own ?? {});
    return this.definitions.embed(withoutSecrets(json, around.isInSecret), toPascal(around.key) || "Foreign");
  }
}
