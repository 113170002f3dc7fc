import { DefinitionError } from "../../base/definition-error.js";
import { isObject } from "../../base/objects.js";
import { type Result, unwrap } from "../errors/errors.js";
import type {
  FlagOptions,
  Meta,
  Modifiers,
  ObjectType,
  SerializerContext,
  Step,
  Type,
  ValidatorContext,
} from "./definition.js";
import type { Patch } from "./infer.js";
import {
  type AliasNames,
  aliasModifiers,
  type EnvOptions,
  envModifiers,
  flagModifiers,
  metaModifiers,
  type OldName,
  renameModifiers,
} from "./modifiers.js";
import { execute, executeJson, standardPropsOf } from "./parse.js";
import type { ParseOptions, Runner } from "./run.js";
import type { StandardProps } from "./standard.js";
import { withModifiers } from "./steps.js";

const NO_MODIFIERS: Modifiers = {};

function checkArgument(modifier: string, value: unknown, type: "string" | "function"): void {
  if (typeof value !== type) throw new DefinitionError("invalid_option", `.${modifier}() takes a ${type}`);
}

/** The method by which an instance of a model gives one that is safe to hand out a second time. */
export const UNSHARED: unique symbol = Symbol("unshared");

function unshared(value: unknown): unknown {
  const method = isObject(value) && UNSHARED in value ? value[UNSHARED] : undefined;
  return typeof method === "function" ? method.call(value) : value;
}

const always = (): boolean => true;

/**
 * Describes a value and validates it. `Out` is what it gives and `In` what it is meant to be given
 * in code. Make one with `t`. Every modifier returns a new schema.
 */
export class Schema<out Out = unknown, out In = unknown> {
  /** The type and its options. */
  declare readonly type: Type;
  /** What the modifiers have added. */
  declare readonly modifiers: Modifiers;
  readonly #build: (schema: Schema) => Runner;
  #runner: Runner | undefined;

  /**
   * `build` makes the type's runner, when the schema is first used.
   * @internal
   */
  constructor(type: Type, build: (schema: Schema) => Runner, modifiers: Modifiers = NO_MODIFIERS) {
    this.type = type;
    this.modifiers = modifiers;
    this.#build = build;
  }

  /**
   * The one way to run the schema.
   * @internal
   */
  get run(): Runner {
    this.#runner ??=
      this.modifiers === NO_MODIFIERS ? this.#build(this) : withModifiers(this.#build(this), this);
    return this.#runner;
  }

  /** The Standard Schema interface, by which other libraries use this schema. */
  get "~standard"(): StandardProps<Out, In> {
    return standardPropsOf(this);
  }

  /** Gives the validated value, or throws a `ValidationError` that lists every problem. */
  parse(value: unknown, options?: ParseOptions): Out {
    return unwrap(this.safeParse(value, options));
  }

  /** As `parse`, but gives `{ ok: true, value }` or `{ ok: false, error }`. */
  safeParse(value: unknown, options?: ParseOptions): Result<Out> {
    return execute(this.run, value, options, this);
  }

  /** As `parse`, from JSON text. Big integers stay exact, and a duplicate key is an error. */
  parseJson(text: string | Uint8Array, options?: ParseOptions): Out {
    return unwrap(executeJson(this, text, options));
  }

  /**
   * What stands in when there is no input. It is validated, and never shared between results. In
   * settings it is the lowest layer, so that of a group may leave fields for the sources to set.
   */
  default(
    value: Patch<Exclude<In, undefined>> | (() => Patch<Exclude<In, undefined>>),
  ): Schema<Exclude<Out, undefined>, In | undefined> {
    const isComputed = typeof value === "function";
    return this.modified({
      default: {
        get: () => (typeof value === "function" ? Reflect.apply(value, undefined, []) : unshared(value)),
        isComputed,
      },
    });
  }

  /** Lets the value be absent. */
  optional(): Schema<Out | undefined, In | undefined> {
    return this.#withStep({ kind: "optional" });
  }

  /** Lets the value be `null`. */
  nullable(): Schema<Out | null, In | null> {
    const { exclude, serialize } = this.modifiers;
    // Functions given so far were written for a value that is not null.
    const guarded: Modifiers = {};
    if (exclude && exclude !== always) guarded.exclude = (value) => value !== null && exclude(value);
    if (serialize) guarded.serialize = (value, ctx) => (value === null ? null : serialize(value, ctx));
    return this.#withStep({ kind: "nullable" }, guarded);
  }

