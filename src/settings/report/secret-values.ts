import { urlPasswords } from "../../secrets/mask-messages.js";
import type { Candidate } from "../bind/candidate.js";
import type { Merged } from "../merge/merged.js";
import { hasBefore } from "../plan/shape.js";

/** Every input of a load that must not show up in a validator's or a source's message. */
export function secretValues(root: Merged, candidates: readonly Candidate[]): unknown[] {
  const values = candidates.filter((candidate) => candidate.isSecret).map((candidate) => candidate.value);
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
