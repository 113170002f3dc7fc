// A list is replaced by a higher one, and patched by names with an index.
import type { Problem } from "../../sources/source.js";
import type { Candidate } from "../bind/candidate.js";
import { itemShape, type Shape } from "../plan/shape.js";
import { Merged } from "./merged.js";
import type { Merging } from "./merging.js";
import { partsOf } from "./parts.js";

function gapBefore(index: number, length: number): Problem {
  return {
    code: "missing",
    message: `item ${index} is set, but item ${length} is not`,
    hint: "number the items from 0, with no gap",
  };
}

/**
 * The highest whole list is taken, and the names with an index above it patch it or add to it.
 * Gives nothing once the list has been reported as unreadable.
 */
function candidatesByIndex(
  merging: Merging,
  shape: Shape,
  candidates: readonly Candidate[],
): Candidate[][] | undefined {
  const depth = merging.path.length;
  const base = candidates.find((candidate) => candidate.isAt(depth));
  const byIndex: Candidate[][] = [];
  if (base && base.value !== null) {
    const items = partsOf(base, shape) ?? { code: "list_type", message: "expected a list" };
    if (!Array.isArray(items)) return void merging.report(items, base);
    for (const item of items) byIndex.push([item]);
  }
  const indexOf = (candidate: Candidate): number => Number(candidate.route[depth]);
  const above = base ? candidates.slice(0, candidates.indexOf(base)) : candidates;
  const patches = above.filter((candidate) => typeof candidate.route[depth] === "number");
  for (const patch of patches.sort((a, b) => indexOf(a) - indexOf(b))) {
    const index = indexOf(patch);
    if (index > byIndex.length) return void merging.report(gapBefore(index, byIndex.length), patch);
    if (index === byIndex.length) byIndex.push([]);
    byIndex[index]?.push(patch);
  }
  return byIndex;
}

/** Merges a list, a set or a tuple. */
export function mergeList(merging: Merging, shape: Shape, candidates: readonly Candidate[]): Merged {
  const parts = candidatesByIndex(merging, shape, candidates)?.map((forItem, index) => {
    const item = itemShape(shape, index);
    return item && merging.at(index, item, forItem);
  });
  const merged = new Merged(
    shape,
    candidates,
    parts?.map((part) => part?.input),
  );
  merged.parts = parts;
  return merged;
}
