// Works out which variant of a tagged union the layers mean, and which of their candidates still apply.

import { toUpperSnake } from "../../base/names.js";
import type { Key } from "../../base/objects.js";
import type { TaggedUnionType } from "../../schema/core/definition.js";
import { type Tags, tagsOf, variantFor } from "../../schema/types/tagged-union.js";
import type { Candidate, Keyed } from "../bind/candidate.js";
import { groupOf, type Shape, shapeOf, slotsFor } from "../plan/shape.js";
import { mergeGroup } from "./group.js";
import { Merged } from "./merged.js";
import type { Merging } from "./merging.js";

/** The variant that the winning tag names, the candidate that gave the tag, and the candidates that still apply. */
interface ChosenVariant {
  variant: Shape | undefined;
  tag: Candidate | undefined;
  kept: readonly Keyed[];
}

function mayHaveField(variant: Shape | undefined, key: Key): boolean {
  return variant?.structure !== "group" || slotsFor(groupOf(variant), String(key)) !== undefined;
}

/** The entries that give the tag, in any of its spellings. */
function tagEntries({ members }: Tags, keyed: readonly Keyed[]): Keyed[] {
  const spellings = members.flatMap(({ key, aliases, schema }) => [
    key,
    ...aliases.flat(),
    ...(schema.modifiers.renamedFrom?.names ?? []),
  ]);
  const names = new Set(spellings.map((name) => toUpperSnake(String(name))));
  const saysSomething = ({ problem, value }: Candidate): boolean =>
    problem !== undefined || (value ?? "") !== "";
  return keyed.filter(
    ({ key, candidate }) => names.has(toUpperSnake(String(key))) && saysSomething(candidate),
  );
}

/** The variant that a candidate names, or with no candidate the default one. YAML's `1.10` may be meant as text. */
function variantOf(tags: Tags, candidate: Candidate | undefined): Shape | undefined {
  if (candidate?.problem) return undefined;
  const text = candidate?.literal("text");
  const schema = (text !== undefined && variantFor(tags, text)) || variantFor(tags, candidate?.value);
  return schema && shapeOf(schema);
}

/**
 * Drops what was said under an old tag. Below the layer that changed the tag, only a key that the old
 * variant lacks can be meant for the new one, and only if it does not stand beside an old tag.
 */
function sinceLastChange(tags: Tags, tagged: readonly Keyed[], keyed: readonly Keyed[]): readonly Keyed[] {
  const variants = tagged.map(({ candidate }) => variantOf(tags, candidate));
  const change = variants.findIndex((variant) => variant !== variants[0]);
  const changedIn = tagged[change - 1]?.candidate.from;
  if (!changedIn) return keyed;
  const stale = new Set(tagged.slice(change).map(({ candidate, container }) => container ?? candidate.from));
  return keyed.filter((entry) => {
    const { key, candidate, container } = entry;
    // The old tags themselves stay, to be listed as overridden.
    if (tagged.includes(entry)) return true;
    if (container && stale.has(container)) return false;
    if (candidate.from.order <= changedIn.order) return true;
    return !stale.has(candidate.from) && !mayHaveField(variants[change], key);
  });
}

/** Chooses the variant. `keyed` is in order of precedence. */
function chooseVariant(type: TaggedUnionType, keyed: readonly Keyed[]): ChosenVariant {
  const tags = tagsOf(type);
  const tagged = tagEntries(tags, keyed);
  const tag = tagged[0]?.candidate;
  const variant = variantOf(tags, tag);
  if (!tag || !variant) return { variant, tag, kept: keyed };
  // Another variant's field is no mistake if it is left blank, or in a layer below the one that chose.
  const isForAnother = ({ key, candidate }: Keyed): boolean =>
    (candidate.from.order > tag.from.order || candidate.value === "") &&
    !mayHaveField(variant, key) &&
    type.variants.some((other) => mayHaveField(shapeOf(other), key));
  return { variant, tag, kept: sinceLastChange(tags, tagged, keyed).filter((entry) => !isForAnother(entry)) };
}

/** Merges a tagged union as the variant that its winning tag names: a group, or another tagged union. */
export function mergeTagged(
  merging: Merging,
  shape: Shape,
  candidates: readonly Candidate[],
  keyed: readonly Keyed[],
): Merged {
  const { type } = shape;
  if (type.kind !== "taggedUnion") return mergeGroup(merging, shape, candidates, keyed);
  const { variant, tag, kept } = chooseVariant(type, keyed);
  const merged = new Merged(shape, tag ? [tag, ...candidates] : candidates, { [type.tag]: tag?.value });
  if (tag?.problem) merging.report(tag.problem, tag);
  if (!variant) return merged;
  const hasKeys = variant.structure === "group" || variant.structure === "tagged";
  merged.branch = hasKeys
    ? mergeTagged(merging, variant, candidates, kept)
    : merging.here(variant, candidates);
  merged.input = merged.branch?.input;
  return merged;
}
