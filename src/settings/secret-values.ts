import { urlPasswords } from "../schema/mask-messages.js";
import type { Claim } from "./claim.js";
import type { Merged } from "./merged.js";
import { hasBefore } from "./shape.js";

/** Every input of a load that must not show up in a validator's or a source's message. */
export function secretValues(root: Merged, claims: readonly Claim[]): unknown[] {
  const values = claims.filter((claim) => claim.isSecret).map((claim) => claim.value);
  // Only a `before` ever gets to see the value of an unknown key.
  const visit = (node: Merged, isUnderBefore: boolean): void => {
    const { shape, parts, unknown } = node.resolved();
    const showsUnknown = isUnderBefore || hasBefore(node.shape) || hasBefore(shape);
    if (node.shape.isSecret || shape.isSecret || (!parts && node.isFromSecret())) values.push(node.input);
    else if (typeof node.input === "string") values.push(urlPasswords(node.input));
    else node.forEachPart((part) => visit(part, showsUnknown));
    if (showsUnknown)
      for (const strays of unknown?.values() ?? []) values.push(strays.map(({ value }) => value));
  };
  visit(root, false);
  return values;
}
