import type { OptionRules } from "../../base/check-options.js";
import { DefinitionError } from "../../base/definition-error.js";
import { type Dictionary, isThenable, mapValues } from "../../base/objects.js";
import { INSPECT } from "../../secrets/secret.js";
import type { ModelOptions, ObjectType } from "../core/definition.js";
import { SCHEMA, schemasOf } from "../core/field.js";
import { mergeRules } from "../core/field-rules.js";
import type { Defaulted, FieldRules, Fields } from "../core/infer.js";
import { notesOf, REBUILD } from "../core/notes.js";
import { FAILED, type ParseOptions } from "../core/run.js";
import { type ObjectSchema, type Schema, UNSHARED } from "../core/schema.js";
import type { StandardProps } from "../core/standard.js";
import type { Result } from "../errors/errors.js";
import { dump } from "../output/dump.js";
import { maskedView } from "../output/print.js";
import { checkModelOptions, MODEL_RULES, objectSchema } from "../types/object.js";
import { computedOf } from "./computed.js";
import { copy } from "./copy.js";
import { construct, fill, fillFromNew, schemaOfInstance } from "./instance.js";
import type { Extras, InstanceOf, ModelClass } from "./model-class.js";

// The static members of `Model` and `Settings` classes that users do not see.

/** The static property under which a class keeps its options. */
export const OPTIONS: unique symbol = Symbol("options");
/** The static property that lists the options a kind of class takes. */
export const RULES: unique symbol = Symbol("rules");
/** The static method by which `new` gets its values. */
export const CREATE: unique symbol = Symbol("create");

const classSchemas = new WeakMap<object, ObjectSchema>();

/** The root of every `Model` and `Settings` class. Users see it as `ModelClass`. */
export class BaseModel {
  /** What an instance of a nameless class prints as. */
  static get name(): string {
    return "Model";
  }
  static readonly fields: Readonly<Record<string, Schema>> = {};
  static readonly [OPTIONS]: ModelOptions<unknown> = {};
  static readonly [RULES]: OptionRules = MODEL_RULES;

  constructor(input?: unknown) {
    const schema = new.target[SCHEMA];
    const { validFields } = schema.type;
    schema.type.validFields = undefined;
    if (validFields) fill(this, validFields, schema);
    else fillFromNew(this, new.target[CREATE](input), schema);
  }

  static get [SCHEMA](): ObjectSchema {
    let schema = classSchemas.get(this);
    if (!schema) {
      const type: ObjectType = { kind: "object", fields: this.fields, options: this[OPTIONS], model: this };
      // A mistake in `computed` shows now, and not only in a dump.
      if (type.model?.computed) computedOf(type);
      schema = objectSchema(type);
      classSchemas.set(this, schema);
    }
    return schema;
  }

  static get "~standard"(): StandardProps {
    return this[SCHEMA]["~standard"];
  }

  static [CREATE](input: unknown = {}): object {
    // The constructor's parameter is typed by field names.
    return Object(this.parse(input, { byName: true }));
  }

  static parse(value: unknown, options?: ParseOptions): unknown {
    return this[SCHEMA].parse(value, options);
  }

  static safeParse(value: unknown, options?: ParseOptions): Result<unknown> {
    return this[SCHEMA].safeParse(value, options);
  }

  static parseJson(text: string | Uint8Array, options?: ParseOptions): unknown {
    return this[SCHEMA].parseJson(text, options);
  }

  static extend(fields: Fields, options: ModelOptions<unknown> = {}): typeof BaseModel {
    checkModelOptions(this[RULES] === MODEL_RULES ? "Model" : "Settings", options, this[RULES]);
    const added = schemasOf(fields);
    const parent = withoutDefaultsFor(added, this[OPTIONS]);
    const merged = this[OPTIONS] === BaseModel[OPTIONS] ? { ...options } : inherit(parent, options);
    return subclass(this, { ...this.fields, ...added }, merged);
  }

  static pick(...names: (string | readonly string[])[]): typeof BaseModel {
    return subclass(...picked(this, names.flat()));
  }

  static omit(...names: (string | readonly string[])[]): typeof BaseModel {
    return subclass(...omitted(this, names.flat()));
  }

  static partial(): typeof BaseModel {
    return subclass(...partial(this));
  }

  toJSON(): unknown {
    return dump(this, { mode: "json" });
  }

  [UNSHARED](): object {
    return notesOf(this)?.isMutable ? copy(this) : this;
  }

  [REBUILD](values: Dictionary): object {
    const type = schemaOfInstance(this)?.type;
    return type?.model ? Object.freeze(construct(type, type.model, values)) : values;
  }

  [INSPECT](): unknown {
    return notesOf(this) ? maskedView(this) : this;
  }
}

