// A group merges field by field.

import { toSnake } from "../../base/names.js";
import { append, copyData, type Dictionary, type Key, setOwn } from "../../base/objects.js";
import { unknown as anyValue } from "../../schema/types/wrappers.js";
import { byPrecedence, type Candidate, DEFAULTS, type Keyed } from "../bind/candidate.js";
import { conflictOf, reportUnreadable, warnOfOldName } from "../bind/issues.js";
import { DEFAULT_DELIMITER } from "../plan/options.js";
import { groupOf, OLD_NAME_RANK, type Shape, type Slot, shapeOf, slotsFor } from "../plan/shape.js";
import { partsOf } from "./decode.js";
import { Merged } from "./merged.js";
import type { Merging } from "./merging.js";
import { candidatesByKey, endsKeys, isFromName } from "./record.js";
import { problemInside } from "./winner.js";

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

/** Adds a key of an object to its field's candidates. Of two names the earlier wins, but two spellings of one are a conflict. */
function addKey(
  merging: Merging,
  forField: Candidate[],
  candidate: Candidate,
  { field, rank, isOld }: Slot,
): void {
  candidate.rank += rank * ALIAS_RANK + (isOld ? OLD_NAME_RANK : 0);
  if (isOld && hasValue(candidate) && candidate.from !== DEFAULTS) {
    const [name = field.key] = field.names;
    warnOfOldName(
      candidate,
      [...merging.path, field.key],
      String(candidate.key).includes("_") ? toSnake(name) : name,
      merging.log,
    );
  }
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
      const forField = byField[field.index] ?? [];
      byField[field.index] = forField;
      if (container) addKey(merging, forField, part, slot);
      else forField.push(part);
    }
  }
  return byField;
}

/** Under `"allow"`, `S3__BUCKET` goes on into the extra key `s3`, unless some object has the key `s3__bucket`. */
function nested(entry: Keyed, strays: readonly Keyed[], { options, path, extra }: Merging): Keyed {
  const { nestedDelimiter: delimiter = DEFAULT_DELIMITER } = options;
  const name = String(entry.key);
  const keys = extra === "allow" && isFromName(entry) && endsKeys(delimiter) ? name.split(delimiter) : [];
  const [key] = keys;
  if (
    !key ||
    keys.length < 2 ||
    keys.includes("") ||
    strays.some((other) => other.container && other.key === name)
  )
    return entry;
  // In capitals again, so that each key takes the spelling that a file has for it.
  const spelt = entry.candidate.name?.endsWith(name) ? keys : keys.map((each) => each.toUpperCase());
  const candidate = entry.candidate.with(entry.candidate.value);
  candidate.route = [...path, ...spelt];
  return { key: spelt[0] ?? key, candidate, container: undefined };
}

/** Gives the engine the keys that are no field, which it then asks about. Gives their candidates, the winner first. */
function addStrays(merging: Merging, given: readonly Keyed[], input: Dictionary): Map<string, Candidate[]> {
  const depth = merging.path.length + 1;
  const open = shapeOf(anyValue());
  const strays = given.map((entry) => nested(entry, given, merging));
  const hasNested = strays.some(({ candidate }) => !candidate.isAt(depth));
  const byKey =
    hasNested && merging.extra === "allow"
      ? candidatesByKey(merging, open, strays)
      : new Map<string, Candidate[]>();
  if (byKey.size === 0) for (const { key, candidate } of strays) append(byKey, String(key), candidate);
  for (const [key, candidates] of byKey) {
    const isNested =
      merging.extra === "allow" && candidates.sort(byPrecedence).some((each) => !each.isAt(depth));
    const [top] = candidates;
    const problem =
      top && !isNested && merging.extra === "allow" ? (top.treeProblem() ?? problemInside(top)) : undefined;
    if (top && problem) reportUnreadable(problem, top, [...merging.path, key], merging.log);
    setOwn(input, key, (isNested ? merging.at(key, open, candidates)?.input : copyData(top?.value)) ?? null);
  }
  return byKey;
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
  merged.parts = fields.map(({ key, index, shape: field }) => {
    const part = merging.at(key, field, byField[index] ?? NO_CANDIDATES);
    if (part?.input !== undefined) setOwn(input, key, part.input);
    return part;
  });
  merged.indexes = indexes;
  merged.offered = byField;
  if (strays.length > 0) merged.unknown = addStrays(merging, strays, input);
  merged.extra = merging.extra;
  merging.extra = outerExtra;
  return merged;
}
