import { checkOptions, type OptionRules } from "../base/definition-error.js";
import { MAX_DEPTH, TOO_DEEP } from "../base/limits.js";
import {
  type Dictionary,
  getOwn,
  isObject,
  isPlainObject,
  type Key,
  setOwn,
  trust,
} from "../base/objects.js";
import { branchOf } from "./branch.js";
import type { ObjectType, SerializerContext, Type } from "./definition.js";
import { ValidationError } from "./errors.js";
import { schemaOf } from "./field.js";
import type { Field } from "./infer.js";
import { isReshaped } from "./inspect.js";
import { schemaOfInstance } from "./instance.js";
import { MASK, maskUrls } from "./mask.js";
import { generatedAlias, membersOf } from "./members.js";
import { notesOf } from "./notes.js";
import type { Schema } from "./schema.js";
import { fingerprint, Secret } from "./secret.js";
import { encodeBytes } from "./types/bytes.js";
import { formatNameEmail } from "./types/network.js";

/**
 * Some keys of a value: a list of them, or an object in which `true` takes a whole key and anything
 * else selects inside it. `"*"` stands for every item of a list or record.
 */
export type Selection =
  readonly (string | number)[] | { readonly [key: string | number]: boolean | Selection | undefined };

/** Options of `dump` and `dumpJson`. */
export interface DumpOptions {
  /** Dumps only these keys, by field name. */
  include?: Selection | undefined;
  /** Leaves out these keys, by field name. */
  exclude?: Selection | undefined;
  /** Leaves out fields that no input set. */
  excludeUnset?: boolean | undefined;
  /** Leaves out fields that equal their default. */
  excludeDefaults?: boolean | undefined;
  /** Leaves out fields that are `null`. */
  excludeNull?: boolean | undefined;
  /** Uses aliases as keys. */
  byAlias?: boolean | undefined;
  /** `"js"`, the default, keeps dates, sets, bigints and the like; `"json"` gives only what JSON holds. */
  mode?: "js" | "json" | undefined;
  /** Gives secrets and URL passwords as they are, and not masked. */
  revealSecrets?: boolean | undefined;
  /** The schema of a value that is no model instance. */
  schema?: Field | undefined;
}

const DUMP_RULES: OptionRules = {
  include: "object",
  exclude: "object",
  excludeUnset: "boolean",
  excludeDefaults: "boolean",
  excludeNull: "boolean",
  byAlias: "boolean",
  mode: ["js", "json"],
  revealSecrets: "boolean",
  schema: "any",
};

/** The options as they stand at one place in the value. */
interface Scope extends DumpOptions {
  depth: number;
}

function select(selection: Selection, key: Key): boolean | Selection {
  if (Array.isArray(selection)) return selection.some((name) => name === "*" || String(name) === String(key));
  return trust(getOwn(selection, key) ?? getOwn(selection, "*") ?? false);
}

/** The scope for one key of a value, or nothing if that key is left out. */
function enter(scope: Scope, key: Key): Scope | undefined {
  const include = scope.include ? select(scope.include, key) : true;
  const exclude = scope.exclude ? select(scope.exclude, key) : false;
  if (include === false || exclude === true) return undefined;
  if (scope.depth > MAX_DEPTH) {
    throw new ValidationError(
      [{ code: "limit_exceeded", path: [], message: `${TOO_DEEP}, or holds itself` }],
      "a dump",
    );
  }
  return {
    ...scope,
    include: include === true ? undefined : include,
    exclude: exclude || undefined,
    depth: scope.depth + 1,
  };
}

function dumpPart(
  holder: object,
  key: Key,
  value: unknown,
  schema: Schema | undefined,
  scope: Scope,
): unknown {
  return !scope.revealSecrets && notesOf(holder)?.concealed?.has(key)
    ? MASK
    : dumpValue(value, schema, scope);
}

function isDefault(schema: Schema, value: unknown): boolean {
  const fallback = schema.modifiers.default && schema.safeParse(undefined);
  return fallback?.ok === true && fingerprint(fallback.value) === fingerprint(value);
}

function dumpFields(value: Dictionary, type: ObjectType, scope: Scope): Dictionary {
  const result: Dictionary = {};
  const add = (key: string, alias: string, schema: Schema | undefined, read: () => unknown): void => {
    const inner = enter(scope, key);
    const item = inner && read();
    if (
      !inner ||
      item === undefined ||
      (item === null && scope.excludeNull) ||
      schema?.modifiers.exclude?.(item)
    )
      return;
    if (scope.excludeDefaults && schema && isDefault(schema, item)) return;
    setOwn(result, scope.byAlias ? alias : key, dumpPart(value, key, item, schema, inner));
  };
  const unset = scope.excludeUnset ? notesOf(value)?.unset : undefined;
  for (const { key, aliasOut, schema } of membersOf(type)) {
    if (!unset?.includes(key)) add(key, aliasOut, schema, () => getOwn(value, key));
  }
  for (const key of Object.keys(value))
    if (!Object.hasOwn(type.fields, key)) add(key, key, undefined, () => value[key]);
  for (const [key, field] of Object.entries(type.model?.computed ?? {})) {
    const schema = schemaOf(field, `The computed field "${key}"`);
    add(key, schema.modifiers.aliasOut ?? generatedAlias(type.options, "out", key), schema, () => value[key]);
  }
  return result;
}

function dumpItems(list: Iterable<unknown>, type: Type | undefined, scope: Scope): unknown[] {
  return [...list].flatMap((item, index) => {
    const inner = enter(scope, index);
    const schema =
      type?.kind === "tuple" ? type.items[index] : type && "item" in type ? type.item : undefined;
    return inner ? [dumpPart(list, index, item, schema, inner)] : [];
  });
}

