// What groups, records and tagged unions share: their candidates are broken down by key.
import { isPlainObject } from "../../base/objects.js";
import type { Problem } from "../../sources/source.js";
import type { Candidate, Keyed } from "../bind/candidate.js";
import { isForeignCollection, type Shape } from "../plan/shape.js";
import type { Merged } from "./merged.js";
import type { Merging } from "./merging.js";
import { partsOf } from "./parts.js";

/** Merges a structure from the candidates for its keys, which are in order of precedence. */
export type MergeKeys = (
  merging: Merging,
  shape: Shape,
  candidates: readonly Candidate[],
  keyed: readonly Keyed[],
) => Merged;

/** Whether a candidate puts an end to what lower layers have to say about a structure. */
function hidesLowerLayers({ value }: Candidate, shape: Shape): boolean {
  return value === null || (shape.structure === "open" && !isPlainObject(value));
}

/** Whether the highest layer that sets a record is the only one to count. */
export function replacesLowerLayers({ type }: Shape): boolean {
  return type.kind === "record" && type.options.merge === false;
}

/** Breaks the candidates down by key, and hands them to `mergeKeys`. */
export function byKeys(
  mergeKeys: MergeKeys,
  merging: Merging,
  shape: Shape,
  candidates: readonly Candidate[],
): Merged {
  const replaces = replacesLowerLayers(shape);
  const keyed: Keyed[] = [];
  const unreadable: [Candidate, Problem][] = [];
  for (const candidate of candidates) {
    if (replaces && candidate.from !== candidates[0]?.from) break;
    const key = candidate.route[merging.path.length];
    if (key !== undefined) {
      keyed.push({ key, candidate, container: undefined });
      continue;
    }
    if (hidesLowerLayers(candidate, shape)) break;
    const parts = partsOf(candidate, shape) ?? {
      code: shape.structure === "record" ? "dict_type" : "model_type",
      message: "expected an object",
    };
    if (!Array.isArray(parts)) unreadable.push([candidate, parts]);
    else for (const part of parts) keyed.push({ key: part.key, candidate: part, container: candidate });
    if (isForeignCollection(shape)) break;
  }
  const merged = mergeKeys(merging, shape, candidates, keyed);
  for (const [candidate, problem] of unreadable)
    if (!merged.isDecidedAbove(candidate.from)) merging.report(problem, candidate);
  return merged;
}
