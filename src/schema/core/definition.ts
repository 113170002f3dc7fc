// The data that describes a schema. Validation, binding, dumps, help and JSON Schema all read it.
import type { Inline } from "../../base/inline.js";
import type { Issue, IssueCode } from "../../base/issue.js";
import type { Dictionary, Key } from "../../base/objects.js";
import type { Run } from "./run.js";
import type { ObjectSchema, Schema } from "./schema.js";
import type { StandardSchema } from "./standard.js";

/** Limits on a value. */
export interface Bounds<T> {
  /** The least value allowed. */
  min?: T | undefined;
  /** The greatest value allowed. */
  max?: T | undefined;
  /** The value must be greater than this. */
  gt?: T | undefined;
  /** The value must be less than this. */
  lt?: T | undefined;
}

/** Options of `t.int`, `t.number` and `t.bigint`. */
export interface NumberOptions<T = number> extends Bounds<T> {
  /** The value must be a whole multiple of this. */
  multipleOf?: T | undefined;
}

/** Options of `t.decimal`. */
export interface DecimalOptions extends NumberOptions<string | number> {
  /** The most digits in all, not counting leading or trailing zeros. */
  maxDigits?: number | undefined;
  /** The most digits after the point, not counting trailing zeros. */
  decimalPlaces?: number | undefined;
}

/** Limits on a length. */
export interface LengthOptions {
  /** The least length allowed. Strings count code points. */
  minLength?: number | undefined;
  /** The greatest length allowed. Strings count code points. */
  maxLength?: number | undefined;
}

/** Options of `t.string`. */
export interface StringOptions extends LengthOptions {
  /** Must match somewhere in the string; anchor it to match the whole. */
  pattern?: RegExp | string | undefined;
  /** Drops surrounding white space before any check. */
  trim?: boolean | undefined;
  /** Changes the letter case before any check. */
  case?: "lower" | "upper" | undefined;
}

/** Options of `t.array`, `t.set` and `t.tuple`. */
export interface ListOptions extends LengthOptions {
  /** Where text from a source is split into items. A comma by default. */
  separator?: string | undefined;
  /** Stops at the first bad item. */
  failFast?: boolean | undefined;
}

/** The unit of a duration's result, and of a bare number given for it. */
export type DurationUnit = "ms" | "s" | "m" | "h" | "d";

/** How `t.bytes` reads text. */
export type BytesEncoding = "utf8" | "base64" | "hex";

/** What `t.literal` and `t.enum` can hold. */
export type Choice = string | number | bigint | boolean | null;

/** What `ctx.fail` and `ctx.warn` take. */
export type ReportOptions = Inline<{ code?: string; path?: readonly (string | number)[] }>;

/** What a validator is told, and its way to report problems. */
export interface ValidatorContext {
  /** The path of the value being validated. */
  readonly path: readonly (string | number)[];
  /** The valid fields of the same model that are declared before this one. */
  readonly data: Readonly<Record<string, unknown>>;
  /** The `context` option of this parse or load. */
  readonly context: unknown;
  /**
   * Reports a problem; `path` leads on from the value. It does not throw, so it can be called for
   * each problem. Whatever the validator then returns is dropped.
   */
  fail(message: string, options?: ReportOptions): never;
  /** Gives a warning, and lets the value pass. Its code is `value_warning` unless you name one. Secrets are masked. */
  warn(message: string, options?: ReportOptions): void;
}

/** What a serializer is told. */
export interface SerializerContext {
  /** The `mode` of this dump. */
  readonly mode: "js" | "json";
  /** Gives what the dump would hold without this serializer. */
  next(): unknown;
}

