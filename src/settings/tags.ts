// Works out which variant of a tagged union the layers mean, and which of their claims still apply.
import type { Key } from "../base/objects.js";
import { toUpperSnake } from "../base/words.js";
import type { TaggedUnionType } from "../schema/definition.js";
import { tagsOf, variantFor } from "../schema/types/tagged-union.js";
import type { Claim } from "./claim.js";
import { groupOf, type Shape, shapeOf, slotsFor } from "./shape.js";

/** A claim, with the key of the group or record that it is for. */
export interface Keyed {
  key: Key;
  claim: Claim;
  /** The claim for the whole group that it was a part of, if it was. */
  whole: Claim | undefined;
}

/** The variant that the winning tag names, the claim that gave the tag, and the claims that still apply. */
export interface Choice {
  variant: Shape | undefined;
  tag: Claim | undefined;
  kept: readonly Keyed[];
}

function hasField(variant: Shape | undefined, key: Key): boolean {
  return variant?.structure !== "group" || slotsFor(groupOf(variant), String(key)) !== undefined;
}

/** Chooses the variant. `keyed` is in order of precedence. */
export function chooseVariant(type: TaggedUnionType, keyed: readonly Keyed[]): Choice {
  const tags = tagsOf(type);
  const tagNames = new Set(
    tags.members
      .flatMap(({ key, aliases }) => [key, ...aliases.flat()])
      .map((name) => toUpperSnake(String(name))),
  );
  const shapeFor = (written: unknown): Shape | undefined => {
    const schema = variantFor(tags, written);
    return schema && shapeOf(schema);
  };
  const tagged = keyed.filter(
    ({ key, claim }) =>
      tagNames.has(toUpperSnake(String(key))) && (claim.problem || (claim.value ?? "") !== ""),
  );
  const [winner] = tagged;
  const variant = winner?.claim.problem ? undefined : shapeFor(winner?.claim.value);
  const change = tagged.findIndex(({ claim }) => shapeFor(claim.value) !== variant);
  const old = tagged[change];
  const lastNew = tagged[change - 1];
  if (!old || !lastNew) return { variant, tag: winner?.claim, kept: keyed };
  // Below the layer that changed the tag, only a key that the old variant lacks can be meant for the new one,
  // and only if it does not stand beside an old tag.
  const oldVariant = shapeFor(old.claim.value);
  const stale = new Set(tagged.slice(change).map(({ claim, whole }) => whole ?? claim.tier));
  const kept = keyed.filter(({ key, claim, whole }) => {
    if (whole && stale.has(whole)) return false;
    if (claim.tier.order <= lastNew.claim.tier.order) return true;
    return !stale.has(claim.tier) && !hasField(oldVariant, key);
  });
  return { variant, tag: winner?.claim, kept };
}
