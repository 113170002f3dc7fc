// A group merges field by field.

import { toSnake } from "../../base/names.js";
import { type Dictionary, type Key, setOwn } from "../../base/objects.js";
import { type Candidate, DEFAULTS, type Keyed } from "../bind/candidate.js";
import { conflictOf, warnOfOldName } from "../bind/issues.js";
import { oldNameRank } from "../plan/route.js";
import { groupOf, type Shape, type Slot, slotsFor } from "../plan/shape.js";
import { addExtras } from "./extras.js";
import { Merged } from "./merged.js";
import type { Merging } from "./merging.js";
import { partsOf } from "./parts.js";

const NO_CANDIDATES: readonly Candidate[] = [];
/** Small enough to order only the keys of one object. */
const ALIAS_RANK = 2 ** -16;

/** The candidate for one key or index of a value. It has no value if there is no such part. */
function partAt(holder: Candidate, key: Key, owner: Shape): Candidate {
  const parts = partsOf(holder, { ...owner, structure: typeof key === "number" ? "list" : "group" });
  if (!Array.isArray(parts)) return Object.assign(holder.part(key, undefined), { problem: parts });
  const found = typeof key === "number" ? parts.at(key) : parts.find((part) => part.key === key);
  return found ?? holder.part(key, undefined);
}

const hasValue = ({ value, problem }: Candidate): boolean => value !== undefined || problem !== undefined;

/** Orders the keys of one object by the place of each among its field's names. */
function rankKey(merging: Merging, candidate: Candidate, { field, rank, isOld }: Slot): void {
  candidate.rank += rank * ALIAS_RANK + (isOld ? oldNameRank(merging.path.length + 1) : 0);
  if (isOld && hasValue(candidate) && candidate.from !== DEFAULTS) {
    const [name = field.key] = field.names;
    warnOfOldName(
      candidate,
      [...merging.path, field.key],
      String(candidate.key).includes("_") ? toSnake(name) : name,
      merging.log,
    );
  }
}

/** Adds a key of an object to its field's candidates. Two spellings of one name are a conflict. */
function addKey(forField: Candidate[], candidate: Candidate): void {
  const isTwin = (other: Candidate): boolean =>
    other.parent === candidate.parent && other.rank === candidate.rank && hasValue(other);
  const twin = candidate.value === undefined ? undefined : forField.findLast(isTwin);
  if (twin) forField[forField.indexOf(twin)] = candidate.failing(conflictOf(twin.key, candidate.key));
  else forField.push(candidate);
}

/** Sorts the candidates by the index of their field. Those for keys that are no field go to `strays`. */
function candidatesByField(
  merging: Merging,
  shape: Shape,
  keyed: readonly Keyed[],
  strays: Keyed[],
): Candidate[][] {
  const group = groupOf(shape);
  const byField: Candidate[][] = [];
  for (const entry of keyed) {
    const { key, candidate, container } = entry;
    const slots = slotsFor(group, String(key));
    const isSaid = candidate.value !== undefined || candidate.form !== "code";
    if (!slots && isSaid && !candidate.isTentative) strays.push(entry);
    for (const slot of slots ?? []) {
      const { field, within } = slot;
      if (within && !candidate.isAt(merging.path.length + 1)) continue;
      const part = within
        ? within.reduce((holder, next) => partAt(holder, next, shape), candidate)
        : candidate;
      if (container) rankKey(merging, part, slot);
      const forField = byField[field.index];
      if (!forField) byField[field.index] = [part];
      else if (container) addKey(forField, part);
      else forField.push(part);
    }
  }
  return byField;
}

/** Merges a `t.object` or a class. */
export function mergeGroup(
  merging: Merging,
  shape: Shape,
  candidates: readonly Candidate[],
  keyed: readonly Keyed[],
): Merged {
  const { fields, indexes, options } = groupOf(shape);
  const strays: Keyed[] = [];
  const byField = candidatesByField(merging, shape, keyed, strays);
  const outerExtra = merging.extra;
  if (merging.path.length > 0) merging.extra = options.extra ?? outerExtra;
  const input: Dictionary = {};
  const merged = new Merged(shape, candidates, input);
  merged.parts = fields.map(({ key, index, shape: field, isPlain }) => {
    const part = merging.at(key, field, byField[index] ?? NO_CANDIDATES);
    if (part?.input === undefined) return part;
    if (isPlain) input[key] = part.input;
    else setOwn(input, key, part.input);
    return part;
  });
  merged.indexes = indexes;
  merged.offered = byField;
  if (strays.length > 0) merged.unknown = addExtras(merging, strays, input);
  merged.extra = merging.extra;
  merging.extra = outerExtra;
  return merged;
}
