// A record merges key by key. A key that comes from a name may have lost its spelling.

import { toUpperSnake } from "../../base/names.js";
import { append, type Dictionary, type Key, setOwn } from "../../base/objects.js";
import type { Candidate, Keyed } from "../bind/candidate.js";
import { DEFAULT_DELIMITER } from "../plan/options.js";
import { type Shape, shapeOf } from "../plan/shape.js";
import { Merged } from "./merged.js";
import type { Merging } from "./merging.js";

/** A name is not searched for a known key any further than this. */
const LONGEST_KEY = 256;

/** Whether the key came from the name of a variable or a secret. */
export const isFromName = ({ container, candidate }: Keyed): boolean =>
  !container && "variables" in candidate.from.layer;
const isCapitals = (key: string): boolean => key === key.toUpperCase();

/** The keys whose spelling is certain: those that the schema lists, and those of files and JSON. */
function writtenKeys({ type }: Shape, keyed: readonly Keyed[]): string[] {
  const keys = type.kind === "record" && type.keys ? shapeOf(type.keys).type : undefined;
  const listed = keys && "values" in keys ? keys.values.map(String) : [];
  return [...listed, ...keyed.filter((entry) => !isFromName(entry)).map(({ key }) => String(key))];
}

/** Spells the keys that names give. The first known key to fit lends its spelling. */
class Speller {
  private readonly exact: ReadonlySet<string>;
  private readonly byUpper = new Map<string, string>();
  private readonly caseSensitive: boolean;

  constructor(shape: Shape, keyed: readonly Keyed[], caseSensitive: boolean) {
    const named = keyed.filter(isFromName).map(({ key }) => String(key));
    this.exact = new Set(writtenKeys(shape, keyed));
    const known = [...this.exact, ...named.filter((key) => !isCapitals(key))];
    this.caseSensitive = caseSensitive;
    for (const fold of [(key: string): string => key.toUpperCase(), toUpperSnake])
      for (const key of known) if (!this.byUpper.has(fold(key))) this.byUpper.set(fold(key), key);
  }

  knows(key: string): boolean {
    return this.byUpper.has(key.toUpperCase());
  }

  /** Whether the schema, a file or JSON has the key. */
  isWritten(key: string): boolean {
    return this.exact.has(this.spell(key));
  }

  spell(key: string): string {
    if (this.exact.has(key) || (this.caseSensitive && !isCapitals(key))) return key;
    return this.byUpper.get(key.toUpperCase()) ?? (isCapitals(key) ? key.toLowerCase() : key);
  }
}

/** In a record of records, `TEAM_A_READ` is cut after `TEAM`, unless another layer has the key `team_a`. */
function recut(entry: Keyed, depth: number, delimiter: string, speller: Speller): Keyed {
  const { key, candidate } = entry;
  const inner = candidate.route[depth + 1];
  if (typeof inner !== "string" || speller.knows(String(key))) return entry;
  for (let at = inner.indexOf(delimiter); at > 0 && at < LONGEST_KEY; at = inner.indexOf(delimiter, at + 1)) {
    const longer = key + delimiter + inner.slice(0, at);
    if (!speller.knows(longer)) continue;
    const moved = candidate.with(candidate.value);
    moved.route = candidate.route.toSpliced(depth, 2, longer, inner.slice(at + delimiter.length));
    return { key: longer, candidate: moved, container: undefined };
  }
  return entry;
}

/** A lone underscore or dash is too common inside keys to say where one ends. */
export const endsKeys = (delimiter: string): boolean => delimiter.length > 1;

/** Sets aside a name that goes on past the record's entry, and would otherwise make a new entry such as `main__ssl`. */
function setAside(merging: Merging, { key, candidate }: Keyed, delimiter: string): void {
  const { path } = merging;
  const keys = [...String(key).split(delimiter), ...candidate.route.slice(path.length + 1)];
  const hint = (): string => `a key has ${delimiter} in it only if a file or JSON has that key too`;
  const spelt = keys.map((each) =>
    typeof each === "string" && isCapitals(each) ? each.toLowerCase() : each,
  );
  merging.setAside({ candidate, path: [...path, ...spelt], hint });
}

/** The candidates for each key at the current place, with the keys in the order in which they first appeared. */
export function candidatesByKey(
  merging: Merging,
  shape: Shape,
  keyed: readonly Keyed[],
): Map<string, Candidate[]> {
  const { caseSensitive = false, nestedDelimiter: delimiter = DEFAULT_DELIMITER } = merging.options;
  const speller = keyed.some(isFromName) ? new Speller(shape, keyed, caseSensitive) : undefined;
  const holdsRecords = shape.type.kind === "record" && shapeOf(shape.type.value).structure === "record";
  const byKey = new Map<string, Candidate[]>();
  for (const given of keyed.toSorted((a, b) => b.candidate.from.order - a.candidate.from.order)) {
    if (!speller || !isFromName(given)) {
      append(byKey, String(given.key), given.candidate);
      continue;
    }
    const entry = holdsRecords ? recut(given, merging.path.length, delimiter, speller) : given;
    const key = String(entry.key);
    const { layer } = entry.candidate.from;
    const joint = ("naming" in layer && layer.naming?.nestedDelimiter) || delimiter;
    if (
      endsKeys(joint) &&
      merging.extra !== "allow" &&
      key.slice(1, -1).includes(joint) &&
      !speller.isWritten(key)
    )
      setAside(merging, entry, joint);
    else append(byKey, speller.spell(key), entry.candidate);
  }
  return byKey;
}

/** Merges a record, or the objects inside a `t.unknown`. */
export function mergeRecord(
  merging: Merging,
  shape: Shape,
  candidates: readonly Candidate[],
  keyed: readonly Keyed[],
): Merged {
  const { type } = shape;
  const value =
    type.kind === "record"
      ? shapeOf(type.value)
      : { ...shape, defaulted: undefined, isOptional: false, takesNull: shape.isNullable };
  const input: Dictionary = {};
  const parts: Merged[] = [];
  const indexes = new Map<Key, number>();
  for (const [key, forKey] of candidatesByKey(merging, shape, keyed)) {
    const part = merging.at(key, value, forKey);
    if (part) indexes.set(key, parts.push(part) - 1);
    if (part?.input !== undefined) setOwn(input, key, part.input);
  }
  return Object.assign(new Merged(shape, candidates, input), { parts, indexes });
}
