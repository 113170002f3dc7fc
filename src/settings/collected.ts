// What the short cut of direct.ts has collected in one load.
import type { Dictionary } from "../base/objects.js";
import type { Table } from "./direct-table.js";

/** More than one field has names, so that the order of layers comes before that of names. */
const RANKS_PER_LAYER = 4096;

/** The values that win so far, and what the binder needs if it takes over. */
export interface Collected {
  readonly table: Table;
  /** By the index of a field. */
  readonly values: unknown[];
  readonly ranks: number[];
  /**
   * For each layer taken, as the layer itself may yet change: a copy of its tree, or the names and texts
   * that set a field, in turn.
   */
  readonly taken: (Dictionary | string[])[];
}

/** Whether text means just itself: it is not blank, not padded and not `null`. */
export function isOrdinary(text: unknown): text is string {
  return typeof text === "string" && text.trim() === text && text !== "" && text !== "null";
}

/** Gives a field a value, unless it has one from an earlier layer, or from an earlier name in this one. */
export function offer(
  { values, ranks }: Collected,
  index: number,
  order: number,
  nameRank: number,
  value: unknown,
): void {
  const rank = order * RANKS_PER_LAYER + nameRank;
  if (rank > (ranks[index] ?? rank)) return;
  ranks[index] = rank;
  values[index] = value;
}
