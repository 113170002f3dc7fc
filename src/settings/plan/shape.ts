// What binding and merging need to know about a schema, worked out once.
import { DefinitionError } from "../../base/definition-error.js";
import { findBySpelling, toUpperSnake } from "../../base/names.js";
import { append, type Key } from "../../base/objects.js";
import type { ObjectType, Type } from "../../schema/core/definition.js";
import { hasStep, innerOf, outlineIn } from "../../schema/core/inspect.js";
import { type Member, membersOf } from "../../schema/core/members.js";
import type { Schema } from "../../schema/core/schema.js";
import type { LoadOptions } from "./options.js";

/** How a value is put together from layers. An `"open"` one is a `t.unknown`, which takes any structure. */
export type Structure = "leaf" | "group" | "record" | "list" | "tagged" | "union" | "open";

/** A schema seen through any `secret`, `json` and `lazy` around it, and another library's seen as its outline. */
export interface Shape {
  schema: Schema;
  /** The type at the core. */
  type: Type;
  structure: Structure;
  isOptional: boolean;
  isNullable: boolean;
  isSecret: boolean;
  /** Its text must be JSON. */
  isJson: boolean;
  isLazy: boolean;
  /** It has a `.before()`, which gets the raw text. */
  takesRawText: boolean;
  /** A validator may give a value of another form. */
  isReshaped: boolean;
  /** Its text is meant as it is, however it looks. */
  isVerbatim: boolean;
  /** It is another library's schema among fields of ours, seen as its outline. */
  isForeignField: boolean;
  /** A YAML scalar is taken as YAML types it. */
  keepsYamlType: boolean;
  /** The outermost of the schemas that has a default. */
  defaulted: Schema | undefined;
  /** Whether empty text is a value for it, and not a way to say "not set". */
  takesBlank: boolean;
  /** Whether the text `null` means null or "unset" to it. */
  takesNull: boolean;
}

const STRUCTURES: Record<Type["kind"], Structure> = {
  object: "group",
  record: "record",
  array: "list",
  set: "list",
  tuple: "list",
  taggedUnion: "tagged",
  union: "union",
  unknown: "open",
  bigint: "leaf",
  boolean: "leaf",
  byteSize: "leaf",
  bytes: "leaf",
  cidr: "leaf",
  custom: "leaf",
  date: "leaf",
  datetime: "leaf",
  decimal: "leaf",
  duration: "leaf",
  email: "leaf",
  enum: "leaf",
  hostname: "leaf",
  importable: "leaf",
  instanceOf: "leaf",
  int: "leaf",
  ip: "leaf",
  literal: "leaf",
  nameEmail: "leaf",
  number: "leaf",
  path: "leaf",
  pem: "leaf",
  port: "leaf",
  regexp: "leaf",
  standard: "leaf",
  string: "leaf",
  time: "leaf",
  url: "leaf",
  uuid: "leaf",
  // A shape looks through these three.
  json: "leaf",
  lazy: "leaf",
  secret: "leaf",
};

function buildShape(schema: Schema, opensScalars: boolean = false): Shape {
  const shape: Shape = {
    schema,
    type: schema.type,
    structure: "leaf",
    isOptional: false,
    isNullable: false,
    isSecret: false,
    isJson: false,
    isLazy: false,
    takesRawText: false,
    isReshaped: false,
    isVerbatim: false,
    isForeignField: false,
    keepsYamlType: false,
    defaulted: undefined,
    takesBlank: false,
    takesNull: false,
  };
  for (
    let layer: Schema | undefined = schema;
    layer;
    layer = innerOf(layer) ?? outlineIn(layer, opensScalars)
  ) {
    const { type, modifiers } = layer;
    shape.type = type;
    shape.isSecret ||= type.kind === "secret";
    shape.isJson ||= type.kind === "json";
    shape.isLazy ||= type.kind === "lazy";
    shape.isVerbatim ||= modifiers.verbatim === true;
    shape.isForeignField ||= modifiers.isForeignField === true;
    shape.keepsYamlType ||= modifiers.keepsYamlType === true;
    shape.takesBlank ||= modifiers.takesBlank === true;
    if (modifiers.default) shape.defaulted ??= layer;
    for (const { kind } of modifiers.steps ?? []) {
      shape.isOptional ||= kind === "optional";
      shape.isNullable ||= kind === "nullable";
      shape.takesRawText ||= kind === "before";
      shape.isReshaped ||= kind === "transform" || kind === "wrap";
    }
  }
  shape.structure = STRUCTURES[shape.type.kind];
  if (shape.isJson && (shape.structure === "open" || shape.structure === "union")) shape.structure = "leaf";
  if (shape.type.kind === "union")
    shape.isNullable ||= shape.type.branches.some((branch) => hasStep(branch, "nullable"));
  const mayBeEmpty = shape.type.kind === "string" || shape.type.kind === "array" || shape.type.kind === "set";
  shape.takesBlank =
    (shape.takesBlank || mayBeEmpty) && !shape.isSecret && !shape.isJson && !isForeignCollection(shape);
  shape.takesNull = shape.isNullable || (shape.isOptional && shape.type.kind !== "string");
  return shape;
}

const shapes = new WeakMap<Schema, Shape>();

