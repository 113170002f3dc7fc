import type { Origin } from "../base/issue.js";
import { getOwn, isObject, isPlainObject, type Key } from "../base/objects.js";
import { displayPath } from "../base/platform.js";
import { cut, escapeControls, formatPath } from "../base/text.js";
import { dump } from "../schema/dump.js";
import { describeOrigin } from "../schema/errors.js";
import { holdsSecret } from "../schema/inspect.js";
import { schemaOfInstance } from "../schema/instance.js";
import { MASK } from "../schema/mask.js";
import { notesOf } from "../schema/notes.js";
import { type Claim, DEFAULTS, originOf } from "./claim.js";
import { Load } from "./load.js";
import type { Merged } from "./merged.js";
import { closingLine } from "./report.js";
import { groupOf, itemShape, type Shape, shapeOf } from "./shape.js";

/** One value of loaded settings, and where it came from. */
export interface ExplanationEntry {
  /** The field names, keys and indexes that lead to it. */
  path: (string | number)[];
  /** The value in its JSON form, masked. */
  value: unknown;
  /** Where it came from. A default has the source `"default"`. */
  origin: Origin;
  /** The origins that it won over, highest first. */
  overridden: Origin[];
}

/** How loaded settings came about. */
export interface Explanation {
  /** One for each leaf that has a value. */
  entries: ExplanationEntry[];
  /** The sources in order of precedence, each with the files or remote items that it looked for. */
  sources: { name: string; files: { path: string; found: boolean }[] }[];
  /** An aligned table of the entries. */
  toString(): string;
}

/** The shape of one part of a value, as far as the schema declares it. */
function shapeOfPart(shape: Shape | undefined, value: object, key: Key): Shape | undefined {
  const own = schemaOfInstance(value);
  const known = own ? shapeOf(own) : shape;
  if (known?.structure === "group") return groupOf(known).fields.find((field) => field.key === key)?.shape;
  if (known?.type.kind === "record") return shapeOf(known.type.value);
  return known && typeof key === "number" ? itemShape(known, key) : undefined;
}

/** The keys under which a value has entries of its own. A list of scalars from one layer is one entry. */
function keysOf(value: unknown, node: Merged | undefined, shape: Shape | undefined): Key[] {
  if (!isObject(value) || shape?.isReshaped || shape?.isSecret || shape?.structure === "leaf") return [];
  if (node && !node.parts) return [];
  if (!Array.isArray(value)) return isPlainObject(value) || schemaOfInstance(value) ? Object.keys(value) : [];
  const isPatched = node?.parts?.some((part) => part?.claims[0]?.parent === undefined);
  return isPatched || node?.parts?.some((part) => part?.resolved().indexes) ? [...value.keys()] : [];
}

class Explainer {
  readonly entries: ExplanationEntry[] = [];
  private readonly baseDir: string;

  constructor(baseDir: string) {
    this.baseDir = baseDir;
  }

  /** `replaced` holds the claims for whole lists above this place that lost to another. */
  visit(
    path: Key[],
    value: unknown,
    shown: unknown,
    merged: Merged | undefined,
    declared: Shape | undefined,
    replaced: readonly Claim[],
  ): void {
    const node = merged?.resolved();
    const shape = declared?.isReshaped || declared?.isSecret ? declared : (node?.shape ?? declared);
    const keys = shown === MASK ? [] : keysOf(value, node, shape);
    if (keys.length === 0 || !isObject(value)) {
      if (path.length > 0)
        this.add(
          path,
          shown === MASK ? MASK : display(value, declared),
          node?.claims ?? [],
          declared,
          replaced,
        );
      return;
    }
    const whole =
      node?.shape.structure === "list"
        ? node.claims.filter((claim) => claim.route.length <= path.length)
        : [];
    for (const key of keys) {
      const item = getOwn(value, key);
      const mask = notesOf(value)?.concealed?.has(key) ? MASK : undefined;
      const extra = node?.unknown?.get(String(key));
      if (extra) this.add([...path, key], mask ?? display(item, undefined), extra, undefined, []);
      else
        this.visit([...path, key], item, mask, node?.part(key), shapeOfPart(shape, value, key), [
          ...whole.slice(1),
          ...replaced,
        ]);
    }
  }

  private add(
    path: Key[],
    value: unknown,
    claims: readonly Claim[],
    shape: Shape | undefined,
    replaced: readonly Claim[],
  ): void {
    const all = [...claims, ...replaced];
    const origins = all.map((claim) => originOf(claim, this.baseDir));
    if (all.length === 0 || (shape?.defaulted && !all.some(({ tier }) => tier === DEFAULTS)))
      origins.push({ source: "default" });
    const [origin = { source: "default" }, ...overridden] = origins;
    this.entries.push({ path, value, origin, overridden });
  }
}

/** A value as an entry shows it. Serializers are for dumps, and might reveal a secret. */
function display(value: unknown, shape: Shape | undefined): unknown {
  if (shape && (shape.isSecret || holdsSecret(shape.schema)) && value !== null) {
    const isEmpty =
      isObject(value) &&
      !shape.isSecret &&
      !shape.isReshaped &&
      Object.keys(value).length === 0 &&
      !(value instanceof Set);
    return isEmpty ? dump(value) : MASK;
  }
  const isRich = shape?.structure === "leaf" && !shape.isJson && isObject(value);
  return dump(value, {
    mode: "json",
    schema: isRich ? shape.schema.modified({ serialize: undefined }) : undefined,
  });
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

/** The load that gave these settings, if one did. */
export function loadOf(settings: unknown): Load | undefined {
  const provenance = isObject(settings) ? notesOf(settings)?.provenance : undefined;
  return provenance instanceof Load ? provenance : undefined;
}

/** Says where each value of loaded settings came from, and what it overrode. Secrets are masked. */
export function explain(settings: object): Explanation {
  const load = loadOf(settings);
  if (!load)
    throw new TypeError("explain takes settings as load() gave them, not a group or a copy of them.");
  const { baseDir, contexts, root } = load;
  const explainer = new Explainer(baseDir);
  explainer.visit([], settings, undefined, root, root?.shape, []);
  const { entries } = explainer;
  const sources = contexts.map(({ source, attempts }) => ({
    name: source.name,
    files: attempts.map(({ location, found }) => ({ path: displayPath(location, baseDir), found })),
  }));
  const table = (): string =>
    `${formatEntries(entries)}\n\n${escapeControls(closingLine(contexts, baseDir))}`.trimEnd();
  return Object.defineProperty({ entries, sources }, "toString", { value: table });
}
