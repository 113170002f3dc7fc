// Follows a flat name down the schema. A name is only ever split where the schema has a field.
import { MAX_DEPTH, MAX_INDEX } from "../../base/limits.js";
import { toKebab, toSnake, toUpperSnake } from "../../base/names.js";
import type { Key } from "../../base/objects.js";
import { childrenOf } from "../../schema/core/inspect.js";
import type { ExtraPolicy } from "./options.js";
import { type Group, groupOf, itemShape, type Shape, type Slot, shapeOf, slotsFor } from "./shape.js";

/** How the names of one layer are written. */
export interface Dialect {
  /** What may stand between a group and its field. */
  delimiters: readonly string[];
  caseSensitive: boolean;
  /** The names of secrets take any spelling; those of variables only any letter case. */
  isLoose: boolean;
}

/** A place in the schema that a name has led to. */
export interface Route {
  /** Field names, list indexes, and record keys as they were written. */
  path: readonly Key[];
  shape: Shape;
  /** Between two names for one place in one layer, the lower rank wins. */
  rank: number;
  isInSecret: boolean;
  /** It lies in one branch of a union, which may not be the one that is chosen. */
  isTentative: boolean;
  /** It started at a name without the settings' prefix, which may be set for another program. */
  isShared: boolean;
  /** It passes through a record's key, which any name would fit. */
  isKeyed: boolean;
  /** If it reaches another library's schema among our fields: how many keys of the path lead there. */
  foreignAt: number | undefined;
  /** It has a list index that is too high, or goes too deep. */
  isPastLimit: boolean;
  /** If it used an old name: how many keys of the path lead to the field that was renamed. */
  renamedAt: number | undefined;
  /** The policy for unknown names that the groups on the way have set, if any has. */
  extra: ExtraPolicy | undefined;
}

/** The deepest place that a name reached, and the part of it that led nowhere from there. */
export interface DeadEnd {
  route: Route;
  rest: string;
}

/** Puts a variable such as `useMinFiles` below every other current name in its layer. */
const AS_DECLARED_RANK = 1e8;

/** The search for all the places that one name may stand for. */
export class Search {
  readonly routes: Route[] = [];
  /** Whether the outcome depended on the value, and so holds for no other. */
  readsValue = false;
  private readonly dialect: Dialect;
  private readonly getValue: () => unknown;
  private deadEnd: DeadEnd | undefined;
  /** Each record may split a name at each delimiter, so nested records need a bound on the tries. */
  private triesLeft = 2000;

  constructor(dialect: Dialect, getValue: () => unknown) {
    this.dialect = dialect;
    this.getValue = getValue;
  }

  /** Follows the name from one entrance, adds to `routes`, and says how far it got. */
  start(from: Route, rest: string | undefined): DeadEnd | undefined {
    this.deadEnd = undefined;
    this.follow(from, rest);
    return this.deadEnd;
  }

  /** Follows what is left of the name from a place, or ends there if nothing is left. */
  private follow(from: Route, rest: string | undefined): void {
    if (rest === undefined || from.path.length > MAX_DEPTH) {
      this.routes.push(from);
      return;
    }
    const { shape } = from;
    const route = shape.structure === "group" ? { ...from, extra: ownExtra(from) } : from;
    // Another library's schema may be an object, but has no fields for a name to lead to.
    const isForeign = shape.type.kind === "standard" && this.dialect.delimiters[0] !== "_";
    if ((shape.structure !== "leaf" || isForeign) && rest.length < (this.deadEnd?.rest.length ?? Infinity))
      this.deadEnd = { route, rest };
    if (this.triesLeft-- <= 0) return;
    if (shape.structure === "group") this.followField(route, groupOf(shape), rest);
    else if (shape.structure === "list") this.followIndex(from, rest);
    else if (shape.structure === "record" || shape.structure === "open") this.followKey(from, rest);
    else if (shape.structure !== "leaf") {
      for (const branch of childrenOf(shape.type)) {
        const inner = shapeOf(branch);
        this.follow(
          { ...from, shape: inner, isTentative: true, isInSecret: from.isInSecret || inner.isSecret },
          rest,
        );
      }
    }
  }

  /** Each way to cut a name at a delimiter, shortest head first, and last the whole name with no rest. */
  private cuts(name: string, longestHead: number): [string, string | undefined][] {
    const cuts: [string, string | undefined][] = [];
    for (let at = 1; at < name.length && at <= longestHead; at++) {
      for (const delimiter of this.dialect.delimiters) {
        if (name.startsWith(delimiter, at)) cuts.push([name.slice(0, at), name.slice(at + delimiter.length)]);
      }
    }
    if (name.length <= longestHead) cuts.push([name, undefined]);
    return cuts;
  }

