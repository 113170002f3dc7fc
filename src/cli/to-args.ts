import { checkOptions } from "../base/check-options.js";
import { DefinitionError } from "../base/definition-error.js";
import { type Dictionary, isObject, type Key, setOwn, trust } from "../base/objects.js";
import { toText } from "../describe/to-text.js";
import { holdsSecret } from "../schema/core/inspect.js";
import { notesOf } from "../schema/core/notes.js";
import { schemaOfInstance } from "../schema/model/instance.js";
import { unknown } from "../schema/types/wrappers.js";
import { maskUrls } from "../secrets/mask.js";
import { Secret } from "../secrets/secret.js";
import type { LoadOptions } from "../settings/plan/options.js";
import { planOf } from "../settings/plan/plan.js";
import { groupOf, itemShape, type Shape, shapeOf } from "../settings/plan/shape.js";
import { provenanceOf } from "../settings/report/provenance.js";
import { type Flag, type FlagTable, flagsOf, isSwitch, negated, ROOT_FLAG, takesRest } from "./flags.js";
import {
  gives,
  holdsOneWay,
  isOneWay,
  partOf,
  type Spot,
  seesRawInput,
  undo,
  unwritable,
  variantOf,
} from "./undo.js";

/** Options of `toArgs`. */
export interface ToArgsOptions {
  /** Also writes secrets, URLs with passwords, and values from secret sources. Other users can read arguments. */
  revealSecrets?: boolean | undefined;
}

/** Whether printing a value would mask any of it. */
function isMasked(value: unknown, seen: Set<unknown> = new Set()): boolean {
  if (typeof value === "string") return maskUrls(value) !== value;
  if (!isObject(value) || seen.has(value) || ArrayBuffer.isView(value)) return false;
  if (value instanceof Secret || notesOf(value)?.concealed?.size) return true;
  seen.add(value);
  const parts: unknown[] =
    value instanceof Set || value instanceof Map ? [...value] : Object.entries(value).flat();
  return parts.some((part) => isMasked(part, seen));
}

function isSecret({ value, shape, node }: Spot, holder: unknown, key: Key): boolean {
  if (isObject(holder) && notesOf(holder)?.concealed?.has(key)) return true;
  if (isMasked(key) || isMasked(value) || node?.isFromSecret()) return true;
  return holdsOneWay(shape) && holdsSecret(shape.schema);
}

