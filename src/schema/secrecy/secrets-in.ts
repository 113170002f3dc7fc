// The one answer to "what is secret in this value". It is a `Secret`, a credential inside text, or a concealed
// part: one that came from a secret source or was made from a secret, which its holder remembers.

import { isMap, isObject, isPlainObject, isSet, isUrl, type Key, keysOf } from "../../base/objects.js";
import { credentialsIn } from "../../secrets/mask.js";
import { Secret } from "../../secrets/secret.js";
import { notesOf } from "../core/notes.js";

/** One secret, and where it lies. */
export interface FoundSecret {
  path: Key[];
  kind: "secret" | "concealed" | "credential";
  /** The `Secret`, the concealed value, or the credentials in a text. */
  value: unknown;
}

/** Whether the part of `holder` under a key is secret although it is no `Secret`. */
export function isConcealed(holder: object, key: Key): boolean {
  return notesOf(holder)?.concealed?.has(key) === true;
}

/** Visits the parts of a list, a set, a map or an object, each with the key under which it may be concealed. */
export function forEachPart(holder: object, visit: (part: unknown, key: Key) => void): void {
  if (Array.isArray(holder) || isSet(holder))
    Array.from(holder).forEach((item, index) => void visit(item, index));
  else if (isMap(holder)) for (const [key, item] of holder) visit(item, String(key));
  else for (const key of keysOf(holder)) visit(Reflect.get(holder, key), key);
}

/** Those parts, each after its key. */
export function partsOf(holder: object): [Key, unknown][] {
  const parts: [Key, unknown][] = [];
  forEachPart(holder, (part, key) => parts.push([key, part]));
  return parts;
}

/** Whether a value is data that the library looks into. An instance of another class may lead anywhere. */
export function hasParts(value: unknown): value is object {
  if (!isObject(value)) return false;
  return isPlainObject(value) || Array.isArray(value) || !!notesOf(value) || isSet(value) || isMap(value);
}

/** Every secret in a value. One that lies in two places is found in the first. */
export function secretsIn(root: unknown): FoundSecret[] {
  const found: FoundSecret[] = [];
  const visited = new Set<object>();
  const pending: [value: unknown, path: Key[]][] = [[root, []]];
  const searchText = (text: string, path: Key[]): void => {
    const value = credentialsIn(text);
    if (value.length > 0) found.push({ path, kind: "credential", value });
  };
  for (const [value, path] of pending) {
    if (value instanceof Secret) found.push({ path, kind: "secret", value });
    else if (typeof value === "string" || isUrl(value)) searchText(String(value), path);
    else if (hasParts(value) && !visited.has(value)) {
      visited.add(value);
      for (const [key, item] of partsOf(value)) {
        if (typeof key === "string") searchText(key, path);
        if (isConcealed(value, key)) found.push({ path: [...path, key], kind: "concealed", value: item });
        else pending.push([item, [...path, key]]);
      }
    }
  }
  return found;
}

/** Whether some part of a value is concealed. */
export function hasConcealed(value: unknown): boolean {
  return hasParts(value) && secretsIn(value).some(({ kind }) => kind === "concealed");
}

/** Stands for the secrets in a value, in a list of secrets. They are looked for only if a message needs masking. */
export class SecretsWithin {
  readonly holder: unknown;

  constructor(holder: unknown) {
    this.holder = holder;
  }
}

/** A list of secrets, with each `SecretsWithin` replaced by what it stands for. */
export function resolveSecrets(secrets: readonly unknown[]): unknown[] {
  const holders = new Set<unknown>();
  const pending = new Set(secrets);
  const values: unknown[] = [];
  for (const secret of pending) {
    if (secret instanceof SecretsWithin) holders.add(secret.holder);
    else if (Array.isArray(secret)) for (const item of secret) pending.add(item);
    else values.push(secret);
  }
  return [...values, ...secretsIn(holders).map(({ value }) => value)];
}

/** Whether the value at a path is secret, lies inside a secret, or has one anywhere in it. */
export function hasSecretAt(root: unknown, path: readonly Key[] = []): boolean {
  let value = root;
  for (const step of path) {
    if (!hasParts(value)) break;
    const [key, item] = partsOf(value).find(([name]) => String(name) === String(step)) ?? [step];
    if (isConcealed(value, key)) return true;
    value = item;
  }
  return secretsIn(value).length > 0;
}
