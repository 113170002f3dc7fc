// The short cut of direct.ts, for a config file or values from code: keys that are all fields, with plain values.
import { type Dictionary, isPlainObject, type Key } from "../base/objects.js";
import { findBySpelling, toUpperSnake } from "../base/upper-snake.js";
import type { Schema } from "../schema/schema.js";
import type { TreeLayer } from "../sources/source.js";
import { type Collected, isOrdinary, offer } from "./collected.js";
import type { Layout } from "./direct-table.js";

type Entry = Layout[number];

const entriesByName = new WeakMap<Layout, Map<string, Entry>>();

/** The field that a key stands for, in any spelling. */
function entryFor(layout: Layout, key: string): Entry | undefined {
  let entries = entriesByName.get(layout);
  if (!entries) {
    entries = new Map();
    for (const entry of layout) entries.set(entry.key, entry).set(toUpperSnake(entry.key), entry);
    entriesByName.set(layout, entries);
  }
  return findBySpelling(entries, key);
}

/** The engine's input for a scalar, unless the binder might make something else of it. */
function scalarOf(value: unknown, { type }: Schema, layer: TreeLayer, path: readonly Key[]): unknown {
  if (type.kind === "secret") return scalarOf(value, type.inner, layer, path);
  if (type.kind === "array" || !["string", "number", "boolean"].includes(typeof value)) return undefined;
  const text = layer.code ? undefined : layer.text?.(path);
  // YAML's own reading of `0x1F` or `.inf` may count, and a decimal needs its digits as they were written.
  if (text !== undefined) return isOrdinary(text) && !/^[+-]?[0.][a-z]/i.test(text) ? text : undefined;
  return value === "" || (type.kind === "decimal" && typeof value === "number") ? undefined : value;
}

function inputFor(value: unknown, schema: Schema, layer: TreeLayer, path: readonly Key[]): unknown {
  const { type } = schema;
  if (type.kind !== "array" || !Array.isArray(value)) return scalarOf(value, schema, layer, path);
  const items = Array.from(value, (item, index) => scalarOf(item, type.item, layer, [...path, index]));
  return items.includes(undefined) ? undefined : items;
}

/** Collects the values of a tree, and gives a copy of it. Gives nothing if it is one for the binder. */
export function collectTree(collected: Collected, layer: TreeLayer, order: number): Dictionary | undefined {
  const visit = (tree: unknown, layout: Layout, path: readonly Key[]): Dictionary | undefined => {
    if (!isPlainObject(tree)) return undefined;
    const copy: Dictionary = {};
    const seen = new Set<Entry>();
    for (const key of Object.keys(tree)) {
      const entry = entryFor(layout, key);
      if (!entry || seen.has(entry) || key in copy) return undefined;
      seen.add(entry);
      const { content, schema } = entry;
      const value = tree[key];
      if (typeof content === "number") {
        const input = inputFor(value, schema, layer, [...path, key]);
        if (input === undefined) return undefined;
        offer(collected, content, order, 0, input);
        copy[key] = Array.isArray(value) ? [...value] : value;
      } else {
        copy[key] = visit(value, content, [...path, key]);
        if (!copy[key]) return undefined;
      }
    }
    return copy;
  };
  return visit(layer.tree, collected.table.layout ?? [], []);
}
