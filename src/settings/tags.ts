// Works out which variant of a tagged union the layers mean, and which of their claims still apply.
import type { Key } from "../base/objects.js";
import { toUpperSnake } from "../base/upper-snake.js";
import type { TaggedUnionType } from "../schema/definition.js";
import { type Tags, tagsOf, variantFor } from "../schema/types/tagged-union.js";
import type { Claim, Keyed } from "./claim.js";
import { groupOf, type Shape, shapeOf, slotsFor } from "./shape.js";

/** The variant that the winning tag names, the claim that gave the tag, and the claims that still apply. */
export interface Choice {
  variant: Shape | undefined;
  tag: Claim | undefined;
  kept: readonly Keyed[];
}

function mayHaveField(variant: Shape | undefined, key: Key): boolean {
  return variant?.structure !== "group" || slotsFor(groupOf(variant), String(key)) !== undefined;
}

/** The entries that give the tag, in any of its spellings. */
function tagEntries({ members }: Tags, keyed: readonly Keyed[]): Keyed[] {
  const spellings = members.flatMap(({ key, aliases }) => [key, ...aliases.flat()]);
  const names = new Set(spellings.map((name) => toUpperSnake(String(name))));
  const saysSomething = ({ problem, value }: Claim): boolean => problem !== undefined || (value ?? "") !== "";
  return keyed.filter(({ key, claim }) => names.has(toUpperSnake(String(key))) && saysSomething(claim));
}

/** The variant that a claim names, or with no claim the default one. YAML's `1.10` may be meant as text. */
function variantOf(tags: Tags, claim: Claim | undefined): Shape | undefined {
  if (claim?.problem) return undefined;
  const text = claim?.literal("text");
  const schema = (text !== undefined && variantFor(tags, text)) || variantFor(tags, claim?.value);
  return schema && shapeOf(schema);
}

/**
 * Drops what was said under an old tag. Below the layer that changed the tag, only a key that the old
 * variant lacks can be meant for the new one, and only if it does not stand beside an old tag.
 */
function sinceLastChange(tags: Tags, tagged: readonly Keyed[], keyed: readonly Keyed[]): readonly Keyed[] {
  const variants = tagged.map(({ claim }) => variantOf(tags, claim));
  const change = variants.findIndex((variant) => variant !== variants[0]);
  const changedIn = tagged[change - 1]?.claim.tier;
  if (!changedIn) return keyed;
  const stale = new Set(tagged.slice(change).map(({ claim, whole }) => whole ?? claim.tier));
  return keyed.filter((entry) => {
    const { key, claim, whole } = entry;
    // The old tags themselves stay, to be listed as overridden.
    if (tagged.includes(entry)) return true;
    if (whole && stale.has(whole)) return false;
    if (claim.tier.order <= changedIn.order) return true;
    return !stale.has(claim.tier) && !mayHaveField(variants[change], key);
  });
}

/** Chooses the variant. `keyed` is in order of precedence. */
export function chooseVariant(type: TaggedUnionType, keyed: readonly Keyed[]): Choice {
  const tags = tagsOf(type);
  const tagged = tagEntries(tags, keyed);
  const tag = tagged[0]?.claim;
  const variant = variantOf(tags, tag);
  if (!tag || !variant) return { variant, tag, kept: keyed };
  // Another variant's field is no mistake if it is left blank, or in a layer below the one that chose.
  const isForAnother = ({ key, claim }: Keyed): boolean =>
    (claim.tier.order > tag.tier.order || claim.value === "") &&
    !mayHaveField(variant, key) &&
    type.variants.some((other) => mayHaveField(shapeOf(other), key));
  return { variant, tag, kept: sinceLastChange(tags, tagged, keyed).filter((entry) => !isForAnother(entry)) };
}
