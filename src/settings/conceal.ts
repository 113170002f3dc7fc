// Marks the values that are secret without being a `Secret`, so that printing and dumping mask them.
import { getOwn, isObject, type Key } from "../base/objects.js";
import { holdsSecret } from "../schema/inspect.js";
import { noteOn } from "../schema/notes.js";
import { Secret } from "../schema/secret.js";
import type { Merged } from "./merged.js";

/** Whether a value is to be masked as a whole. If only parts of it are, they are marked. */
export function conceal(node: Merged, value: unknown): boolean {
  if (value instanceof Secret || value === undefined) return false;
  const { parts, shape, unknown, claims } = node.resolved();
  if (node.shape.isReshaped || shape.isReshaped) return node.isFromSecret() || holdsSecret(node.shape.schema);
  const hasSameKeys =
    !(value instanceof Set) && !shape.takesRawText && !(shape.type.kind === "record" && shape.type.keys);
  if (!parts || !isObject(value) || !hasSameKeys) return node.isFromSecret();
  const concealed = new Set<Key>();
  node.forEachPart((part, key) => {
    if (conceal(part, getOwn(value, key))) concealed.add(key);
  });
  for (const [key, [claim]] of unknown ?? []) if (claim?.isSecret) concealed.add(key);
  // A model's `before` may have moved a secret value to any field that no layer set.
  if (shape.type.kind === "object" && shape.type.options.before && claims.length > 0 && node.isFromSecret()) {
    for (const key of Object.keys(value))
      if (!node.part(key) && !(value[key] instanceof Secret)) concealed.add(key);
  }
  if (concealed.size > 0) noteOn(value).concealed = concealed;
  return false;
}
