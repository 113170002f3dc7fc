// The variables of a class whose fields are all scalars, lists of scalars, or plain groups of those.
import { trust } from "../base/objects.js";
import { toUpperSnake } from "../base/upper-snake.js";
import type { ObjectType } from "../schema/definition.js";
import type { Schema } from "../schema/schema.js";
import { DEFAULT_DELIMITER, type LoadOptions, normalizePrefix } from "./options.js";

/** The types whose text the binder hands on as it is, each between spaces. */
const SCALARS =
  " string int port number bigint decimal boolean literal enum hostname ip cidr uuid email nameEmail url date time datetime duration byteSize bytes regexp ";
/** The most names whose meaning is remembered from one load to the next. */
const MAX_REMEMBERED = 4096;

/** A variable that sets a field: the field's index, and the name's place among its names. */
export interface Target {
  index: number;
  rank: number;
  /** For a list: where its text is split. */
  separator: string | undefined;
}

/** A group's fields, each with the index of a value, or a group again. */
export type Layout = { key: string; schema: Schema; content: number | Layout }[];

/** What the names of variables mean to one class. */
export interface Table {
  /** The options that it was made for. */
  readonly naming: Pick<LoadOptions, "envPrefix" | "nestedDelimiter" | "caseSensitive">;
  /** Nothing if the class is not plain enough. */
  layout: Layout | undefined;
  /** `true` for a name that the binder must look at, and `false` for another program's. */
  readonly meanings: Map<string, Target | boolean>;
  /** The upper-case prefix, and what else the names that may be meant for these settings start with. */
  readonly stems: string[];
  count: number;
}

function isScalar({ type }: Schema): boolean {
  return type.kind === "secret" ? isScalar(type.inner) : SCALARS.includes(` ${type.kind} `);
}

function isUnderStem({ stems }: Table, upper: string): boolean {
  for (let at = 0; at < stems.length; at++) if (upper.startsWith(trust(stems[at]))) return true;
  return false;
}

/** Gives a name its meaning, unless it has one in any letter case. With a `delimiter`, names may go on below it. */
function reserve(table: Table, name: string, meaning: Target | true, delimiter?: string): boolean {
  const upper = name.toUpperCase();
  if (table.meanings.has(upper)) return false;
  table.meanings.set(upper, true).set(name, meaning);
  if (delimiter && !isUnderStem(table, upper)) table.stems.push(upper + delimiter.toUpperCase());
  return true;
}

/** Reserves the names of a list, or of a scalar that has several. */
function reserveAll(table: Table, schema: Schema, variable: string, delimiter: string): boolean {
  const { type, modifiers } = schema;
  const isList = type.kind === "array" && isScalar(type.item) && !modifiers.steps;
  if (!isList && !isScalar(schema)) return false;
  const separator = isList ? (type.options.separator ?? ",") : undefined;
  return Array.from(new Set(modifiers.env).add(variable)).every((name, rank) =>
    reserve(table, name, { index: table.count, rank, separator }, isList ? delimiter : undefined),
  );
}

function layOut(table: Table, { fields, options }: ObjectType, stem: string): Layout | undefined {
  const delimiter = table.naming.nestedDelimiter ?? DEFAULT_DELIMITER;
  const layout: Layout = [];
  for (const key in fields) {
    if (options.aliasGenerator || key in Object.prototype) return undefined;
    const schema = trust<Schema>(fields[key]);
    const { type, modifiers } = schema;
    const variable = stem + toUpperSnake(key);
    let content: Layout | number | false | undefined;
    if (type.kind === "object") {
      const isPlain = !(modifiers.steps || modifiers.default || modifiers.env || "envPrefix" in type.options);
      content =
        isPlain && reserve(table, variable, true, delimiter) && layOut(table, type, variable + delimiter);
    } else {
      const isReserved =
        isScalar(schema) && !modifiers.env
          ? reserve(table, variable, { index: table.count, rank: 0, separator: undefined })
          : reserveAll(table, schema, variable, delimiter);
      content = isReserved && table.count++;
    }
    if (content === false || content === undefined || modifiers.aliasesIn) return undefined;
    layout.push({ key, schema, content });
  }
  return layout;
}

const tables = new WeakMap<ObjectType, Table>();

/** The table of a class for one load's options. */
export function tableOf(type: ObjectType, { envPrefix, nestedDelimiter, caseSensitive }: LoadOptions): Table {
  const known = tables.get(type);
  if (
    known &&
    known.naming.envPrefix === envPrefix &&
    known.naming.nestedDelimiter === nestedDelimiter &&
    known.naming.caseSensitive === caseSensitive
  )
    return known;
  const prefix = normalizePrefix(envPrefix);
  const upper = prefix.toUpperCase();
  const naming = { envPrefix, nestedDelimiter, caseSensitive };
  const table: Table = {
    naming,
    layout: undefined,
    meanings: new Map(),
    stems: upper ? [upper] : [],
    count: 0,
  };
  if (nestedDelimiter !== "") table.layout = layOut(table, type, caseSensitive ? prefix : upper);
  tables.set(type, table);
  return table;
}

/** Whether a name is a field's `_FILE` variable, or a link to a Kubernetes service that a field's name starts with. */
function isCompanion({ meanings }: Table, upper: string): boolean {
  if (upper.endsWith("_FILE")) return Boolean(meanings.get(upper.slice(0, -"_FILE".length)));
  const service = upper.slice(0, -"SERVICE_HOST".length);
  return [...meanings].some(([own, meaning]) => meaning && own.startsWith(service));
}

/** For a name that is not in the table yet: whether the binder must look at it. */
export function isForBinder(table: Table, name: string): boolean {
  const upper = name.toUpperCase();
  const isNear =
    Boolean(table.meanings.get(upper)) ||
    isUnderStem(table, upper) ||
    ((upper.endsWith("_FILE") || upper.endsWith("_SERVICE_HOST")) && isCompanion(table, upper));
  if (!isNear && table.meanings.size < MAX_REMEMBERED) table.meanings.set(name, false);
  return isNear;
}
