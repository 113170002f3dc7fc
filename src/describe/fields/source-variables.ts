// The variables that set no field, but tell a source where or how to read.
import { append } from "../../base/objects.js";
import type { LoadOptions } from "../../settings/plan/options.js";
import { distinct } from "./type-words.js";

/** A variable that one or more sources read for themselves, such as the one in `{ from }`. */
export interface SourceVariable {
  name: string;
  /** What it does, as a phrase: `configures the yaml source`. */
  purpose: string;
}

/** The variables of the sources that these options list, each once. */
export function sourceVariablesOf(options: readonly LoadOptions[]): SourceVariable[] {
  const readers = new Map<string, string[]>();
  for (const source of options.flatMap(({ sources = [] }) => sources))
    for (const name of source.variables ?? []) append(readers, name, source.name);
  return Array.from(readers, ([name, all]) => {
    const names = distinct(all);
    return { name, purpose: `configures the ${names.join(" and ")} source${names.length > 1 ? "s" : ""}` };
  });
}
