import { append, copyData, type Dictionary, setOwn } from "../../base/objects.js";
import { unknown as anyValue } from "../../schema/types/wrappers.js";
import { byPrecedence, type Candidate, type Keyed } from "../bind/candidate.js";
import { reportUnreadable } from "../bind/issues.js";
import { DEFAULT_DELIMITER } from "../plan/options.js";
import { shapeOf } from "../plan/shape.js";
import type { Merging } from "./merging.js";
import { candidatesByKey, endsKeys, isFromName } from "./record.js";
import { problemInside } from "./winner.js";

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
export function addExtras(
  merging: Merging,
  given: readonly Keyed[],
  input: Dictionary,
): Map<string, Candidate[]> {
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