export function subclass(
  parent: typeof BaseModel,
  fields: Record<string, Schema>,
  options: ModelOptions<unknown>,
): typeof BaseModel {
  // Nameless, so that errors and generated docs only ever use a name that the user chose.
  return Object.assign(class extends parent {}, { fields: Object.freeze(fields), [OPTIONS]: options });
}

/**
 * Makes a class whose instances hold validated fields. Extend it with getters and methods.
 *
 * @example
 * class User extends Model({ name: t.string(), age: t.int({ min: 0 }) }) {}
 * const user = User.parse({ name: "admin", age: "30" });
 */
export function Model<
  F extends Fields,
  Mutable extends boolean = false,
  Extra extends ModelOptions["extra"] = undefined,
  Defaults = unknown,
>(
  fields: F,
  options?: ModelOptions<InstanceOf<F>> & { mutable?: Mutable; extra?: Extra } & FieldRules<
      F,
      InstanceOf<F>,
      Defaults
    >,
): ModelClass<Defaulted<F, Defaults>, Extras<Extra>, Mutable>;
export function Model(fields: Fields, options?: object): unknown {
  return BaseModel.extend(fields, options);
}

// What `pick`, `omit` and `partial` make a class from.

type Derived = [parent: typeof BaseModel, fields: Record<string, Schema>, options: ModelOptions<unknown>];

/** A class of the same kind with other fields. What may rely on the original's fields is left behind. */
function derived(model: typeof BaseModel, fields: Record<string, Schema>): Derived {
  const { check, serialize, title, description, foreign, ...options } = model[OPTIONS];
  let root = model;
  while (!Object.hasOwn(root, RULES)) root = Object.getPrototypeOf(root);
  const left = Object.entries(model.fields).filter(([name]) => !Object.hasOwn(fields, name));
  if (left.length > 0) options.omitted = { ...options.omitted, ...Object.fromEntries(left) };
  for (const kind of ["defaults", "requiredWhen"] as const)
    options[kind] &&= Object.fromEntries(
      Object.entries(options[kind]).filter(([name]) => Object.hasOwn(fields, name)),
    );
  return [root, fields, options];
}

function selected(model: typeof BaseModel, names: readonly string[], keepsNamed: boolean): Derived {
  const stranger = names.find((name) => !Object.hasOwn(model.fields, name));
  if (stranger !== undefined)
    throw new DefinitionError("unknown_field", `${model.name || "The model"} has no field "${stranger}".`);
  const kept = Object.entries(model.fields).filter(([name]) => names.includes(name) === keepsNamed);
  return derived(model, Object.fromEntries(kept));
}

/** With only the named fields. */
export function picked(model: typeof BaseModel, names: readonly string[]): Derived {
  return selected(model, names, true);
}

/** With all but the named fields. */
export function omitted(model: typeof BaseModel, names: readonly string[]): Derived {
  return selected(model, names, false);
}

/** With every field optional, and no defaults. */
export function partial(model: typeof BaseModel): Derived {
  const optional = mapValues(model.fields, (schema) => schema.modified({ default: undefined }).optional());
  const [root, fields, { defaults, requiredWhen, ...options }] = derived(model, optional);
  return [root, fields, options];
}

/** A field that a subclass declares again with a default of its own loses the derived one. */
function withoutDefaultsFor(
  added: Record<string, Schema>,
  options: ModelOptions<unknown>,
): ModelOptions<unknown> {
  if (!options.defaults) return options;
  const kept = Object.entries(options.defaults).filter(([name]) => !added[name]?.modifiers?.default);
  return { ...options, defaults: Object.fromEntries(kept) };
}

/** A subclass's options. Validators add up, and a title and a description belong to one class. */
export function inherit(
  { title, description, ...parent }: ModelOptions<unknown>,
  own: ModelOptions<unknown>,
): ModelOptions<unknown> {
  const given = Object.fromEntries(Object.entries(own).filter(([, value]) => value !== undefined));
  const options: ModelOptions<unknown> = { ...parent, ...given };
  const { before, check } = own;
  if (parent.strings && own.strings) options.strings = { ...parent.strings, ...own.strings };
  if (parent.messages && own.messages) options.messages = { ...parent.messages, ...own.messages };
  if (parent.defaults && own.defaults) options.defaults = mergeRules(parent.defaults, own.defaults);
  if (parent.requiredWhen && own.requiredWhen)
    options.requiredWhen = mergeRules(parent.requiredWhen, own.requiredWhen);
  if (parent.before && before) {
    options.before = (input, ctx) => {
      const reshaped = before(input, ctx);
      return reshaped === FAILED || isThenable(reshaped) ? reshaped : parent.before?.(reshaped, ctx);
    };
  }
  if (parent.check && check) {
    options.check = (value, ctx) => {
      const verdict = parent.check?.(value, ctx);
      return verdict === undefined || (verdict && !isThenable(verdict)) ? check(value, ctx) : verdict;
    };
  }
  return options;
}