  private slotsNamed(group: Group, head: string): readonly Slot[] {
    const { isLoose, caseSensitive } = this.dialect;
    const slots = isLoose ? slotsFor(group, head) : group.slots.get(head.toUpperCase());
    if (!caseSensitive) return slots ?? group.slots.get(head) ?? [];
    const spellings = ({ name, field }: Slot): string[] =>
      isLoose
        ? [name, toSnake(name), toKebab(name), toUpperSnake(name)]
        : [toUpperSnake(name), ...(name === field.key && name !== name.toUpperCase() ? [] : [name])];
    return (slots ?? slotsFor(group, head) ?? []).filter((slot) => spellings(slot).includes(head));
  }

  /** The rank of a variable's spelling among those of one name. */
  private spellingRank({ slots }: Group, head: string, { name }: Slot): number {
    if (this.dialect.isLoose || this.dialect.caseSensitive) return 0;
    if (!slots.has(head.toUpperCase())) return AS_DECLARED_RANK;
    // A field called DB__HOST answers to that ahead of DB_HOST.
    return head === name && name.includes("__") ? -0.125 : 0;
  }

  private followField(from: Route, group: Group, name: string): void {
    for (const [head, rest] of this.cuts(name, group.longestName)) {
      for (const slot of this.slotsNamed(group, head)) {
        const { field, within, isOld } = slot;
        if (field.shape.schema.modifiers.envOnly && !isOld && this.hasExactNames(from)) continue;
        const rank = slot.rank + this.spellingRank(group, head, slot);
        // The head of an alias path takes JSON, in which merging then finds the rest.
        const next = step(from, within ? slot.name : field.key, field.shape, rank);
        if (!within) this.follow(isOld ? underOldName(next) : next, rest);
        else if (rest === undefined) this.routes.push(next);
      }
    }
  }

  /** Whether `.env()` counts here: for variables, outside any list or record. */
  private hasExactNames({ isKeyed, path }: Route): boolean {
    return !this.dialect.isLoose && !isKeyed && path.every((key) => typeof key === "string");
  }

  private followIndex(from: Route, name: string): void {
    const [head = "", rest] = this.cuts(name, 32)[0] ?? [];
    const item = /^\d+$/.test(head) ? itemShape(from.shape, Number(head)) : undefined;
    if (item) this.follow(step(from, Number(head), item), rest);
  }

  private followKey(from: Route, name: string): void {
    const { type } = from.shape;
    const value = type.kind === "record" ? shapeOf(type.value) : from.shape;
    const keyed = { ...from, isKeyed: true };
    const [delimiter] = this.dialect.delimiters;
    const before = this.routes.length;
    // With no fields to go by, a single underscore cannot be told from one inside a key.
    const maySplit = value.structure !== "leaf" && !(value.structure === "open" && delimiter === "_");
    const cuts = maySplit ? this.cuts(name, 1024).filter(([, rest]) => rest !== undefined) : [];
    for (const [key, rest] of cuts) {
      if (this.routes.length === before) this.follow(step(keyed, key, value), rest);
    }
    if (this.routes.length > before || name === "") return;
    // What is left after a group's key is a misspelt field, unless the value is that whole group.
    if ((value.structure === "group" || value.structure === "tagged") && cuts.length > 0) {
      this.readsValue = true;
      const text = this.getValue();
      if (typeof text === "string" && !text.trimStart().startsWith("{")) return;
    }
    this.routes.push(step(keyed, name, value));
  }
}

/** The policy in force inside a group. The root's comes from the load, which may override its class. */
function ownExtra({ path, shape, extra }: Route): ExtraPolicy | undefined {
  return path.length > 0 ? (groupOf(shape).options.extra ?? extra) : undefined;
}

/** The route one step further down. `rank` is the place of the name used among the field's names. */
export function step(from: Route, key: Key, shape: Shape, rank: number = 0): Route {
  return {
    path: [...from.path, key],
    shape,
    rank: from.rank + rank,
    isInSecret: from.isInSecret || shape.isSecret,
    isTentative: from.isTentative,
    isShared: from.isShared,
    isKeyed: from.isKeyed,
    foreignAt: from.foreignAt ?? (shape.isForeignField ? from.path.length + 1 : undefined),
    isPastLimit:
      from.isPastLimit || from.path.length >= MAX_DEPTH || (typeof key === "number" && key > MAX_INDEX),
    renamedAt: from.renamedAt,
    extra: from.extra,
  };
}

/**
 * Added to the rank of an old name for the field at a depth, which puts it below every current name in its layer.
 * The further up the old name is, the lower it goes.
 */
export function oldNameRank(depth: number): number {
  return 1e9 + 4096 / 2 ** depth;
}

/** Whether a route ends inside another library's schema. Our own fields have the first claim to its name. */
export function isInForeign({ path, foreignAt }: Route): boolean {
  return foreignAt !== undefined && path.length > foreignAt;
}

/** The route to a field, as one of its old names takes it. */
export function underOldName(route: Route): Route {
  return { ...route, rank: route.rank + oldNameRank(route.path.length), renamedAt: route.path.length };
}
