import { DefinitionError } from "../../base/definition-error.js";
import {
  type Dictionary,
  getOwn,
  isBytes,
  isDate,
  isMap,
  isObject,
  isPlainObject,
  isRegExp,
  isSet,
  isThenable,
  isUrl,
  type Key,
  setOwn,
} from "../../base/objects.js";
import { MASK, maskText } from "../../secrets/mask.js";
import { maskSecrets } from "../../secrets/mask-messages.js";
import { fingerprint, Secret } from "../../secrets/secret.js";
import { branchOf, partSchema } from "../core/branch.js";
import type { ObjectType, SerializerContext, Type } from "../core/definition.js";
import { schemaOf } from "../core/field.js";
import { acceptsAbsence, isReshaped } from "../core/inspect.js";
import { generatedAlias, membersOf } from "../core/members.js";
import { notesOf } from "../core/notes.js";
import type { Schema } from "../core/schema.js";
import { computedOf } from "../model/computed.js";
import { schemaOfInstance } from "../model/instance.js";
import { encodeBytes } from "../types/bytes.js";
import { formatNameEmail } from "../types/network.js";
import {
  cautionOf,
  type DumpOptions,
  derivedFrom,
  descend,
  enter,
  type Scope,
  scopeOf,
} from "./dump-scope.js";
import { isMadeOfSecret } from "./reshaped-secrets.js";

export type { DumpOptions };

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
  const fallback = acceptsAbsence(schema) ? schema.safeParse(undefined) : undefined;
  return fallback?.ok === true && fingerprint(fallback.value) === fingerprint(value);
}

/** Whether a value is a group in which no input set anything. */
function isUntouched(value: unknown, { type }: Schema): boolean {
  if (type.kind !== "object" || !isObject(value)) return false;
  const unset = notesOf(value)?.unset;
  return Object.keys(value).every((key) => {
    const field = Object.hasOwn(type.fields, key) ? type.fields[key] : undefined;
    return unset?.includes(key) || (field !== undefined && isUntouched(value[key], field));
  });
}

function dumpFields(value: Dictionary, type: ObjectType, scope: Scope): Dictionary {
  const result: Dictionary = {};
  const add = (
    key: string,
    alias: string,
    schema: Schema | undefined,
    read: () => unknown,
    outer: Scope = scope,
  ): void => {
    const inner = enter(outer, key);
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
    const item = getOwn(value, key);
    const isUnset =
      unset?.includes(key) || (scope.excludeUnset && scope.isSettings && isUntouched(item, schema));
    if (!isUnset) add(key, aliasOut, schema, () => item);
  }
  for (const key of Object.keys(value))
    if (!Object.hasOwn(type.fields, key) && !Object.hasOwn(result, key))
      add(key, key, undefined, () => value[key]);
  for (const [key, schema] of computedOf(type)) {
    const alias = schema.modifiers.aliasOut ?? generatedAlias(type.options, "out", key);
    add(key, alias, schema, () => value[key], derivedFrom(value, scope));
  }
  return result;
}

function dumpItems(list: Iterable<unknown>, type: Type | undefined, scope: Scope): unknown[] {
  const items = [...list].flatMap((item, index) => {
    const inner = enter(scope, index);
    return inner ? [dumpPart(list, index, item, partSchema(type, index), inner)] : [];
  });
  if (scope.mode !== "json") return items;
  // JSON has no `undefined`, and `null` would not parse back as the absent end of a tuple.
  while (type?.kind === "tuple" && items.length > 0 && items.at(-1) === undefined) items.pop();
  return items.map((item) => item ?? null);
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
        scope.revealSecrets ? key : maskText(key, cautionOf(scope.isSettings)),
        dumpPart(holder, key, item, type?.kind === "record" ? type.value : undefined, inner),
      );
  }
  return result;
}

function dumpMap(map: ReadonlyMap<unknown, unknown>, scope: Scope): Map<unknown, unknown> {
  const result = new Map<unknown, unknown>();
  for (const [key, item] of map) {
    const inner = enter(scope, String(key));
    if (inner) result.set(key, dumpValue(item, undefined, inner));
  }
  return result;
}

function dumpScalar(value: unknown, { mode, revealSecrets, secrets, isSettings }: Scope): unknown {
  if (secrets?.has(String(value))) return MASK;
  if (secrets && typeof value === "string") return maskSecrets(value, secrets);
  if (typeof value === "string") return revealSecrets ? value : maskText(value, cautionOf(isSettings));
  if (mode !== "json") return value;
  return typeof value === "bigint" || (typeof value === "number" && !Number.isFinite(value))
    ? String(value)
    : value;
}

function dumpObject(value: Dictionary, type: Type | undefined, outer: Scope): unknown {
  const scope = !outer.isSettings && notesOf(value)?.isDeeplyFrozen ? { ...outer, isSettings: true } : outer;
  const isJson = scope.mode === "json";
  const shape = schemaOfInstance(value)?.type ?? type;
  if (Array.isArray(value)) return dumpItems(value, type, scope);
  if (shape?.kind === "object")
    return serialized(shape.options.serialize, value, scope, () => dumpFields(value, shape, scope));
  if (isSet(value)) return isJson ? dumpItems(value, type, scope) : new Set(dumpItems(value, type, scope));
  if (isBytes(value)) {
    return isJson
      ? encodeBytes(value, type?.kind === "bytes" ? type.options.encoding : "utf8")
      : new Uint8Array(value);
  }
  if (isDate(value)) return isJson ? value.toJSON() : new Date(value);
  if (isRegExp(value)) return isJson ? String(value) : value;
  if (isUrl(value) && (isJson || dumpScalar(value.href, scope) !== value.href))
    return dumpScalar(value.href, scope);
  if (type?.kind === "importable") return dumpScalar(value.specifier, scope);
  if (type?.kind === "nameEmail" && isJson) return formatNameEmail(String(value.name), String(value.email));
  if (isPlainObject(value)) return dumpEntries(value, Object.entries(value), type, scope);
  if (isMap(value)) return isJson ? dumpEntries(value, value, type, scope) : dumpMap(value, scope);
  if (!isJson) return value;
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
  if (!serialize || value === undefined) return next();
  const result = serialize(value, { mode: scope.mode ?? "js", next });
  if (!isThenable(result)) return dumpValue(result, undefined, derivedFrom(value, descend(scope)));
  result.then(undefined, () => {});
  throw new DefinitionError("async_validator", "A serializer returned a promise. Dumps are synchronous.");
}

function dumpAs(value: unknown, schema: Schema | undefined, scope: Scope): unknown {
  if (value === undefined || (value === null && schema?.type.kind !== "json")) return value;
  if ((value instanceof Secret || schema?.type.kind === "secret") && !scope.revealSecrets) return MASK;
  if (schema && !scope.revealSecrets && isMadeOfSecret(schema, value)) return MASK;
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
  const scope = scopeOf(value, options);
  return dumpValue(value, options.schema && schemaOf(options.schema, 'The "schema" of dump'), scope);
}

/** A value as JSON text, with secrets and URL passwords masked. `indent` is a number of spaces. */
export function dumpJson(
  value: unknown,
  { indent, ...options }: DumpOptions & { indent?: number | undefined } = {},
): string {
  return JSON.stringify(dump(value, { ...options, mode: "json" }) ?? null, undefined, indent);
}