/** The shape of a schema. */
export function shapeOf(schema: Schema): Shape {
  let shape = shapes.get(schema);
  if (!shape) {
    shape = buildShape(schema);
    shapes.set(schema, shape);
  }
  return shape;
}

/** The shape with the type of another library's scalar in view. Binding and merging leave such text to the library. */
export function openedShape(shape: Shape): Shape {
  return shape.type.kind === "standard" ? buildShape(shape.schema, true) : shape;
}

/**
 * Whether it is a list or a record of another library, among fields of ours. A whole value for it goes to the
 * library as it is, with nothing merged into it. Only split text and nested names go by its structure.
 */
export function isForeignCollection({ isForeignField, structure }: Shape): boolean {
  return isForeignField && (structure === "list" || structure === "record");
}

/** Whether text means "not set" to a shape. */
export function isBlank(text: string, shape: Shape, ignoreEmpty: boolean | undefined): boolean {
  if (text === "") return !shape.takesBlank || ignoreEmpty === true;
  return text.charCodeAt(0) <= 32 && !shape.takesBlank && text.trim() === "";
}

/** Whether a field takes a file's bytes as they are. */
export function isBinary({ type }: Shape): boolean {
  return type.kind === "bytes" && type.options.encoding === "utf8";
}

/** Whether a validator gets the input ahead of the schema, and may rearrange it. */
export function hasBefore({ takesRawText, type }: Shape): boolean {
  return takesRawText || (type.kind === "object" && type.options.before !== undefined);
}

/** Where a list's text is split. */
export function separatorOf({ type }: Shape): string {
  const isList = type.kind === "array" || type.kind === "set" || type.kind === "tuple";
  return (isList ? type.options.separator : undefined) ?? ",";
}

/** The shape of a list's item at an index, or nothing past the end of a tuple. */
export function itemShape({ type }: Shape, index: number): Shape | undefined {
  const schema = type.kind === "tuple" ? type.items[index] : "item" in type ? type.item : undefined;
  return schema && shapeOf(schema);
}

/** One field of a group. */
export interface GroupField {
  key: string;
  index: number;
  shape: Shape;
  /** The names it answers to, as declared: its aliases, then its own. */
  names: readonly string[];
  /** Its name is no key that every object has, such as `__proto__`. */
  isPlain: boolean;
  /** The last part of its variable's name. */
  variable: string;
}

/** One way in which a name leads to a field. */
export interface Slot {
  field: GroupField;
  /** The name as declared. */
  name: string;
  /** The name's place among the field's names. */
  rank: number;
  /** For an alias that is a path: the rest of it. */
  within: readonly Key[] | undefined;
  /** The name is from `.renamedFrom()`. */
  isOld: boolean;
}

/** The fields of an object, and the way from any spelling of a name to them. */
export interface Group {
  fields: readonly GroupField[];
  indexes: ReadonlyMap<Key, number>;
  /** By each name as declared, and in upper snake case. */
  slots: ReadonlyMap<string, readonly Slot[]>;
  /** No name of a field is longer than this. */
  longestName: number;
  /** The object's options. Those of a `Settings` class have the options of a load among them. */
  options: LoadOptions;
}

function pathsOf({ key, aliases, owner }: Member): (readonly Key[])[] {
  return owner.options.byAlias === false ? [[key]] : [...aliases, [key]];
}

function buildGroup(type: ObjectType): Group {
  const slots = new Map<string, Slot[]>();
  const indexes = new Map<Key, number>();
  let longestName = 0;
  const fields = membersOf(type).map((member, index): GroupField => {
    const names: string[] = [];
    const field = {
      key: member.key,
      index,
      shape: shapeOf(member.schema),
      names,
      variable: "",
      isPlain: member.isPlain,
    };
    indexes.set(member.key, index);
    const paths = pathsOf(member);
    const current = paths.length;
    for (const old of member.schema.modifiers.renamedFrom?.names ?? []) paths.push([old]);
    paths.forEach((path, rank) => {
      const isOld = rank >= current;
      const name = String(path[0]);
      const upper = toUpperSnake(name);
      const slot = { field, name, rank, within: path.length > 1 ? path.slice(1) : undefined, isOld };
      const rival = slot.within ? undefined : slots.get(upper)?.find((other) => !other.within);
      if (rival && rival.field !== field) {
        throw new DefinitionError(
          "duplicate_name",
          `The fields "${rival.field.key}" and "${member.key}" both answer to ${upper}.`,
        );
      }
      if (!rival) append(slots, upper, slot);
      if (!slot.within && !isOld) names.push(name);
      if (!slot.within) field.variable ||= upper;
      slots.set(name, slots.get(upper) ?? []);
      longestName = Math.max(longestName, upper.length, name.length);
    });
    return field;
  });
  return { fields, indexes, slots, longestName, options: type.options };
}

const groups = new WeakMap<Type, Group>();

/** The fields of a shape whose structure is `"group"`. Throws if two of them share a name. */
export function groupOf({ type }: Shape): Group {
  let group = groups.get(type);
  if (!group) {
    if (type.kind !== "object") throw new TypeError(`A ${type.kind} has no fields`);
    group = buildGroup(type);
    groups.set(type, group);
  }
  return group;
}

/** The fields that a key of a file, of JSON or of a secret's name stands for, in any spelling. */
export function slotsFor({ slots }: Group, key: string): readonly Slot[] | undefined {
  return findBySpelling(slots, key);
}
