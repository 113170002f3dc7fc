// Marks the values that are secret without being a `Secret`, so that printing and dumping mask them.
import { getOwn, isObject, type Key } from "../../base/objects.js";
import { holdsSecret } from "../../schema/core/inspect.js";
import { noteOn } from "../../schema/core/notes.js";
import { Secret } from "../../secrets/secret.js";
import type { Merged } from "../merge/merged.js";
import type { Shape } from "../plan/shape.js";

/** Whether each part of the result lies under the key that it had in the merged input. */
function keepsKeys({ type, takesRawText }: Shape): boolean {
  return !takesRawText && type.kind !== "set" && !(type.kind === "record" && type.keys);
}

/** Marks every key of a group, a record or a list, which may be printed on its own. */
function concealAll(value: object): void {
  const keys = Array.isArray(value) || value instanceof Set ? [...value].keys() : Object.keys(value);
  noteOn(value).concealed = new Set<Key>(keys);
}

/** The keys to mask in a value that has the keys of its node. */
function secretKeys(node: Merged, value: object): Set<Key> {
  const { shape, unknown } = node.resolved();
  const keys = new Set<Key>();
  node.forEachPart((part, key) => {
    if (conceal(part, getOwn(value, key))) keys.add(key);
  });
  for (const [key, [candidate]] of unknown ?? []) if (candidate?.isSecret) keys.add(key);
  // A model's `before` may have moved a secret value to any field that no layer set.
  if (shape.type.kind === "object" && shape.type.options.before && node.isFromSecret()) {
    for (const [key, item] of Object.entries(value))
      if (!node.part(key) && !(item instanceof Secret)) keys.add(key);
  }
  return keys;
}

/** Whether a value is to be masked as a whole. If only parts of it are, they are marked. */
export function conceal(node: Merged, value: unknown): boolean {
  if (value instanceof Secret || value === undefined) return false;
  const { parts, shape } = node.resolved();
  if (node.shape.isReshaped || shape.isReshaped) return node.isFromSecret() || holdsSecret(node.shape.schema);
  if (!isObject(value) || shape.structure === "leaf") return node.isFromSecret();
  if (!parts || !keepsKeys(shape)) {
    const isSecret = node.isFromSecret();
    if (isSecret) concealAll(value);
    return isSecret;
  }
  const concealed = secretKeys(node, value);
  if (concealed.size > 0) noteOn(value).concealed = concealed;
  return node.hasSecretKeys();
}
