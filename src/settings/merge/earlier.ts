// What the sources so far have set, for the next source to ask about.
import { isObject, type Key } from "../../base/objects.js";
import { type Candidate, DEFAULTS } from "../bind/candidate.js";
import type { LoadOptions } from "../plan/options.js";
import type { Plan } from "../plan/plan.js";
import type { Earlier } from "../read/fields.js";
import { emptyLog } from "../read/log.js";
import { merge } from "./merge.js";
import type { Merged } from "./merged.js";

const isFull = (node: Merged | undefined): boolean => node?.isDecidedAbove(DEFAULTS) ?? false;

function isSet(root: Merged, path: readonly Key[]): boolean {
  let node: Merged | undefined = root;
  for (const key of path) {
    // A higher layer's null, or its whole list, leaves no room below it.
    if (node && (node.input === null || (node.shape.structure === "list" && isFull(node)))) return true;
    node = node?.part(key) ?? (typeof key === "string" ? node?.part(key.toLowerCase()) : undefined);
  }
  return isFull(node);
}

/** Merges the candidates so far. Their problems are left for the final merge to report. */
export function mergeEarlier(candidates: readonly Candidate[], plan: Plan, options: LoadOptions): Earlier {
  const root = merge(candidates, plan, options, emptyLog());
  return { values: isObject(root.input) ? root.input : {}, isSet: (path) => isSet(root, path) };
}
