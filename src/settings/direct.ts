// A short cut for the commonest load: variables under their exact names, with ordinary text, for plain
// fields. It does no more than look names up. Anything else, and any question about where a value came
// from, is left to the binder, which gives the same input for all that is taken here.
import type { Dictionary } from "../base/objects.js";
import { toUpperSnake } from "../base/upper-snake.js";
import type { ObjectType } from "../schema/definition.js";
import type { Schema } from "../schema/schema.js";
import type { Tier } from "./claim.js";
import { DEFAULT_DELIMITER, type LoadOptions, normalizePrefix } from "./options.js";

/** The types whose text the binder hands on as it is. */
const SCALARS =
  "string int port number bigint decimal boolean literal enum hostname ip cidr uuid email nameEmail url date time datetime duration byteSize bytes regexp".split(
    " ",
  );
/** The most names whose meaning is remembered from one load to the next. */
const MAX_REMEMBERED = 4096;
/** More than one field has names, so that the order of layers comes before that of names. */
const RANKS_PER_LAYER = 4096;

/** A variable that sets a field: the field's index, and the name's place among its names. */
interface Target {
  index: number;
  rank: number;
  /** For a list: where its text is split. */
  separator: string | undefined;
}

/** A group's fields: the index of a value, or a group again. */
type Layout = [key: string, content: number | Layout][];

function isScalar({ type }: Schema): boolean {
  return type.kind === "secret" ? isScalar(type.inner) : SCALARS.includes(type.kind);
}

/** The variables of a class whose fields are all scalars, lists of scalars, or plain groups of those. */
class Table {
  readonly options: LoadOptions;
  /** Nothing if the class is not that plain. */
  readonly layout: Layout | undefined;
  /** `true` for a name that the binder must look at, and `false` for another program's. */
  private readonly meanings = new Map<string, Target | boolean>();
  private readonly upperNames = new Set<string>();
  /** What the names that may be meant for these settings start with. */
  private readonly stems: string[] = [];
  private count = 0;

  constructor(type: ObjectType, { envPrefix, nestedDelimiter, caseSensitive }: LoadOptions) {
    const prefix = normalizePrefix(envPrefix);
    this.options = { envPrefix, nestedDelimiter, caseSensitive };
    if (prefix) this.stems.push(prefix.toUpperCase());
    this.layout =
      nestedDelimiter === "" ? undefined : this.add(type, caseSensitive ? prefix : prefix.toUpperCase());
  }

  private add({ fields, options }: ObjectType, stem: string): Layout | undefined {
    const layout: Layout = [];
    for (const key of Object.keys(fields)) {
      const schema = fields[key];
      if (!schema || schema.modifiers.aliasesIn || options.aliasGenerator || key in Object.prototype)
        return undefined;
      const content = this.addField(schema, stem + toUpperSnake(key));
      if (content === undefined) return undefined;
      layout.push([key, content]);
    }
    return layout;
  }

  private addField(schema: Schema, variable: string): number | Layout | undefined {
    const { type, modifiers } = schema;
    const isList = type.kind === "array" && isScalar(type.item) && !modifiers.steps;
    const isGroup =
      type.kind === "object" &&
      !modifiers.steps &&
      !modifiers.default &&
      !modifiers.env &&
      !("envPrefix" in type.options);
    if (!isList && !isGroup && !isScalar(schema)) return undefined;
    const separator = isList ? (type.options.separator ?? ",") : undefined;
    const delimiter = this.options.nestedDelimiter ?? DEFAULT_DELIMITER;
    let rank = 0;
    for (const name of modifiers.env ? new Set([...modifiers.env, variable]) : [variable]) {
      const upper = name.toUpperCase();
      if (this.upperNames.has(upper)) return undefined;
      this.upperNames.add(upper);
      if ((isList || isGroup) && !this.isUnderStem(upper)) this.stems.push(upper + delimiter.toUpperCase());
      if (!isGroup) this.meanings.set(name, { index: this.count, rank: rank++, separator });
    }
    return isGroup ? this.add(type, variable + delimiter) : this.count++;
  }

