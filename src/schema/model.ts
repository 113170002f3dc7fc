import { DefinitionError, type OptionRules } from "../base/definition-error.js";
import { mapValues, trust } from "../base/objects.js";
import { computedOf } from "./computed.js";
import { copy } from "./copy.js";
import type { ModelOptions, ObjectType } from "./definition.js";
import { dump } from "./dump.js";
import type { Result } from "./errors.js";
import { SCHEMA, schemasOf } from "./field.js";
import { freezeEarly } from "./freeze-early.js";
import type { Fields } from "./infer.js";
import { inherit } from "./inherit.js";
import { fill, takeValidFields } from "./instance.js";
import type { Extras, InstanceOf, ModelClass } from "./model-class.js";
import { noteOn, notesOf } from "./notes.js";
import { maskedView } from "./print.js";
import type { ParseOptions } from "./run.js";
import { type Schema, UNSHARED } from "./schema.js";
import { INSPECT } from "./secret.js";
import type { StandardProps } from "./standard.js";
import { checkModelOptions, MODEL_RULES, objectSchema } from "./types/object.js";

/** The static property under which a class keeps its options. */
export const OPTIONS: unique symbol = Symbol("options");
/** The static property that lists the options a kind of class takes. */
export const RULES: unique symbol = Symbol("rules");
/** The static method by which `new` gets its values. */
export const CREATE: unique symbol = Symbol("create");

const classSchemas = new WeakMap<object, Schema>();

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
    const valid = takeValidFields();
    const created = valid ?? new.target[CREATE](input);
    fill(this, valid ?? { ...created }, new.target[SCHEMA]);
    if (valid) return;
    Object.assign(noteOn(this), notesOf(created));
    freezeEarly(this, trust(new.target[SCHEMA].type));
  }

  static get [SCHEMA](): Schema {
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
    return trust(this.parse(input, { byName: true }));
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
    return subclass(
      this,
      { ...this.fields, ...schemasOf(fields) },
      this[OPTIONS] === BaseModel[OPTIONS] ? { ...options } : inherit(this[OPTIONS], options),
    );
  }

  static pick(...names: (string | readonly string[])[]): typeof BaseModel {
    const picked = knownNames(this, names);
    return derive(
      this,
      Object.fromEntries(Object.entries(this.fields).filter(([name]) => picked.includes(name))),
    );
  }

  static omit(...names: (string | readonly string[])[]): typeof BaseModel {
    const omitted = knownNames(this, names);
    return this.pick(Object.keys(this.fields).filter((name) => !omitted.includes(name)));
  }

  static partial(): typeof BaseModel {
    return derive(
      this,
      mapValues(this.fields, (schema) => schema.modified({ default: undefined }).optional()),
    );
  }

  toJSON(): unknown {
    return dump(this, { mode: "json" });
  }

  [UNSHARED](): object {
    return trust<typeof BaseModel>(Object.getPrototypeOf(this).constructor)[OPTIONS].mutable
      ? copy(this)
      : this;
  }

  [INSPECT](): unknown {
    return notesOf(this) ? maskedView(this) : this;
  }
}

function subclass(
  parent: typeof BaseModel,
  fields: Record<string, Schema>,
  options: ModelOptions<unknown>,
): typeof BaseModel {
  // Nameless, so that errors and generated docs only ever use a name that the user chose.
  return class extends parent {
    static override readonly fields = Object.freeze(fields);
    static override readonly [OPTIONS] = options;
  };
}

function knownNames(model: typeof BaseModel, names: (string | readonly string[])[]): string[] {
  const list = names.flat();
  const stranger = list.find((name) => !Object.hasOwn(model.fields, name));
  if (stranger === undefined) return list;
  throw new DefinitionError("unknown_field", `${model.name || "The model"} has no field "${stranger}".`);
}

/** A class of the same kind with other fields. What may rely on the original's fields is left behind. */
function derive(model: typeof BaseModel, fields: Record<string, Schema>): typeof BaseModel {
  const { check, serialize, title, description, ...options } = model[OPTIONS];
  let root = model;
  while (!Object.hasOwn(root, RULES)) root = Object.getPrototypeOf(root);
  return subclass(root, fields, options);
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
>(
  fields: F,
  options?: ModelOptions<InstanceOf<F>> & { mutable?: Mutable; extra?: Extra },
): ModelClass<F, Extras<Extra>, Mutable> {
  return trust(BaseModel.extend(fields, trust(options)));
}
