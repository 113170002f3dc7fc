// A list is replaced by a higher one, and patched by names with an index.
import { append } from "../../base/objects.js";
import type { Problem } from "../../sources/source.js";
import type { Candidate } from "../bind/candidate.js";
import { itemShape, type Shape } from "../plan/shape.js";
import { Merged } from "./merged.js";
import type { Merging } from "./merging.js";
import { partsOf } from "./parts.js";

/** The items of the highest whole list, and the names above it that patch an item or add one. */
interface Items {
  listed: readonly Candidate[];
  patches: ReadonlyMap<number, readonly Candidate[]>;
  length: number;
}

function gapBefore(index: number, length: number): Problem {
  return {
    code: "missing",
    message: `item ${index} is set, but item ${length} is not`,
    hint: "number the items from 0, with no gap",
  };
}

/** Gives nothing once the list has been reported as unreadable. */
function itemsOf(merging: Merging, { shape, candidates, patchCount }: Merged): Items | undefined {
  const depth = merging.path.length;
  const base = candidates[patchCount];
  const listed =
    !base || base.value === null
      ? []
      : (partsOf(base, shape) ?? { code: "list_type", message: "expected a list" });
  if (!Array.isArray(listed)) return base && void merging.report(listed, base);
  const indexOf = (candidate: Candidate): number => Number(candidate.route[depth]);
  const above = candidates.slice(0, patchCount);
  const indexed = above.filter((candidate) => typeof candidate.route[depth] === "number");
  const patches = new Map<number, Candidate[]>();
  let { length } = listed;
  for (const patch of indexed.sort((a, b) => indexOf(a) - indexOf(b))) {
    const index = indexOf(patch);
    if (index > length) return void merging.report(gapBefore(index, length), patch);
    if (index === length) length++;
    append(patches, index, patch);
  }
  return { listed, patches, length };
}

function mergeItem(
  merging: Merging,
  shape: Shape,
  { listed, patches }: Items,
  index: number,
): Merged | undefined {
  const item = itemShape(shape, index);
  return item && merging.at(index, item, [...listed.slice(index, index + 1), ...(patches.get(index) ?? [])]);
}

/** Merges a list, a set or a tuple. */
export function mergeList(merging: Merging, shape: Shape, candidates: readonly Candidate[]): Merged {
  const merged = new Merged(shape, candidates, undefined);
  const whole = candidates.findIndex((candidate) => candidate.isAt(merging.path.length));
  merged.patchCount = whole < 0 ? candidates.length : whole;
  const items = itemsOf(merging, merged);
  if (!items) return merged;
  const parts: (Merged | undefined)[] = [];
  merged.input = Array.from({ length: items.length }, (_, index) => {
    const part = mergeItem(merging, shape, items, index);
    // A list may have a million scalars, whose nodes would take more memory than all the rest.
    if (part && (part.shape.structure !== "leaf" || items.patches.has(index))) parts[index] = part;
    return part?.input;
  });
  const again = merging.quietly();
  merged.parts = parts;
  merged.items = { length: items.length, mergeAgain: (index) => mergeItem(again, shape, items, index) };
  return merged;
}
