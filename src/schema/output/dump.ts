import { DefinitionError } from "../../base/definition-error.js";
import {
  type Dictionary,
  getOwn,
  isBytes,
  isDate,
  isMap,
  isObject,
  isPlainObject,
  isSet,
  isThenable,
  type Key,
  keysOf,
  setOwn,
} from "../../base/objects.js";
import { MASK, maskText } from "../../secrets/mask.js";
import { maskMessages } from "../../secrets/mask-messages.js";
import { fingerprint, Secret } from "../../secrets/secret.js";
import { branchOf } from "../core/branch.js";
import type { ObjectType, SerializerContext, Type } from "../core/definition.js";
import { schemaOf } from "../core/field.js";
import { acceptsAbsence, isMadeOfSecret, isReshaped, partSchema } from "../core/inspect.js";
import { generatedAlias, membersOf } from "../core/members.js";
import { notesOf } from "../core/notes.js";
import type { Schema } from "../core/schema.js";
import { computedOf } from "../model/computed.js";
import { schemaOfInstance } from "../model/instance.js";
import { hasParts, isConcealed, partsOf } from "../secrecy/secrets-in.js";
import {
  cautionOf,
  type DumpOptions,
  derivedFrom,
  descend,
  enter,
  readGetter,
  type Scope,
  scopeOf,
} from "./dump-scope.js";
import { jsonForm } from "./json-form.js";

export type { DumpOptions };

function dumpPart(
  holder: object,
  key: Key,
  value: unknown,
  schema: Schema | undefined,
  scope: Scope,
): unknown {
  return !scope.revealSecrets && isConcealed(holder, key) ? MASK : dumpValue(value, schema, scope);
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
    item: unknown,
    outer: Scope = scope,
  ): void => {
    const inner = enter(outer, key);
    if (!inner || item === undefined || (item === null && scope.excludeNull)) return;
    if (schema?.modifiers.exclude?.(item) || (scope.excludeDefaults && schema && isDefault(schema, item)))
      return;
    setOwn(result, scope.byAlias ? alias : key, dumpPart(value, key, item, schema, inner));
  };
  const unset = scope.excludeUnset ? notesOf(value)?.unset : undefined;
  for (const { key, aliasOut, schema } of membersOf(type)) {
    const item = getOwn(value, key);
    const isUnset =
      unset?.includes(key) || (scope.excludeUnset && scope.isSettings && isUntouched(item, schema));
    if (!isUnset) add(key, aliasOut, schema, item);
  }
  for (const key of keysOf(value))
    if (!Object.hasOwn(type.fields, key) && !Object.hasOwn(result, key)) add(key, key, undefined, value[key]);
  for (const [key, schema] of computedOf(type)) {
    const alias = schema.modifiers.aliasOut ?? generatedAlias(type.options, "out", key);
    if (enter(scope, key)) add(key, alias, schema, ...readGetter(value, key, scope));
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

function dumpText(text: string, { revealSecrets, isSettings }: Scope): string {
  return revealSecrets ? text : maskText(text, cautionOf(isSettings));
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
        dumpText(key, scope),
        dumpPart(holder, key, item, type?.kind === "record" ? type.value : undefined, inner),
      );
  }
  return result;
}

function dumpMap(map: ReadonlyMap<unknown, unknown>, scope: Scope): Map<unknown, unknown> {
  const result = new Map<unknown, unknown>();
  for (const [key, item] of map) {
    const inner = enter(scope, String(key));
    if (inner)
      result.set(
        typeof key === "string" ? dumpText(key, scope) : key,
        dumpPart(map, String(key), item, undefined, inner),
      );
  }
  return result;
}

/** A scalar inside what the user's code has made of secrets. Text that shows one keeps the words around it. */
function maskDerived(value: unknown, secrets: ReadonlySet<string>, scope: Scope): unknown {
  if (secrets.has(String(value))) return MASK;
  const [masked] =
    typeof value === "string" ? maskMessages([value], secrets, cautionOf(scope.isSettings)) : [value];
  return scope.isMadeOfSecret && masked === value && typeof value !== "boolean" ? MASK : masked;
}

function dumpScalar(given: unknown, scope: Scope): unknown {
  const value = scope.secrets ? maskDerived(given, scope.secrets, scope) : given;
  if (typeof value === "string") return dumpText(value, scope);
  return scope.mode === "json" ? jsonForm(value, undefined) : value;
}

/** An object of one piece, whose JSON form is `form`. It stays an object unless that would show a secret. */
function dumpPiece(value: object, form: unknown, type: Type | undefined, scope: Scope): unknown {
  const masked = typeof form === "string" ? dumpScalar(form, scope) : scope.isMadeOfSecret ? MASK : form;
  if (scope.mode === "json" || masked !== form || type?.kind === "importable") return masked;
  if (isBytes(value)) return new Uint8Array(value);
  return isDate(value) ? new Date(value) : isPlainObject(value) ? { ...value } : value;
}

function dumpObject(value: Dictionary, type: Type | undefined, outer: Scope): unknown {
  const notes = notesOf(value);
  if (notes?.hasSecretKeys && !outer.revealSecrets) return MASK;
  const scope = !outer.isSettings && notes?.isDeeplyFrozen ? { ...outer, isSettings: true } : outer;
  const isJson = scope.mode === "json";
  const shape = schemaOfInstance(value)?.type ?? type;
  if (Array.isArray(value)) return dumpItems(value, type, scope);
  if (shape?.kind === "object")
    return serialized(shape.options.serialize, value, scope, () => dumpFields(value, shape, scope));
  if (isSet(value)) return isJson ? dumpItems(value, type, scope) : new Set(dumpItems(value, type, scope));
  if (isMap(value)) return isJson ? dumpEntries(value, value, type, scope) : dumpMap(value, scope);
  const form = jsonForm(value, type);
  if (form !== undefined) return dumpPiece(value, form, type, scope);
  if (hasParts(value)) return dumpEntries(value, partsOf(value), type, scope);
  if (scope.isMadeOfSecret) return MASK;
  return isJson ? dumpInstance(value, type, scope) : value;
}

function dumpInstance(value: Dictionary, type: Type | undefined, scope: Scope): unknown {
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

/** One value of loaded settings in its JSON form, masked as it is inside them. */
export function dumpOfSettings(value: unknown, schema: Schema | undefined): unknown {
  return dumpValue(value, schema, { ...scopeOf(value, { mode: "json" }), isSettings: true });
}

/** A value as JSON text, with secrets and URL passwords masked. `indent` is a number of spaces. */
export function dumpJson(
  value: unknown,
  { indent, ...options }: DumpOptions & { indent?: number | undefined } = {},
): string {
  return JSON.stringify(dump(value, { ...options, mode: "json" }) ?? null, undefined, indent);
}