function dumpEntries(
  holder: object,
  entries: Iterable<[unknown, unknown]>,
  type: Type | undefined,
  scope: Scope,
): Dictionary {
  const result: Dictionary = {};
  for (const [name, item] of entries) {
    const key = String(name);
    const inner = enter(scope, key);
    if (inner && item !== undefined)
      setOwn(
        result,
        key,
        dumpPart(holder, key, item, type?.kind === "record" ? type.value : undefined, inner),
      );
  }
  return result;
}

function dumpScalar(value: unknown, { mode, revealSecrets }: Scope): unknown {
  if (typeof value === "string") return revealSecrets ? value : maskUrls(value);
  if (mode !== "json") return value;
  return typeof value === "bigint" || (typeof value === "number" && !Number.isFinite(value))
    ? String(value)
    : value;
}

function dumpObject(value: Dictionary, type: Type | undefined, scope: Scope): unknown {
  const isJson = scope.mode === "json";
  const shape = schemaOfInstance(value)?.type ?? type;
  if (Array.isArray(value)) return dumpItems(value, type, scope);
  if (shape?.kind === "object")
    return serialized(shape.options.serialize, value, scope, () => dumpFields(value, shape, scope));
  if (value instanceof Set)
    return isJson ? dumpItems(value, type, scope) : new Set(dumpItems(value, type, scope));
  if (value instanceof Uint8Array) {
    return isJson
      ? encodeBytes(value, type?.kind === "bytes" ? type.options.encoding : "utf8")
      : new Uint8Array(value);
  }
  if (value instanceof Date) return isJson ? value.toJSON() : new Date(value);
  if (value instanceof RegExp) return isJson ? String(value) : value;
  if (value instanceof URL && (isJson || (value.password && !scope.revealSecrets)))
    return dumpScalar(value.href, scope);
  if (type?.kind === "importable") return dumpScalar(value.specifier, scope);
  if (type?.kind === "nameEmail" && isJson) return formatNameEmail(String(value.name), String(value.email));
  if (isPlainObject(value)) return dumpEntries(value, Object.entries(value), type, scope);
  if (!isJson) return value;
  if (value instanceof Map) return dumpEntries(value, value, type, scope);
  return typeof value.toJSON === "function"
    ? dumpValue(value.toJSON(), undefined, scope)
    : dumpEntries(value, Object.entries(value), type, scope);
}

/** Applies a serializer, if there is one. What it returns is still masked and fitted to the mode. */
function serialized(
  serialize: ((value: unknown, ctx: SerializerContext) => unknown) | undefined,
  value: unknown,
  scope: Scope,
  next: () => unknown,
): unknown {
  if (!serialize) return next();
  const result = serialize(value, { mode: scope.mode ?? "js", next });
  return dumpValue(result, undefined, {
    ...trust<Scope>(enter({ depth: scope.depth }, "")),
    mode: scope.mode,
    revealSecrets: scope.revealSecrets,
  });
}

function dumpAs(value: unknown, schema: Schema | undefined, scope: Scope): unknown {
  if (value === undefined || (value === null && schema?.type.kind !== "json")) return value;
  if ((value instanceof Secret || schema?.type.kind === "secret") && !scope.revealSecrets) return MASK;
  const type = schema && !isReshaped(schema) ? schema.type : undefined;
  if (type?.kind === "lazy") return dumpValue(value, type.get(), scope);
  if (schema && (type?.kind === "union" || type?.kind === "taggedUnion"))
    return dumpValue(value, branchOf(schema, value), scope);
  if (type?.kind === "json") {
    const inner = dumpValue(value, type.inner, scope);
    // Only a string must be JSON text again: `t.json` takes any other value as it is.
    return scope.mode === "json" && typeof inner === "string" ? JSON.stringify(inner) : inner;
  }
  if (value instanceof Secret)
    return dumpValue(value.reveal(), type?.kind === "secret" ? type.inner : undefined, scope);
  return isObject(value) ? dumpObject(value, type, scope) : dumpScalar(value, scope);
}

function dumpValue(value: unknown, schema: Schema | undefined, scope: Scope): unknown {
  return serialized(schema?.modifiers.serialize, value, scope, () => dumpAs(value, schema, scope));
}

/** A list as plain data, with secrets and URL passwords masked. */
export function dump(value: readonly unknown[], options?: DumpOptions): unknown[];
/** A set, a date or another built-in object as plain data. */
export function dump(
  value: ReadonlySet<unknown> | Date | RegExp | Uint8Array | Secret<unknown>,
  options?: DumpOptions,
): unknown;
/** A model, settings or an object as plain data, with secrets and URL passwords masked. */
export function dump(value: object, options?: DumpOptions): Record<string, unknown>;
/** Any value as plain data, with secrets and URL passwords masked. */
export function dump(value: unknown, options?: DumpOptions): unknown;
export function dump(value: unknown, options: DumpOptions = {}): unknown {
  checkOptions("dump", options, DUMP_RULES);
  return dumpValue(value, options.schema && schemaOf(options.schema, 'The "schema" of dump'), {
    ...options,
    depth: 0,
  });
}

/** A value as JSON text, with secrets and URL passwords masked. `indent` is a number of spaces. */
export function dumpJson(
  value: unknown,
  { indent, ...options }: DumpOptions & { indent?: number | undefined } = {},
): string {
  return JSON.stringify(dump(value, { ...options, mode: "json" }) ?? null, undefined, indent);
}