  private isUnderStem(upper: string): boolean {
    return this.stems.some((stem) => upper.startsWith(stem));
  }

  meaningOf(name: string): Target | boolean {
    let meaning = this.meanings.get(name);
    if (meaning !== undefined) return meaning;
    const upper = name.toUpperCase();
    meaning = this.upperNames.has(upper) || this.isUnderStem(upper);
    if (upper.endsWith("_FILE")) meaning ||= this.upperNames.has(upper.slice(0, -5));
    // Kubernetes' links to a service may collide with fields that start with the service's name.
    if (upper.endsWith("_SERVICE_HOST"))
      meaning ||= [...this.upperNames].some((own) => own.startsWith(upper.slice(0, -12)));
    if (this.meanings.size < MAX_REMEMBERED) this.meanings.set(name, meaning);
    return meaning;
  }
}

const tables = new WeakMap<ObjectType, Table>();

/** Whether text means just itself: it is not blank, not padded and not `null`. */
function isOrdinary(text: unknown): text is string {
  return typeof text === "string" && text.trim() === text && text !== "" && text !== "null";
}

function itemsOf(text: string, separator: string): string[] | undefined {
  const items = text.split(separator).map((item) => item.trim());
  // JSON is for the binder, and so is text that may hold a password, which a split could cut in two.
  return /^[[{]|[@=]/.test(text) || !items.every(isOrdinary) ? undefined : items;
}

function build(layout: Layout, values: readonly unknown[]): Dictionary {
  const input: Dictionary = {};
  for (const field of layout) {
    const content = field[1];
    const value = typeof content === "number" ? values[content] : build(content, values);
    if (value !== undefined) input[field[0]] = value;
  }
  return input;
}

/** Collects the input for the engine, for as long as every layer is plain enough. */
export class DirectInput {
  /** For each layer taken, the names and texts that set a field, in turn. The layer itself may yet change. */
  readonly taken: string[][] = [];
  private readonly table: Table;
  private readonly values: unknown[] = [];
  private readonly ranks: number[] = [];

  private constructor(table: Table) {
    this.table = table;
  }

  /** A collector for one load of a class, if its fields allow one. */
  static for(type: ObjectType, options: LoadOptions): DirectInput | undefined {
    let table = tables.get(type);
    const known = table?.options;
    if (
      !table ||
      known?.envPrefix !== options.envPrefix ||
      known?.nestedDelimiter !== options.nestedDelimiter ||
      known?.caseSensitive !== options.caseSensitive
    ) {
      table = new Table(type, options);
      tables.set(type, table);
    }
    return table.layout && new DirectInput(table);
  }

  /** Takes a layer, or says that it cannot, after which the collector is of no more use. */
  take({ order, source, layer }: Tier): boolean {
    const taken: string[] = [];
    if (!("variables" in layer)) return false;
    if (source.secret || layer.naming || (layer.problems && Object.keys(layer.problems).length > 0))
      return false;
    for (const name of Object.keys(layer.variables)) {
      const target = this.table.meaningOf(name);
      if (target === false) continue;
      const text = layer.variables[name];
      if (target === true || !isOrdinary(text) || layer.isSecret?.(name)) return false;
      const value = target.separator === undefined ? text : itemsOf(text, target.separator);
      if (value === undefined) return false;
      taken.push(name, text);
      const rank = order * RANKS_PER_LAYER + target.rank;
      if (rank > (this.ranks[target.index] ?? rank)) continue;
      this.ranks[target.index] = rank;
      this.values[target.index] = value;
    }
    this.taken.push(taken);
    return true;
  }

  /** The input for the engine. */
  input(): Dictionary {
    return build(this.table.layout ?? [], this.values);
  }
}
