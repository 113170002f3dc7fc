import type { OptionRules } from "../base/check-options.js";
import { trust } from "../base/objects.js";
import { CREATE, OPTIONS, RULES } from "./class-keys.js";
import { computedOf } from "./computed.js";
import { copy } from "./copy.js";
import type { ModelOptions, ObjectType } from "./definition.js";
import { omitted, partial, picked } from "./derive.js";
import { dump } from "./dump.js";
import type { Result } from "./errors.js";
import { SCHEMA, schemasOf } from "./field.js";
import { fillFromNew } from "./fill-from-new.js";
import type { Fields } from "./infer.js";
import { inherit } from "./inherit.js";
import { fill, takeValidFields } from "./instance.js";
import type { Extras, InstanceOf, ModelClass } from "./model-class.js";
import { notesOf } from "./notes.js";
import { maskedView } from "./print.js";
import type { ParseOptions } from "./run.js";
import { type Schema, UNSHARED } from "./schema.js";
import { INSPECT } from "./secret.js";
import type { StandardProps } from "./standard.js";
import { checkModelOptions, MODEL_RULES, objectSchema } from "./types/object.js";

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
    if (valid) fill(this, valid, new.target[SCHEMA]);
    else fillFromNew(this, new.target[CREATE](input), new.target[SCHEMA]);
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
>(
  fields: F,
  options?: ModelOptions<InstanceOf<F>> & { mutable?: Mutable; extra?: Extra },
): ModelClass<F, Extras<Extra>, Mutable> {
  return trust(BaseModel.extend(fields, trust(options)));
}
