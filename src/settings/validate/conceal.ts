// Marks the values that came from a secret source, so that printing and dumping mask them.

import { getOwn, isObject, type Key, keysOf } from "../../base/objects.js";
import { noteOn } from "../../schema/core/notes.js";
import { concealMoved, concealPart } from "../../schema/secrecy/conceal.js";
import { Secret } from "../../secrets/secret.js";
import type { Merged } from "../merge/merged.js";
import type { Shape } from "../plan/shape.js";

/** Whether each part of the result lies under the key that it had in the merged input. */
function keepsKeys({ type, takesRawText }: Shape): boolean {
  return !takesRawText && type.kind !== "set" && !(type.kind === "record" && type.keys);
}

function secretInputs(node: Merged): unknown[] {
  if (!node.resolved().parts) return node.isFromSecret() ? [node.input] : [];
  const inputs: unknown[] = [];
  node.forEachPart((part) => inputs.push(secretInputs(part)));
  return inputs;
}

/** A model's `before` may have moved a secret value to any field that no layer set, or into one that a layer did. */
function concealAfterBefore(node: Merged, value: object): void {
  for (const key of keysOf(value))
    if (!node.part(key) && !(getOwn(value, key) instanceof Secret)) concealPart(value, key);
  concealMoved(value, node.input, secretInputs(node));
}

/** Marks the secret parts of a value that has the keys of its node. */
function concealParts(node: Merged, value: object): void {
  const { shape, unknown } = node.resolved();
  node.forEachPart((part, key) => {
    if (conceal(part, getOwn(value, key))) concealPart(value, key);
  });
  for (const [key, candidates] of unknown ?? [])
    if (candidates.some(({ isSecret }) => isSecret)) concealPart(value, key);
  if (shape.type.kind === "object" && shape.type.options.before && node.isFromSecret())
    concealAfterBefore(node, value);
}

/** Whether a value is to be masked as a whole. If only parts of it are, they are marked. */
export function conceal(node: Merged, value: unknown): boolean {
  if (value instanceof Secret || value === undefined) return false;
  const { parts, shape } = node.resolved();
  const isReshaped = node.shape.isReshaped || shape.isReshaped;
  if (isReshaped || !isObject(value) || !parts) return node.isFromSecret();
  if (node.hasSecretKeys()) noteOn(value).hasSecretKeys = true;
  if (!keepsKeys(shape)) return node.isFromSecret();
  concealParts(node, value);
  return node.hasSecretKeys();
}

/** As `conceal`, for the value at a path, which may lie inside one that a source gave whole. */
export function concealAt(root: Merged, path: readonly Key[], value: unknown): boolean {
  const { node, depth } = root.deepest(path);
  if (depth === path.length) return conceal(node, value);
  return !(value instanceof Secret) && !node.resolved().parts && node.isFromSecret();
}