  /** Takes only the exact type, here and inside. Text from a text source is still converted. */
  strict(): Schema<Out, In> {
    return this.modified({ strict: true });
  }

  /** Reshapes the raw input before it is validated. Annotate the parameter to widen the input type. */
  before<Raw = unknown>(
    fn: (value: Raw, ctx: ValidatorContext) => unknown,
  ): Schema<Out, unknown extends Raw ? In : In | Raw> {
    return this.#withStep({ kind: "before", fn });
  }

  /**
   * Adds a rule. Return `false`, throw or call `ctx.fail` to reject the value. Returning a message accepts it,
   * as any truthy result does: pass the message as the second argument, or to `ctx.fail`.
   */
  check(fn: (value: Out, ctx: ValidatorContext) => unknown, message?: string): Schema<Out, In> {
    if (message !== undefined && typeof message !== "string")
      throw new DefinitionError("invalid_option", "The message of .check() must be a string");
    return this.#withStep({ kind: "check", fn, message });
  }

  /** Replaces the validated value with what `fn` returns. */
  transform<Next>(fn: (value: Out, ctx: ValidatorContext) => Next): Schema<Next, In> {
    return this.#withStep({ kind: "transform", fn });
  }

  /** Runs around the validation. `next` validates a value, and throws a `ValidationError` if it is bad. */
  wrap<Next>(
    fn: (value: unknown, next: (value: unknown) => Out, ctx: ValidatorContext) => Next,
  ): Schema<Next, In> {
    return this.#withStep({ kind: "wrap", fn });
  }

  /** Says what the value is for, in help and generated docs. */
  describe(text: string): Schema<Out, In> {
    checkArgument("describe", text, "string");
    return this.modified({ description: text });
  }

  /** Adds a title, examples, a deprecation or JSON Schema keywords. */
  meta(meta: Meta): Schema<Out, In> {
    return this.modified(metaModifiers(this.modifiers, meta));
  }

  /** Another name for the field, or separate names to read (`in`; earlier wins) and to dump (`out`). */
  alias(alias: string | AliasNames): Schema<Out, In> {
    return this.modified(aliasModifiers(alias));
  }

  /**
   * Exact, unprefixed variable names for the field, ahead of the derived one. Earlier wins. With
   * `{ only: true }` after them, there is no derived one.
   */
  env(...names: [string, ...string[]] | [string, ...string[], EnvOptions]): Schema<Out, In> {
    return this.modified(envModifiers(this.modifiers, names));
  }

  /**
   * Keeps old names working, below the new ones and with a `deprecated` warning. A string is an old
   * name of the field, as variable, key, secret file and flag. `{ env }` is an exact variable.
   */
  renamedFrom(...old: [OldName, ...OldName[]]): Schema<Out, In> {
    return this.modified(renameModifiers(this.modifiers, old));
  }

  /** Says that the field's text is meant as it is, so that it gives no `suspicious_value` warning. */
  verbatim(): Schema<Out, In> {
    return this.modified({ verbatim: true });
  }

  /** How the field appears on the command line. */
  flag(options: FlagOptions): Schema<Out, In> {
    return this.modified(flagModifiers(this.modifiers, options));
  }

  /** Leaves the field out of dumps: always, or when `when` holds for its value. */
  exclude(when: (value: Out) => boolean = always): Schema<Out, In> {
    checkArgument("exclude", when, "function");
    return this.modified({ exclude: when });
  }

  /** Replaces the value's form in dumps. */
  serialize(fn: (value: Out, ctx: SerializerContext) => unknown): Schema<Out, In> {
    checkArgument("serialize", fn, "function");
    return this.modified({ serialize: fn });
  }

  /** Forbids assignment to this field of a `mutable` model. */
  frozen(): Schema<Out, In> {
    return this.modified({ frozen: true });
  }

  /**
   * The same type with some modifiers changed.
   * @internal
   */
  modified<NextOut, NextIn>(changes: Modifiers): Schema<NextOut, NextIn> {
    return new Schema(this.type, this.#build, { ...this.modifiers, ...changes });
  }

  #withStep<NextOut, NextIn>(step: Step, changes?: Modifiers): Schema<NextOut, NextIn> {
    if ("fn" in step) checkArgument(step.kind, step.fn, "function");
    return this.modified({ ...changes, steps: [...(this.modifiers.steps ?? []), step] });
  }
}

/** The schema of `t.object` or of a `Model` class. */
export type ObjectSchema = Schema & { readonly type: ObjectType };
