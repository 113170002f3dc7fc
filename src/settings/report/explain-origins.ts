// Says where one entry of an explanation came from, and what it overrode.

import { isObject, startsWithPath } from "../../base/objects.js";
import { unwrapped } from "../../secrets/secret.js";
import type { Candidate } from "../bind/candidate.js";
import type { Merged } from "../merge/merged.js";
import type { Shape } from "../plan/shape.js";

/** Of the candidates for a value that has no node, those that lost. Names for different keys in it do not compete. */
export function losersAmong(candidates: readonly Candidate[]): Candidate[] {
  const overlap = ({ route: a }: Candidate, { route: b }: Candidate): boolean =>
    startsWithPath(a, b) || startsWithPath(b, a);
  return candidates.filter((each, index) => candidates.slice(0, index).some((above) => overlap(above, each)));
}

/**
 * The candidates of a node that lost some part of it, or all. Those for different parts do not compete. The
 * candidates of the parts are never given, since their origins name keys that may be secret.
 */
export function losersIn(node: Merged): Candidate[] {
  const { candidates, unknown } = node.resolved();
  if (candidates.length < 2) return [];
  const merged = new Set<string>();
  const beaten = new Set<string>();
  const note = (all: readonly Candidate[], losers: readonly Candidate[]): void => {
    for (const candidate of all) merged.add(candidate.entryId());
    for (const candidate of losers) beaten.add(candidate.entryId());
  };
  node.forEachPart((part) => note(part.resolved().candidates, losersIn(part)));
  for (const extras of unknown?.values() ?? []) note(extras, losersAmong(extras));
  return candidates.slice(1).filter((each) => beaten.has(each.entryId()) || !merged.has(each.entryId()));
}

function looksAlike(input: unknown, result: unknown): boolean {
  if (!isObject(input) || !isObject(result))
    return !isObject(input) && !isObject(result) && String(input) === String(result);
  return Object.entries(input).every(([key, item]) => looksAlike(unwrapped(item), unwrapped(result[key])));
}

/** Whether a transform has handed on a value as the sources, or else a fixed default, gave it for a field. */
export function isHandedOn(value: unknown, node: Merged | undefined, shape: Shape | undefined): boolean {
  const fallback = shape?.defaulted?.modifiers.default;
  const input = node ? node.input : fallback?.isComputed ? undefined : fallback?.get();
  return input !== undefined && looksAlike(unwrapped(input), unwrapped(value));
}
