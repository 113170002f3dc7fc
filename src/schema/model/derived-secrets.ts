// What a derived default's schema says about the secrets in its result.

import { getOwn, isPlainObject, type Key, mapValues } from "../../base/objects.js";
import { MASK } from "../../secrets/mask.js";
import { isBlankSecret } from "../../secrets/secret.js";
import type { Type } from "../core/definition.js";
import { childrenOf, holdsSecret, partSchema } from "../core/inspect.js";
import type { Run } from "../core/run.js";
import type { Schema } from "../core/schema.js";
import { concealKeys, mayMark } from "../secrecy/keys.js";
import { partsOf } from "../secrecy/secrets-in.js";

/** The kinds whose children describe the value itself, and not its parts. */
const WRAPPERS: readonly Type["kind"][] = ["secret", "json", "lazy", "standard", "union", "taggedUnion"];

/** Every type that may describe a value of these schemas. */
function typesOf(schemas: readonly Schema[]): Type[] {
  const types = new Set(schemas.map(({ type }) => type));
  for (const type of types)
    if (WRAPPERS.includes(type.kind)) for (const child of childrenOf(type)) types.add(child.type);
  return [...types];
}

const schemasUnder = (schemas: readonly Schema[], key: Key): Schema[] =>
  typesOf(schemas).flatMap((type) => partSchema(type, key) ?? []);

const isDeclared = (schemas: readonly Schema[], key: Key): boolean =>
  typeof key === "number" ||
  typesOf(schemas).some((type) => type.kind === "object" && Object.hasOwn(type.fields, key));

/** An input with nothing in the place of each blank secret. */
export function withoutBlankSecrets(schemas: readonly Schema[], input: unknown): unknown {
  if (!schemas.some(holdsSecret)) return input;
  if (typesOf(schemas).some(({ kind }) => kind === "secret") && isBlankSecret(input)) return undefined;
  const cleared = (item: unknown, key: Key): unknown => withoutBlankSecrets(schemasUnder(schemas, key), item);
  if (Array.isArray(input)) return input.map(cleared);
  if (!isPlainObject(input)) return input;
  const entries = Object.entries(mapValues(input, cleared));
  return Object.fromEntries(entries.filter(([, item]) => item !== undefined));
}

/** In a value that was made from a secret, any key that the schema does not declare may be that secret. */
export function concealUndeclaredKeys(schemas: readonly Schema[], value: unknown, run: Run): void {
  if (!mayMark(value, run)) return;
  for (const [key, part] of partsOf(value)) {
    if (!isDeclared(schemas, key)) concealKeys(value);
    concealUndeclaredKeys(schemasUnder(schemas, key), part, run);
  }
}

/** The path to an issue inside such an input, without those keys. */
export function maskUndeclaredKeys(schemas: readonly Schema[], input: unknown, path: readonly Key[]): Key[] {
  const [key, ...rest] = path;
  if (key === undefined) return [];
  const part = getOwn(input, key);
  const isShown = isDeclared(schemas, key) || part === undefined;
  return [isShown ? key : MASK, ...maskUndeclaredKeys(schemasUnder(schemas, key), part, rest)];
}
