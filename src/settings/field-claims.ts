// Sorts the claims for a group by field.
import { append, type Key } from "../base/objects.js";
import type { Claim, Keyed } from "./claim.js";
import { partsOf } from "./decode.js";
import { conflictOf } from "./findings.js";
import { groupOf, type Shape, slotsFor } from "./shape.js";

/** The claims for each field, by its index, and those for keys that are no field. */
export interface FieldClaims {
  byField: Claim[][];
  unknown: Map<string, Claim[]> | undefined;
}

/** The claim for one key or index of a value. It has no value if there is no such part. */
function partAt(holder: Claim, key: Key, owner: Shape): Claim {
  const parts = partsOf(holder, { ...owner, structure: typeof key === "number" ? "list" : "group" });
  if (!Array.isArray(parts)) return Object.assign(holder.part(key, undefined), { problem: parts });
  const found = typeof key === "number" ? parts.at(key) : parts.find((part) => part.key === key);
  return found ?? holder.part(key, undefined);
}

/** Whether two claims for one field are two keys of one object, such as `poolSize` and `pool_size`. */
function areTwoSpellings(first: Claim, second: Claim): boolean {
  const areSiblings = first.parent !== undefined && first.parent === second.parent;
  return (
    areSiblings && (first.value !== undefined || first.problem !== undefined) && second.value !== undefined
  );
}

function addClaim(byField: Claim[][], index: number, claim: Claim): void {
  const claims = byField[index];
  const last = claims?.at(-1);
  if (!claims || !last) byField[index] = [claim];
  else if (areTwoSpellings(last, claim))
    claims[claims.length - 1] = claim.failing(conflictOf(last.key, claim.key));
  else claims.push(claim);
}

/** Sorts the claims for the group at `depth`. */
export function claimsByField(shape: Shape, keyed: readonly Keyed[], depth: number): FieldClaims {
  const group = groupOf(shape);
  const sorted: FieldClaims = { byField: [], unknown: undefined };
  for (const { key, claim } of keyed) {
    const slots = slotsFor(group, String(key));
    if (slots) {
      for (const { field, within } of slots) {
        if (!within) addClaim(sorted.byField, field.index, claim);
        else if (claim.isAt(depth + 1)) {
          const part = within.reduce((holder, next) => partAt(holder, next, shape), claim);
          addClaim(sorted.byField, field.index, part);
        }
      }
    } else if (!claim.isTentative && !(claim.value === undefined && claim.form === "code")) {
      sorted.unknown ??= new Map();
      append(sorted.unknown, String(key), claim);
    }
  }
  return sorted;
}