/** The text that a shape reads as this data, if there is one and an argument can hold it. */
function textOf(data: unknown, shape: Shape): string | undefined {
  const { structure, schema } = shape;
  if (data === null)
    return shape.isNullable || (shape.isOptional && shape.type.kind !== "string") ? "null" : undefined;
  if (typeof data !== "string" && seesRawInput(shape)) return undefined;
  if (isObject(data))
    return shape.isJson || (structure !== "leaf" && structure !== "open") ? JSON.stringify(data) : undefined;
  const text = toText(data, schema, { reveal: true, isInput: true });
  if (text === undefined || /[\0\p{Surrogate}]/u.test(text)) return undefined;
  if (structure !== "union") return text;
  // Another branch may take the text first, as a boolean does "1".
  const meant = schema.safeParse(data, { strict: false });
  return !/^\s*(?:[[{]|null\s*$)/.test(text) && meant.ok && gives(schema, text, meant.value)
    ? text
    : undefined;
}

class Writer {
  private readonly table: FlagTable;
  private readonly options: ToArgsOptions & LoadOptions;
  private readonly values = new Map<Flag, { data: unknown; shape: Shape }>();
  /** What no text would give, to be written as JSON for the settings as a whole. */
  private readonly rest: Dictionary = {};

  constructor(table: FlagTable, options: ToArgsOptions & LoadOptions) {
    this.table = table;
    this.options = options;
  }

  /** Collects the fields of a group. A default of one around it may have values that must be taken back. */
  addFields(spot: Spot, group: Shape, isUnderDefault: boolean): void {
    const { fields, indexes } = groupOf(group);
    const holder = trust<object>(spot.value);
    for (const { key, shape } of fields) {
      // Setting it would only add a warning.
      if (shape.schema.modifiers.meta?.deprecated && notesOf(holder)?.unset?.includes(key)) continue;
      this.add(partOf(spot, key, shape), holder, key, isUnderDefault);
    }
    for (const key of Object.keys(holder).filter((each) => !indexes.has(each))) {
      const isExtra = spot.node
        ? spot.node.resolved().unknown?.has(key)
        : group.type.kind === "object" && group.type.options.extra === "allow";
      if (isExtra) this.add(partOf(spot, key, shapeOf(unknown())), holder, key, false);
    }
  }

  private add(spot: Spot, holder: object, key: Key, isUnderDefault: boolean): void {
    const { path, value, shape, node } = spot;
    const group = this.groupAt(spot);
    if (group && (this.options.revealSecrets || !notesOf(holder)?.concealed?.has(key))) {
      const count = this.values.size;
      this.addFields(spot, group, isUnderDefault || shape.defaulted !== undefined);
      // An optional group stays absent unless something touches it.
      if (this.values.size === count && shape.isOptional) this.put(spot, {});
    } else if (value === undefined && !isOneWay(shape)) {
      if (shape.isOptional && !shape.isNullable && (isUnderDefault || node)) this.put(spot, null);
    } else {
      const data = this.options.revealSecrets ? undo(spot) : this.publicData(spot, holder, key);
      if (data !== "" || !(this.options.ignoreEmpty || shape.isSecret)) this.put(spot, data);
      else if (!gives(shape.schema, undefined, value)) throw unwritable(path, "empty text would not set it");
    }
  }

  /** The shape of a group that is written as a flag for each field. */
  private groupAt({ path, value, shape }: Spot): Shape | undefined {
    if (!isObject(value) || isOneWay(shape) || shape.isSecret || !this.table.at(path)?.hasFields)
      return undefined;
    const group = variantOf(shape, value);
    return group.structure === "group" && !isOneWay(group) && !group.isSecret ? group : undefined;
  }

  /** Records merge, so one can do without its secret entries. Anything else with a secret in it is left out. */
  private publicData(spot: Spot, holder: object, key: Key): unknown {
    const { value, shape } = spot;
    const { type } = shape;
    if (!isSecret(spot, holder, key)) {
      const data = undo(spot);
      return isMasked(data) ? undefined : data;
    }
    const isWhole = shape.isSecret || isOneWay(shape) || notesOf(holder)?.concealed?.has(key);
    if (isWhole || type.kind !== "record" || type.options.merge === false || !isObject(value))
      return undefined;
    const entries = Object.keys(value)
      .map((name) => [name, this.publicData(partOf(spot, name, shapeOf(type.value)), value, name)])
      .filter(([, data]) => data !== undefined);
    return entries.length > 0 ? Object.fromEntries(entries) : undefined;
  }

  private put({ path, shape }: Spot, data: unknown): void {
    if (data === undefined) return;
    const flag = this.table.at(path);
    if (flag && textOf(data, shape) !== undefined) {
      this.values.set(flag, { data, shape });
      return;
    }
    let holder = this.rest;
    for (const key of path.slice(0, -1)) {
      if (!Object.hasOwn(holder, key)) setOwn(holder, key, {});
      holder = trust(holder[key]);
    }
    setOwn(holder, path.at(-1) ?? "", data);
  }

  private wordsFor(flag: Flag): string[] | undefined {
    const { data, shape } = this.values.get(flag) ?? {};
    if (!shape) return undefined;
    if (!takesRest(flag)) return [textOf(data, shape) ?? ""];
    if (!Array.isArray(data) || data.length === 0) return undefined;
    const words = data.map((item, index) => textOf(item, itemShape(shape, index) ?? shape));
    return words.includes(undefined) ? undefined : trust(words);
  }

  /** Takes out the positional values up to the first gap. Those after it are written as flags. */
  private takePositionals(): string[] {
    const taken: string[][] = [];
    for (const flag of this.table.positionals) {
      const words = this.wordsFor(flag);
      if (!words) break;
      taken.push(words);
      this.values.delete(flag);
    }
    const words = taken.flat();
    return words.some((word) => word.startsWith("-")) ? ["--", ...words] : words;
  }

  toArgs(): string[] {
    const positionals = this.takePositionals();
    const flags = [...this.values].flatMap(([flag, { data, shape }]) => {
      if (isSwitch(flag) && typeof data === "boolean") return [data ? flag.name : negated(flag.name)];
      const text = textOf(data, shape) ?? "";
      return isSwitch(flag) || /^(?:-|$)/.test(text) ? [`${flag.name}=${text}`] : [flag.name, text];
    });
    const rest = Object.keys(this.rest).length > 0 ? [ROOT_FLAG, JSON.stringify(this.rest)] : [];
    return [...flags, ...rest, ...positionals];
  }
}

/**
 * The arguments from which `cli` loads equal settings, as for a child process. Secrets, URLs with
 * passwords and values from secret sources are left out unless `revealSecrets` is set.
 */
export function toArgs(settings: object, options: ToArgsOptions = {}): string[] {
  checkOptions("toArgs", options, { revealSecrets: "boolean" });
  const schema = schemaOfInstance(settings);
  if (!schema) throw new DefinitionError("not_a_schema", "toArgs takes an instance of a Settings class.");
  const shape = shapeOf(schema);
  const load = provenanceOf(settings);
  const loadOptions = load?.inputs.options ?? groupOf(shape).options;
  const writer = new Writer(flagsOf(planOf(schema, loadOptions)), { ...loadOptions, ...options });
  writer.addFields({ path: [], value: settings, shape, node: load?.merged }, shape, false);
  return writer.toArgs();
}
