// Picks the claims that one branch of a plain union merges.
import type { Claim } from "./claim.js";
import type { Shape } from "./shape.js";

/** What a value is, or as JSON text would be. */
export function kindOf(value: unknown): "list" | "object" | "scalar" {
  if (typeof value === "string") {
    const first = value.trimStart()[0];
    return first === "[" ? "list" : first === "{" ? "object" : "scalar";
  }
  if (typeof value !== "object" || value === null) return "scalar";
  return Array.isArray(value) || value instanceof Set ? "list" : "object";
}

function suits(claim: Claim, { structure }: Shape, depth: number): boolean {
  if (structure === "union" || structure === "open") return true;
  const key = claim.route[depth];
  const kind = key === undefined ? kindOf(claim.value) : typeof key === "number" ? "list" : "object";
  return kind === (structure === "list" ? "list" : "object");
}

/**
 * The claims for the union at `depth`, from the winner down to the first of another kind: objects
 * merge with objects, and an index patches a list. There are none if the winner is not for this branch.
 */
export function claimsForBranch(claims: readonly Claim[], branch: Shape, depth: number): Claim[] {
  const kept: Claim[] = [];
  for (const claim of claims) {
    const isWholeWinner = claim === claims[0] && claim.isAt(depth);
    if (isWholeWinner || suits(claim, branch, depth)) kept.push(claim);
    else if (!claim.isTentative) break;
  }
  return kept;
}
