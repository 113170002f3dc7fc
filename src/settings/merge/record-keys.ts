// Sorts the candidates for a record by key. A key that comes from a name may have lost its spelling.

import { toUpperSnake } from "../../base/names.js";
import { append } from "../../base/objects.js";
import type { Candidate, Keyed } from "../bind/candidate.js";
import { DEFAULT_DELIMITER, type LoadOptions } from "../plan/options.js";
import { type Shape, shapeOf } from "../plan/shape.js";

/** A name is not searched for a known key any further than this. */
const LONGEST_KEY = 256;

const isFromName = ({ whole, candidate }: Keyed): boolean => !whole && "variables" in candidate.from.layer;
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
    return { key: longer, candidate: moved, whole: undefined };
  }
  return entry;
}

/** The candidates for each key of the record at `depth`, with the keys in the order in which they first appeared. */
export function candidatesByKey(
  shape: Shape,
  keyed: readonly Keyed[],
  depth: number,
  { caseSensitive = false, nestedDelimiter = DEFAULT_DELIMITER }: LoadOptions,
): Map<string, Candidate[]> {
  const speller = keyed.some(isFromName) ? new Speller(shape, keyed, caseSensitive) : undefined;
  const holdsRecords = shape.type.kind === "record" && shapeOf(shape.type.value).structure === "record";
  const byKey = new Map<string, Candidate[]>();
  for (const entry of keyed.toSorted((a, b) => b.candidate.from.order - a.candidate.from.order)) {
    if (speller && isFromName(entry)) {
      const { key, candidate } = holdsRecords ? recut(entry, depth, nestedDelimiter, speller) : entry;
      append(byKey, speller.spell(String(key)), candidate);
    } else append(byKey, String(entry.key), entry.candidate);
  }
  return byKey;
}
