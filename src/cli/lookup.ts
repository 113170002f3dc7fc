// From a flag as it is written to what it sets, or to the flag that may have been meant.

import { toKebab } from "../base/names.js";
import { nearest } from "../base/nearest.js";
import type { Key } from "../base/objects.js";
import { isSamePath } from "../settings/plan/plan.js";
import { type DeadEnd, type Dialect, Search, underOldName } from "../settings/plan/route.js";
import { groupOf } from "../settings/plan/shape.js";
import {
  type Flag,
  type FlagTable,
  isLong,
  isOldName,
  isSwitch,
  type Meaning,
  namesOf,
  placeholderOf,
  ROOT_FLAG,
} from "./flags.js";

const DOTTED: Dialect = { delimiters: ["."], caseSensitive: false, isLoose: true };

/** Whether a name may go on below a flag with parts that no table can list: keys, indexes, recursion. */
function isOpenEnded({ routes, hasFields }: Flag): boolean {
  return (
    !hasFields || routes.some(({ shape }) => shape.structure !== "group" && shape.structure !== "tagged")
  );
}

/** Follows a name such as `--servers.0.port` down from the declared field that it starts with. */
function follow(table: FlagTable, name: string): { meaning?: Meaning; deadEnd?: DeadEnd | undefined } {
  const starts = table.flags.filter(isOpenEnded).flatMap((flag) => {
    const stem = namesOf(flag).find((each) => name.startsWith(`${each}.`));
    if (stem === undefined) return [];
    const routes = isOldName(flag, stem) ? flag.routes.map(underOldName) : flag.routes;
    return [{ routes, rest: name.slice(stem.length + 1) }];
  });
  // With no value to go by, what follows the key of a group is taken for a field's name.
  const search = new Search(DOTTED, () => "");
  let deadEnd: DeadEnd | undefined;
  for (const { routes, rest } of starts.reverse())
    for (const route of routes) deadEnd = search.start(route, rest) ?? deadEnd;
  const [first] = search.routes;
  if (!first) return { deadEnd };
  const destination = {
    path: first.path,
    routes: search.routes.filter(({ path }) => isSamePath(path, first.path)),
  };
  return { meaning: { destination, isNegated: false, isOld: first.renamedAt !== undefined } };
}

/** What a flag stands for in a table, if anything. */
export function lookUp(table: FlagTable, name: string): Meaning | undefined {
  const known = table.meanings.get(name);
  if (known || !name.includes(".")) return known;
  const { meaning } = follow(table, name);
  if (meaning) return meaning;
  const opposite = name.startsWith("--no-") ? follow(table, `--${name.slice(5)}`).meaning : undefined;
  return opposite && isSwitch(opposite.destination) ? { ...opposite, isNegated: true } : undefined;
}

/** The long flags that may be suggested for an unknown one. */
export function suggestionsFor(table: FlagTable, name: string): string[] {
  const listed = [...table.meanings]
    .filter(
      ([each, { destination, isOld }]) =>
        isLong(each) && each !== ROOT_FLAG && !isOld && !table.at(destination.path)?.isHidden,
    )
    .map(([each]) => each);
  const { deadEnd } = follow(table, name);
  if (deadEnd?.route.shape.structure !== "group") return listed;
  const fields = groupOf(deadEnd.route.shape).fields.flatMap(({ names }) => names.map(toKebab));
  const near = nearest(deadEnd.rest, fields);
  return near ? [...listed, name.slice(0, name.length - deadEnd.rest.length) + near] : listed;
}

/** The flag of the field that a path leads to, or into. */
function flagAbove(table: FlagTable, path: readonly Key[]): Flag | undefined {
  return table.at(path) ?? (path.length > 1 ? flagAbove(table, path.slice(0, -1)) : undefined);
}

/** The flag for a path, which may go on into a record or a list. */
export function flagFor(table: FlagTable, path: readonly Key[]): string | undefined {
  const flag = flagAbove(table, path);
  if (!flag || flag.path.length === path.length) return flag?.name;
  const written = [flag.name, ...path.slice(flag.path.length)].join(".");
  // A record's key stays as it is, so only the name of a field is respelt.
  const kebab = written.replace(/[^.]+$/, toKebab);
  return isSamePath(lookUp(table, kebab)?.destination.path ?? [], path) ? kebab : written;
}

/** How to give the value at a path. Hidden flags stay hidden. */
export function hintFor(table: FlagTable, path: readonly Key[]): string | undefined {
  const flag = flagAbove(table, path);
  if (!flag || flag.isHidden) return undefined;
  return `pass ${flag.isPositional ? placeholderOf(flag) : flagFor(table, path)}`;
}
