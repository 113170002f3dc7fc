import { append, copyData, type Dictionary, isPlainObject, setOwn } from "../../base/objects.js";
import { unknown as anyValue } from "../../schema/types/wrappers.js";
import { byPrecedence, type Candidate, type Keyed } from "../bind/candidate.js";
import { reportUnreadable } from "../bind/issues.js";
import { DEFAULT_DELIMITER } from "../plan/options.js";
import { shapeOf } from "../plan/shape.js";
import type { Merging } from "./merging.js";
import { candidatesByKey, endsKeys, isFromName } from "./record.js";
import { problemInside } from "./winner.js";

/** The same for each spelling of some keys. */
const folded = (keys: readonly string[]): string =>
  JSON.stringify(keys.map((key) => key.toUpperCase().replace(/[-_]/g, "")));

/** The places at which some layer has a list or a scalar, which no name can go on into. */
function closedPlaces(strays: readonly Keyed[], delimiter: string): Set<string> {
  const closed = new Set<string>();
  const visit = (keys: readonly string[], value: unknown): void => {
    if (isPlainObject(value)) for (const [key, item] of Object.entries(value)) visit([...keys, key], item);
    else if (value !== null) closed.add(folded(keys));
  };
  for (const { key, candidate } of strays) visit(String(key).split(delimiter), candidate.value);
  return closed;
}

/**
 * Has `S3__BUCKET` go on into the extra key `s3`. It stays one key if some object has the key `s3__bucket`, or if
 * `s3` is no object, and would be lost.
 */
function nested(strays: readonly Keyed[], { options, path }: Merging): readonly Keyed[] {
  const { nestedDelimiter: delimiter = DEFAULT_DELIMITER } = options;
  if (!endsKeys(delimiter)) return strays;
  let closed: ReadonlySet<string> | undefined;
  return strays.map((entry) => {
    const name = String(entry.key);
    const keys = isFromName(entry) ? name.split(delimiter) : [];
    if (keys.length < 2 || keys.includes("")) return entry;
    closed ??= closedPlaces(strays, delimiter);
    const isBlocked = keys.some((_, count) => closed?.has(folded(keys.slice(0, count))));
    if (isBlocked || strays.some((other) => other.container && other.key === name)) return entry;
    // In capitals again, so that each key takes the spelling that a file has for it.
    const spelt = entry.candidate.name?.endsWith(name) ? keys : keys.map((each) => each.toUpperCase());
    const candidate = entry.candidate.with(entry.candidate.value);
    candidate.route = [...path, ...spelt];
    return { key: spelt[0] ?? name, candidate, container: undefined };
  });
}

/** Gives the engine the keys that are no field, which it then asks about. Gives their candidates, the winner first. */
export function addExtras(
  merging: Merging,
  given: readonly Keyed[],
  input: Dictionary,
): Map<string, Candidate[]> {
  const depth = merging.path.length + 1;
  const open = shapeOf(anyValue());
  const strays = merging.extra === "allow" ? nested(given, merging) : given;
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
    const merged = isNested ? merging.at(key, open, candidates) : undefined;
    // An extra key is masked as a whole, by what its candidates say.
    if (top && merged?.isFromSecret()) top.isSecret = true;
    setOwn(input, key, (isNested ? merged?.input : copyData(top?.value)) ?? null);
  }
  return byKey;
}
