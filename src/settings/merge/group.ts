// Sorts the candidates for a group by field.
import { append, type Key } from "../../base/objects.js";
import type { Candidate, Keyed } from "../bind/candidate.js";
import { conflictOf } from "../bind/issues.js";
import { groupOf, type Shape, slotsFor } from "../plan/shape.js";
import { partsOf } from "./decode.js";

/** The candidates for each field, by its index, and those for keys that are no field. */
export interface FieldCandidates {
  byField: Candidate[][];
  unknown: Map<string, Candidate[]> | undefined;
}

/** The candidate for one key or index of a value. It has no value if there is no such part. */
function partAt(holder: Candidate, key: Key, owner: Shape): Candidate {
  const parts = partsOf(holder, { ...owner, structure: typeof key === "number" ? "list" : "group" });
  if (!Array.isArray(parts)) return Object.assign(holder.part(key, undefined), { problem: parts });
  const found = typeof key === "number" ? parts.at(key) : parts.find((part) => part.key === key);
  return found ?? holder.part(key, undefined);
}

/** Whether two candidates for one field are two keys of one object, such as `poolSize` and `pool_size`. */
function areTwoSpellings(first: Candidate, second: Candidate): boolean {
  const areSiblings = first.parent !== undefined && first.parent === second.parent;
  return (
    areSiblings && (first.value !== undefined || first.problem !== undefined) && second.value !== undefined
  );
}

function addCandidate(byField: Candidate[][], index: number, candidate: Candidate): void {
  const candidates = byField[index];
  const last = candidates?.at(-1);
  if (!candidates || !last) byField[index] = [candidate];
  else if (areTwoSpellings(last, candidate))
    candidates[candidates.length - 1] = candidate.failing(conflictOf(last.key, candidate.key));
  else candidates.push(candidate);
}

/** Sorts the candidates for the group at `depth`. */
export function candidatesByField(shape: Shape, keyed: readonly Keyed[], depth: number): FieldCandidates {
  const group = groupOf(shape);
  const sorted: FieldCandidates = { byField: [], unknown: undefined };
  for (const { key, candidate } of keyed) {
    const slots = slotsFor(group, String(key));
    if (slots) {
      for (const { field, within } of slots) {
        if (!within) addCandidate(sorted.byField, field.index, candidate);
        else if (candidate.isAt(depth + 1)) {
          const part = within.reduce((holder, next) => partAt(holder, next, shape), candidate);
          addCandidate(sorted.byField, field.index, part);
        }
      }
    } else if (!candidate.isTentative && !(candidate.value === undefined && candidate.form === "code")) {
      sorted.unknown ??= new Map();
      append(sorted.unknown, String(key), candidate);
    }
  }
  return sorted;
}
