import { MAX_DEPTH } from "./limits.js";
import { isPlainObject } from "./objects.js";

/** Whether the data in a value nests past the limit, as data that holds itself does. */
export function isTooDeep(root: unknown): boolean {
  const deepestVisit = new Map<object, number>();
  const visit = (value: unknown, depth: number): boolean => {
    const isCollection = Array.isArray(value) || value instanceof Set || value instanceof Map;
    if (!isCollection && !isPlainObject(value)) return false;
    if (depth > MAX_DEPTH) return true;
    if ((deepestVisit.get(value) ?? 0) >= depth) return false;
    deepestVisit.set(value, depth);
    for (const item of isCollection ? value.values() : Object.values(value)) {
      if (visit(item, depth + 1)) return true;
    }
    return false;
  };
  return visit(root, 1);
}