/** Options of `Model` and `t.object`. They do not apply to models nested in it. */
export interface ModelOptions<Value = never> {
  /** What to do with keys that are no field. `"ignore"` by default. */
  extra?: "ignore" | "forbid" | "allow" | undefined;
  /** Takes only exact types. */
  strict?: boolean | undefined;
  /** Reshapes the raw input before the fields are validated. */
  before?: ((input: unknown, ctx: ValidatorContext) => unknown) | undefined;
  /** A rule across fields, run once all are valid. Return `false`, throw or call `ctx.fail` to reject. */
  check?: ((value: Value, ctx: ValidatorContext) => unknown) | undefined;
  /**
   * Defaults worked out from the other fields: `{ mailFrom: (s) => s.name }`. Nest them for a group's fields.
   * Each runs only if its field is not set, and its result is validated.
   */
  defaults?: object | undefined;
  /** Makes optional fields required when their functions hold: `{ tlsKey: (s) => s.tls }`. */
  requiredWhen?: object | undefined;
  /** Replaces the model's form in dumps. */
  serialize?: ((value: Value, ctx: SerializerContext) => unknown) | undefined;
  /** Derives aliases from field names. An explicit alias wins. */
  aliasGenerator?: Renamer | { in?: Renamer; out?: Renamer } | undefined;
  /** Whether input may use aliases. True by default. */
  byAlias?: boolean | undefined;
  /** Whether input may use the name of a field that has an alias. False by default. */
  byName?: boolean | undefined;
  /** Default options for the model's `t.string` fields. */
  strings?: StringOptions | undefined;
  /** Also reads the fields from instances of other classes, getters included. */
  fromAttributes?: boolean | undefined;
  /** Replaces the messages of issues, by code. */
  messages?:
    | { readonly [Code in IssueCode | (string & {})]?: string | ((issue: Issue) => string) }
    | undefined;
  /** The model's name in errors and generated docs. */
  title?: string | undefined;
  /** What the model is for, in help and generated docs. */
  description?: string | undefined;
  /** Lets fields be assigned, and validates each assignment. Otherwise instances are frozen. */
  mutable?: boolean | undefined;
  /**
   * The fields that `pick` or `omit` has left behind.
   * @internal
   */
  omitted?: Readonly<Record<string, Schema>>;
  /**
   * Stands between validators and `ctx.data`. With it the plugins learn which omitted fields are needed.
   * @internal
   */
  viewData?: (data: Dictionary) => Dictionary;
  /**
   * For a class that was made from another library's object schema.
   * @internal
   */
  foreign?: ForeignModel;
}

/**
 * How another library's object schema validates the fields of a class, all at once.
 * @internal
 */
export interface ForeignModel {
  /** Whether a transform makes the result, so that a field on its own may not have its final value. */
  isReshaped: boolean;
  /** Whether a field is one of those that it validates. */
  covers(type: Type): boolean;
  /** Makes the instance. `found` holds those fields as they were given, and any others as results, if `isValid`. */
  finish(
    schema: ObjectSchema,
    fields: { input: Dictionary; found: Dictionary; unset: readonly string[] | undefined; isValid: boolean },
    run: Run,
  ): unknown;
}

type Renamer = (fieldName: string) => string;

/** What `.meta()` takes. */
export interface Meta {
  /** A short name for generated docs. */
  title?: string | undefined;
  /** Sample inputs for generated docs. */
  examples?: readonly unknown[] | undefined;
  /** Setting the field gives a warning. A string says what to do instead. */
  deprecated?: boolean | string | undefined;
  /** Keywords laid over the generated JSON Schema. */
  jsonSchema?: Readonly<Record<string, unknown>> | undefined;
}

/** What `.flag()` takes. */
export interface FlagOptions {
  /** A one-letter flag: `"p"` for `-p`. */
  short?: string | undefined;
  /** More long flags for the field: `["port"]` for `--port`. */
  names?: readonly string[] | undefined;
  /** Takes the value from a positional argument. */
  positional?: boolean | undefined;
  /** Leaves the flag out of the help. */
  hidden?: boolean | undefined;
}

/** A modifier that takes part in validation. Each wraps those before it. */
export type Step =
  | { kind: "optional" | "nullable" }
  | { kind: "before" | "transform"; fn(value: unknown, ctx: ValidatorContext): unknown }
  | { kind: "check"; fn(value: unknown, ctx: ValidatorContext): unknown; message: string | undefined }
  | { kind: "wrap"; fn(value: unknown, next: (value: unknown) => unknown, ctx: ValidatorContext): unknown };

/** What the modifiers have said about a schema. */
export interface Modifiers {
  steps?: readonly Step[];
  /** `get` is a function even for a fixed value, so that printing a schema shows no secret. */
  default?: { get(): unknown; isComputed: boolean } | undefined;
  strict?: boolean;
  description?: string;
  meta?: Meta;
  /** The paths that the field is read from, in order of precedence. */
  aliasesIn?: readonly (readonly Key[])[];
  aliasOut?: string;
  env?: readonly string[];
  /** No variable is derived from the field's name. */
  envOnly?: boolean;
  /** The names that the field has had, and the exact variables that it was read from. */
  renamedFrom?: { names: readonly string[]; env: readonly string[] };
  /** Its text is never doubted. */
  verbatim?: boolean;
  flag?: FlagOptions;
  exclude?(value: unknown): boolean;
  serialize?(value: unknown, ctx: SerializerContext): unknown;
  frozen?: boolean;
  /**
   * Of an outline: another library's schema starts here, among fields of ours.
   * @internal
   */
  isForeignField?: boolean | undefined;
  /**
   * Of an outline: its type does not say how to read a YAML scalar, so YAML does.
   * @internal
   */
  keepsYamlType?: boolean | undefined;
  /**
   * Empty text is a value for it, whatever its type.
   * @internal
   */
  takesBlank?: boolean | undefined;
}

