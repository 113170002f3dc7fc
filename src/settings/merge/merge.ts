// Step 3: merges the candidates of all layers, led by the schema. Only what wins is decoded.
import type { Key } from "../../base/objects.js";
import { Run } from "../../schema/core/run.js";
import { defaultOf } from "../../schema/core/steps.js";
import { tagsOf } from "../../schema/types/tagged-union.js";
import { byPrecedence, Candidate, DEFAULTS } from "../bind/candidate.js";
import type { ExtraPolicy, LoadOptions } from "../plan/options.js";
import type { Plan } from "../plan/plan.js";
import type { Shape, Structure } from "../plan/shape.js";
import type { IssueLog } from "../read/log.js";
import { interpret } from "./decode.js";
import { mergeGroup } from "./group.js";
import { byKeys } from "./keys.js";
import { mergeList } from "./list.js";
import { Merged } from "./merged.js";
import { type Merge, Merging } from "./merging.js";
import { mergeRecord } from "./record.js";
import { mergeTagged } from "./tagged.js";
import { mergeUnion } from "./union.js";
import { asValidated, standsAlone, takeWinner } from "./winner.js";

/** A group that must hold itself is not filled in any deeper than this. */
const MAX_EMPTY_DEPTH = 8;

const MERGES: Record<Structure, Merge> = {
  leaf: takeWinner,
  list: mergeList,
  group: (merging, shape, candidates) => byKeys(mergeGroup, merging, shape, candidates),
  record: (merging, shape, candidates) => byKeys(mergeRecord, merging, shape, candidates),
  open: (merging, shape, candidates) => byKeys(mergeRecord, merging, shape, candidates),
  tagged: (merging, shape, candidates) => byKeys(mergeTagged, merging, shape, candidates),
  union: mergeUnion,
};

/** A group needs no default of its own: with nothing set, each of its fields speaks for itself. */
function isMadeOfFields(shape: Shape, depth: number): boolean {
  if (shape.defaulted || shape.isOptional || shape.takesRawText) return false;
  if (shape.isLazy && depth > MAX_EMPTY_DEPTH) return false;
  const { type } = shape;
  return type.kind === "object" || (type.kind === "taggedUnion" && tagsOf(type).fallback !== undefined);
}

/** The candidates that say something at the current place, the winner first. */
function standing({ path, options }: Merging, shape: Shape, given: readonly Candidate[]): Candidate[] {
  // Filled in place, since a list that grows has spare room, which takes more memory than one candidate does.
  const candidates = given.slice();
  let count = 0;
  let isInOrder = true;
  for (const candidate of given) {
    // A name that goes on past a leaf was meant for another branch of a union.
    const goesOn = shape.structure === "leaf" ? undefined : candidate;
    const read = candidate.isAt(path.length) ? interpret(candidate, shape, options.ignoreEmpty) : goesOn;
    if (!read) continue;
    const last = count > 0 ? candidates[count - 1] : undefined;
    if (last && byPrecedence(last, read) > 0) isInOrder = false;
    candidates[count++] = read;
  }
  if (count < candidates.length) candidates.length = count;
  return isInOrder ? candidates : candidates.sort(byPrecedence);
}

function mergeAny(merging: Merging, shape: Shape, given: readonly Candidate[]): Merged | undefined {
  const depth = merging.path.length;
  const candidates = standing(merging, shape, given);
  const top = candidates[0];
  const result = top?.isResult ? asValidated(shape.schema, top.value) : undefined;
  if (result) return new Merged(shape, candidates, result);
  if (top && standsAlone(top, shape, depth)) return takeWinner(merging, shape, candidates);
  if (!top && !isMadeOfFields(shape, depth)) return undefined;
  if (shape.defaulted)
    candidates.push(new Candidate(DEFAULTS, undefined, defaultOf(shape.defaulted, new Run({})), "code"));
  return MERGES[shape.structure](merging, shape, candidates);
}

/** Starts a merge at a path, under the policy for unknown keys that holds there. */
export function mergingAt(
  path: readonly Key[],
  extra: ExtraPolicy,
  options: LoadOptions,
  log: IssueLog,
): Merging {
  return new Merging(mergeAny, options, log, path, extra);
}

/** Merges the candidates of a whole load. */
export function merge(
  candidates: readonly Candidate[],
  plan: Plan,
  options: LoadOptions,
  log: IssueLog,
): Merged {
  const { shape } = plan.root;
  return (
    mergingAt([], options.extra ?? "warn", options, log).here(shape, candidates) ??
    new Merged(shape, [], undefined)
  );
}
