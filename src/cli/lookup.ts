// From a flag as it is written to the place that it sets, or to the flag that may have been meant.

import { toKebab } from "../base/names.js";
import { nearest } from "../base/nearest.js";
import type { Key } from "../base/objects.js";
import { isSamePath } from "../settings/plan/plan.js";
import { type DeadEnd, type Dialect, Search } from "../settings/plan/route.js";
import { groupOf } from "../settings/plan/shape.js";
import {
  type Destination,
  type Flag,
  type FlagTable,
  isLong,
  isSwitch,
  type Meaning,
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
function follow(
  table: FlagTable,
  name: string,
): { destination?: Destination; deadEnd?: DeadEnd | undefined } {
  const starts = table.flags.filter(isOpenEnded).flatMap((flag) => {
    const stem = [...flag.derived, ...flag.added].find((each) => name.startsWith(`${each}.`));
    return stem === undefined ? [] : [{ flag, rest: name.slice(stem.length + 1) }];
  });
  // With no value to go by, what follows the key of a group is taken for a field's name.
  const search = new Search(DOTTED, () => "");
  let deadEnd: DeadEnd | undefined;
  for (const { flag, rest } of starts.reverse())
    for (const route of flag.routes) deadEnd = search.start(route, rest) ?? deadEnd;
  const [first] = search.routes;
  if (!first) return { deadEnd };
  return {
    destination: {
      path: first.path,
      routes: search.routes.filter(({ path }) => isSamePath(path, first.path)),
    },
  };
}

/** What a flag stands for in a table, if anything. */
export function lookUp(table: FlagTable, name: string): Meaning | undefined {
  const known = table.meanings.get(name);
  if (known || !name.includes(".")) return known;
  const { destination } = follow(table, name);
  if (destination) return { destination, isNegated: false };
  const opposite = name.startsWith("--no-") ? follow(table, `--${name.slice(5)}`).destination : undefined;
  return opposite && isSwitch(opposite) ? { destination: opposite, isNegated: true } : undefined;
}

/** The long flags that may be suggested for an unknown one. */
export function suggestionsFor(table: FlagTable, name: string): string[] {
  const listed = [...table.meanings]
    .filter(
      ([each, { destination }]) =>
        isLong(each) && each !== ROOT_FLAG && !table.at(destination.path)?.isHidden,
    )
    .map(([each]) => each);
  const { deadEnd } = follow(table, name);
  if (deadEnd?.route.shape.structure !== "group") return listed;
  const fields = groupOf(deadEnd.route.shape).fields.flatMap(({ names }) => names.map(toKebab));
  const near = nearest(deadEnd.rest, fields);
  return near ? [...listed, name.slice(0, name.length - deadEnd.rest.length) + near] : listed;
}

/** How to give the value at a path, which may go on into a record or a list. Hidden flags stay hidden. */
export function hintFor(table: FlagTable, path: readonly Key[]): string | undefined {
  for (let length = path.length; length > 0; length--) {
    const flag = table.at(path.slice(0, length));
    if (!flag) continue;
    if (flag.isHidden) return undefined;
    if (flag.isPositional) return `pass ${placeholderOf(flag)}`;
    const written = [flag.name, ...path.slice(length)].join(".");
    // A record's key stays as it is, so only the name of a field is respelt.
    const kebab = written.replace(/[^.]+$/, toKebab);
    const isSame = length < path.length && isSamePath(lookUp(table, kebab)?.destination.path ?? [], path);
    return `pass ${isSame ? kebab : written}`;
  }
  return undefined;
}