/** A `Model` class, as the engine sees it. */
export interface ModelConstructor {
  new (input: unknown): object;
  readonly name: string;
  readonly prototype: object;
  readonly computed?: Readonly<Record<string, unknown>>;
}

/** The type of `t.object` and of a `Model` class. */
export interface ObjectType {
  kind: "object";
  fields: Readonly<Record<string, Schema>>;
  options: ModelOptions<unknown>;
  model?: ModelConstructor;
  /**
   * While the engine calls the model's constructor: the fields for the new instance.
   * @internal
   */
  validFields?: Record<string, unknown> | undefined;
}

/** The type of `t.taggedUnion`. */
export interface TaggedUnionType {
  kind: "taggedUnion";
  tag: string;
  variants: readonly Schema[];
  /** The variant that a valid value belongs to. */
  variantOf(value: unknown): Schema | undefined;
}

/** For a type whose results are objects that JSON writes as one value. */
interface OwnJsonForm {
  toJson(value: Readonly<Record<string, unknown>>): unknown;
}

/** A schema's type and that type's options. Bounds written as text are held as numbers. */
export type Type =
  | { kind: "string"; options: StringOptions }
  | { kind: "int" | "port"; options: NumberOptions }
  | { kind: "number"; options: NumberOptions & { allowInfNan?: boolean | undefined } }
  | { kind: "bigint"; options: NumberOptions<bigint | number> }
  | { kind: "decimal"; options: DecimalOptions }
  | { kind: "literal" | "enum"; values: readonly Choice[] }
  | { kind: "boolean" | "hostname" | "uuid" | "email" | "regexp" | "pem" }
  | ({ kind: "nameEmail" | "importable" } & OwnJsonForm)
  | { kind: "ip" | "cidr"; options: { version?: 4 | 6 | undefined } }
  | { kind: "url"; options: { schemes?: readonly string[] | undefined } }
  | { kind: "datetime" | "date" | "time"; options: Bounds<Date | string | number> }
  | { kind: "duration"; options: Bounds<number> & { unit: DurationUnit }; declaresUnit: boolean }
  | { kind: "byteSize"; options: Bounds<number> }
  | { kind: "path"; options: { kind?: "file" | "directory" | undefined; from?: "baseDir" | undefined } }
  | ({ kind: "bytes"; options: LengthOptions & { encoding: BytesEncoding } } & OwnJsonForm)
  | { kind: "json" | "secret"; inner: Schema }
  | { kind: "array" | "set"; item: Schema; options: ListOptions }
  | { kind: "tuple"; items: readonly Schema[]; options: ListOptions }
  | {
      kind: "record";
      value: Schema;
      keys: Schema | undefined;
      options: LengthOptions & { merge?: boolean | undefined };
    }
  | ObjectType
  | { kind: "union"; branches: readonly Schema[] }
  | TaggedUnionType
  | { kind: "lazy"; get(): Schema }
  | { kind: "instanceOf"; class: abstract new (...args: never[]) => unknown }
  | { kind: "unknown" | "custom" }
  | {
      kind: "standard";
      schema: StandardSchema;
      /** Its structure as a schema of ours, if that is known and it has parts. It only describes, and never validates. */
      outline?(evenIfScalar?: boolean): Schema | undefined;
      /** The same schema with a secret at a path. `written` names the path in errors. */
      withSecret?(path: readonly string[], written: string): Schema;
    };

/** The type of one kind. */
export type TypeOf<Kind extends Type["kind"]> = Type & { kind: Kind };

/** A function for each kind of type. The compiler asks for an entry whenever a kind is added. */
export type ByKind<Result, Rest extends unknown[] = []> = {
  readonly [Kind in Type["kind"]]: (type: TypeOf<Kind>, ...rest: Rest) => Result;
};

/** Calls a table's function for a type. */
export function byKind<Kind extends Type["kind"], Result, Rest extends unknown[]>(
  table: ByKind<Result, Rest>,
  type: TypeOf<Kind>,
  ...rest: Rest
): Result {
  const kind: Kind = type.kind;
  return table[kind](type, ...rest);
}
