// Picks the candidates that one branch of a plain union merges.
import type { Candidate } from "../bind/candidate.js";
import type { Shape } from "../plan/shape.js";

/** What a value is, or as JSON text would be. */
export function kindOf(value: unknown): "list" | "object" | "scalar" {
  if (typeof value === "string") {
    const first = value.trimStart()[0];
    return first === "[" ? "list" : first === "{" ? "object" : "scalar";
  }
  if (typeof value !== "object" || value === null) return "scalar";
  return Array.isArray(value) || value instanceof Set ? "list" : "object";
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
export function candidatesForBranch(
  candidates: readonly Candidate[],
  branch: Shape,
  depth: number,
): Candidate[] {
  const kept: Candidate[] = [];
  for (const candidate of candidates) {
    const isWholeWinner = candidate === candidates[0] && candidate.isAt(depth);
    if (isWholeWinner || suits(candidate, branch, depth)) kept.push(candidate);
    else if (!candidate.isTentative) break;
  }
  return kept;
}
