// A plain union is merged once for each branch, when the engine tries that branch.
import { isSet } from "../../base/objects.js";
import { childrenOf } from "../../schema/core/inspect.js";
import type { Candidate } from "../bind/candidate.js";
import { itemShape, type Shape, shapeOf } from "../plan/shape.js";
import { Merged } from "./merged.js";
import type { Merging } from "./merging.js";
import { problemInside, takeWinner } from "./winner.js";

/** What a value is, or as JSON text would be. */
export function kindOf(value: unknown): "list" | "object" | "scalar" {
  if (typeof value === "string") {
    const first = value.trimStart()[0];
    return first === "[" ? "list" : first === "{" ? "object" : "scalar";
  }
  if (typeof value !== "object" || value === null) return "scalar";
  return Array.isArray(value) || isSet(value) ? "list" : "object";
}

function suits(candidate: Candidate, { structure }: Shape, depth: number): boolean {
  if (structure === "union" || structure === "open") return true;
  const key = candidate.route[depth];
  const kind = key === undefined ? kindOf(candidate.value) : typeof key === "number" ? "list" : "object";
  return kind === (structure === "list" ? "list" : "object");
}

/**
 * The candidates for the union at `depth`, from the winner down to the first of another kind: objects
 * merge with objects, and an index patches a list. There are none if the winner is not for this branch.
 */
function candidatesForBranch(candidates: readonly Candidate[], branch: Shape, depth: number): Candidate[] {
  const kept: Candidate[] = [];
  for (const candidate of candidates) {
    const isWinnerHere = candidate === candidates[0] && candidate.isAt(depth);
    if (isWinnerHere || suits(candidate, branch, depth)) kept.push(candidate);
    else if (!candidate.isTentative) break;
  }
  return kept;
}

/** Keeps the candidates of a union until its branches are tried. */
export function mergeUnion(
  merging: Merging,
  shape: Shape,
  candidates: readonly Candidate[],
): Merged | undefined {
  const [top] = candidates;
  // No branch could read such a value, so it is reported as what it is.
  const broken = candidates.find((each) => each.from === top?.from && (each.problem ?? problemInside(each)));
  if (broken) return takeWinner(merging, shape, candidates, broken);
  const merged = new Merged(shape, candidates, top?.isAt(merging.path.length) ? top.value : {});
  merged.extra = merging.extra;
  return merged;
}

/** Whether text that starts with a brace is meant for an object among the branches, and not to be split at its commas. */
function isJsonForSibling({ input, shape }: Merged, branch: Shape): boolean {
  if (branch.structure !== "list" || typeof input !== "string" || kindOf(input) !== "object") return false;
  const takesObjects = childrenOf(shape.type).some(
    (each) => !["leaf", "list"].includes(shapeOf(each).structure),
  );
  return takesObjects && itemShape(branch, 0)?.structure === "leaf";
}

/** The candidates of a union, as one branch merges them. */
export function mergeBranch(merging: Merging, union: Merged, branch: Shape): Merged | undefined {
  const candidates = isJsonForSibling(union, branch)
    ? []
    : candidatesForBranch(union.candidates, branch, merging.path.length);
  // The winner is of the other kind, which the engine then refuses.
  if (candidates.length === 0)
    return new Merged(branch, union.candidates, branch.structure === "list" ? {} : []);
  return merging.here(branch, candidates);
}
