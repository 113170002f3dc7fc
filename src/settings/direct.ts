// A short cut for the commonest loads: plain fields, set by variables under their exact names with ordinary
// text, or by a plain tree. It does no more than look names up. Anything else, and any question about where
// a value came from, is left to the binder, which gives the same input for all that is taken here.
import { type Dictionary, isObject, trust } from "../base/objects.js";
import type { VariablesLayer } from "../sources/source.js";
import type { Tier } from "./claim.js";
import { type Collected, isOrdinary, offer } from "./collected.js";
import { isForBinder, type Layout } from "./direct-table.js";
import { collectTree } from "./direct-tree.js";

function itemsOf(text: string, separator: string): string[] | undefined {
  const items = text.split(separator).map((item) => item.trim());
  // JSON is for the binder, and so is text that may hold a password, which a split could cut in two.
  return /^[[{]|[@=]/.test(text) || !items.every(isOrdinary) ? undefined : items;
}

function collectVariables(collected: Collected, layer: VariablesLayer, order: number): string[] | undefined {
  if (layer.naming || (layer.problems && Object.keys(layer.problems).length > 0)) return undefined;
  const { table } = collected;
  const names = Object.keys(layer.variables);
  const pairs: string[] = [];
  for (let at = 0; at < names.length; at++) {
    const name = trust<string>(names[at]);
    const target = table.meanings.get(name) ?? isForBinder(table, name);
    if (target === false) continue;
    const text = layer.variables[name];
    if (target === true || !isOrdinary(text) || layer.isSecret?.(name)) return undefined;
    const value = target.separator === undefined ? text : itemsOf(text, target.separator);
    if (value === undefined) return undefined;
    pairs.push(name, text);
    offer(collected, target.index, order, target.rank, value);
  }
  return pairs;
}

/** Takes a layer, or says that it cannot, after which what was collected is of no more use. */
export function collect(collected: Collected, { layer, order, source }: Tier): boolean {
  if (source.secret || !isObject(layer) || "entries" in layer) return false;
  const kept =
    "tree" in layer
      ? collectTree(collected, trust(layer), order)
      : isObject(layer.variables) && collectVariables(collected, layer, order);
  if (kept) collected.taken.push(kept);
  return Boolean(kept);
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
