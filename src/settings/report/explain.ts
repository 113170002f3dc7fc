import type { Origin } from "../../base/issue.js";
import { displayPath } from "../../base/paths.js";
import { cut, escapeControls, formatPath } from "../../base/text.js";
import { describeOrigin } from "../../schema/errors/render.js";
import { MASK } from "../../secrets/mask.js";
import { type ExplanationEntry, entriesOf } from "./explain-entries.js";
import { provenanceOf } from "./provenance.js";
import { closingLine } from "./report.js";

export type { ExplanationEntry };

/** How loaded settings came about. */
export interface Explanation {
  /** One for each leaf that has a value. */
  entries: ExplanationEntry[];
  /** The sources in order of precedence, each with the files or remote items that it looked for. */
  sources: { name: string; files: { path: string; found: boolean }[] }[];
  /** An aligned table of the entries. */
  toString(): string;
}

/** Entries as an aligned table. */
export function formatEntries(entries: readonly ExplanationEntry[]): string {
  const place = (origin: Origin): string =>
    origin.source === "default" ? "default" : describeOrigin(origin);
  const rows = entries.map(({ path, value, origin, overridden }) => [
    formatPath(path),
    value === MASK ? MASK : escapeControls(cut(JSON.stringify(value) ?? "", 60)),
    place(origin),
    overridden.map(place).join(", "),
  ]);
  rows.unshift(["SETTING", "VALUE", "FROM", "OVERRIDES"]);
  const widths = [0, 1, 2].map((column) =>
    rows.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), 0),
  );
  return rows
    .map((row) =>
      row
        .map((cell, column) => cell.padEnd(widths[column] ?? 0))
        .join("  ")
        .trimEnd(),
    )
    .join("\n");
}

/** Says where each value of loaded settings came from, and what it overrode. Secrets are masked. */
export function explain(settings: object): Explanation {
  const load = provenanceOf(settings);
  if (!load)
    throw new TypeError("explain takes settings as load() gave them, not a group or a copy of them.");
  const { contexts, merged } = load;
  const { baseDir } = load.inputs;
  const entries = entriesOf(settings, merged, baseDir);
  const sources = contexts.map(({ source, attempts }) => ({
    name: source.name,
    files: attempts.map(({ location, found }) => ({ path: displayPath(location, baseDir), found })),
  }));
  const table = (): string => `${formatEntries(entries)}\n\n${escapeControls(closingLine(load))}`.trimEnd();
  return Object.defineProperty({ entries, sources }, "toString", { value: table });
}
