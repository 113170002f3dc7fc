import type { Claim } from "./claim.js";
import type { Merged } from "./merged.js";

/** Every input of a load that must not show up in a validator's or a source's message. */
export function secretValues(root: Merged, claims: readonly Claim[]): unknown[] {
  const values = claims.filter((claim) => claim.isSecret).map((claim) => claim.value);
  const visit = (node: Merged): void => {
    const { shape, parts, unknown, claims: own } = node.resolved();
    if (node.shape.isSecret || shape.isSecret || (!parts && own[0]?.isSecret)) values.push(node.input);
    else node.forEachPart(visit);
    for (const strangers of unknown?.values() ?? []) values.push(strangers.map((claim) => claim.value));
  };
  visit(root);
  return values;
}
