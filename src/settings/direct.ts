// A short cut for the commonest load: variables under their exact names, with ordinary text, for plain
// fields. It does no more than look names up. Anything else, and any question about where a value came
// from, is left to the binder, which gives the same input for all that is taken here.
import { type Dictionary, isObject, trust } from "../base/objects.js";
import type { VariablesLayer } from "../sources/source.js";
import type { Tier } from "./claim.js";
import { isForBinder, type Layout, type Table } from "./direct-table.js";

/** More than one field has names, so that the order of layers comes before that of names. */
const RANKS_PER_LAYER = 4096;

/** Whether text means just itself: it is not blank, not padded and not `null`. */
function isOrdinary(text: unknown): text is string {
  return typeof text === "string" && text.trim() === text && text !== "" && text !== "null";
}

function itemsOf(text: string, separator: string): string[] | undefined {
  const items = text.split(separator).map((item) => item.trim());
  // JSON is for the binder, and so is text that may hold a password, which a split could cut in two.
  return /^[[{]|[@=]/.test(text) || !items.every(isOrdinary) ? undefined : items;
}

/** What the short cut has collected in one load. */
export interface Collected {
  readonly table: Table;
  /** By the index of a field: the value that wins so far, and its rank. */
  readonly values: unknown[];
  readonly ranks: number[];
  /** For each layer taken, the names and texts that set a field, in turn. The layer itself may yet change. */
  readonly taken: string[][];
}

/** Takes a layer, or says that it cannot, after which what was collected is of no more use. */
export function collect({ table, values, ranks, taken }: Collected, tier: Tier): boolean {
  const layer = trust<VariablesLayer>(tier.layer);
  if (!isObject(layer?.variables) || "tree" in layer || tier.source.secret || layer.naming) return false;
  if (layer.problems && Object.keys(layer.problems).length > 0) return false;
  const names = Object.keys(layer.variables);
  const pairs: string[] = [];
  for (let at = 0; at < names.length; at++) {
    const name = trust<string>(names[at]);
    const target = table.meanings.get(name) ?? isForBinder(table, name);
    if (target === false) continue;
    const text = layer.variables[name];
    if (target === true || !isOrdinary(text) || layer.isSecret?.(name)) return false;
    const { index, separator } = target;
    const value = separator === undefined ? text : itemsOf(text, separator);
    if (value === undefined) return false;
    pairs.push(name, text);
    const rank = tier.order * RANKS_PER_LAYER + target.rank;
    if (rank > (ranks[index] ?? rank)) continue;
    ranks[index] = rank;
    values[index] = value;
  }
  taken.push(pairs);
  return true;
}

/** The input for the engine. */
export function inputOf(layout: Layout, values: readonly unknown[]): Dictionary {
  const input: Dictionary = {};
  for (let at = 0; at < layout.length; at++) {
    const { key, content } = trust<Layout[number]>(layout[at]);
    const value = typeof content === "number" ? values[content] : inputOf(content, values);
    if (value !== undefined) input[key] = value;
  }
  return input;
}
