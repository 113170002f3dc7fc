// Matches the names of variables and secrets to places in the settings.

import { variableBehindFile } from "../../base/names.js";
import type { Dictionary, Key } from "../../base/objects.js";
import { INVISIBLE } from "../../base/text.js";
import type { SecretNaming } from "../../sources/source.js";
import { normalizePrefix } from "./options.js";
import { type Entrance, isSamePath, type Plan, takesFile } from "./plan.js";
import { type DeadEnd, type Dialect, isInForeign, type Route, Search } from "./route.js";

/** What a name stands for. */
export interface Match {
  /** Usually one. Branches of a union, and alias paths, can give more. */
  routes: readonly Route[];
  /** For a name that is meant for these settings but matches no field: how far it got. */
  deadEnd: DeadEnd | undefined;
  /** For `NAME_FILE`, where `NAME` takes a file and no field has the longer name: the routes of `NAME`. */
  fileRoutes: readonly Route[] | undefined;
  /** The field that a name which sets none would set, but for `_FILE` at its end or an invisible character. */
  nearMiss: Route | undefined;
  /** It has words of the variables that Kubernetes adds for a service. */
  mayBeLink: boolean;
}

/** What another program's name stands for. */
export const NO_MATCH: Match = {
  routes: [],
  deadEnd: undefined,
  fileRoutes: undefined,
  nearMiss: undefined,
  mayBeLink: false,
};
/** A longer name is only ever taken as it stands. */
const LONGEST_NAME = 256;
/** The most names whose outcome is remembered from one load to the next. */
const MAX_REMEMBERED = 4096;
/** A secret's name without the prefix loses to every name with it. */
const UNPREFIXED_RANK = 5000;

/** The rank of a candidate. One for a field beats one for its whole group, whatever their names' ranks. */
export function rankAt(path: readonly Key[], nameRank: number): number {
  return nameRank - path.length * 1_000_000;
}

const foldSeparators = (text: string): string => text.replace(/[-./]/g, "_");

/** Between names that differ only in letter case, one that `.env()` spells out wins, and then the upper-case one. */
function caseRank(name: string, { start }: Entrance): number {
  if (name === start) return 0;
  return name === name.toUpperCase() ? 0.25 : 0.5;
}

/** Of two variants' fields with one name, the one that takes empty text goes first, so that such text is kept. */
function byRank(a: Route, b: Route): number {
  return a.rank - b.rank || Number(b.shape.takesBlank) - Number(a.shape.takesBlank);
}

/** The routes that a name takes, each with the rank of its candidate. */
function choose(found: readonly Route[]): Route[] {
  // A field that has the name comes before a record that would take any, and the prefix before none.
  const declared = found.filter((route) => !route.isKeyed);
  const own = declared.filter((route) => !isInForeign(route));
  const routes: Route[] = [];
  for (const route of (own.length > 0 ? own : declared.length > 0 ? declared : found).toSorted(byRank)) {
    const [first] = routes;
    const isAnother = !first || route.isTentative || first.path.length === route.path.length;
    if (!isAnother || routes.some((other) => isSamePath(other.path, route.path))) continue;
    routes.push({ ...route, rank: rankAt(route.path, route.rank) });
  }
  return routes;
}

/** Matches names in one dialect. */
export class Matcher {
  private readonly plan: Plan;
  private readonly entrances: readonly Entrance[];
  private readonly dialect: Dialect;
  private readonly remembered = new Map<string, Match>();

  constructor(plan: Plan, entrances: readonly Entrance[], dialect: Dialect) {
    this.plan = plan;
    this.entrances = entrances;
    this.dialect = dialect;
  }

  /** What a name stands for. Its value in `variables` matters only under a record of groups. */
  match(name: string, variables?: Readonly<Dictionary>): Match {
    const known = this.remembered.get(name);
    return known ?? this.find(name, variables);
  }

  private find(name: string, variables: Readonly<Dictionary> | undefined): Match {
    let search: Search | undefined;
    let deadEnd: DeadEnd | undefined;
    for (const entrance of this.entrances) {
      const rest = this.after(entrance, name);
      if (rest === false) continue;
      search ??= new Search(this.dialect, () => variables?.[name]);
      const end = search.start(
        { ...entrance.route, rank: entrance.route.rank + caseRank(name, entrance) },
        rest,
      );
      // With no prefix, only a name that starts with that of a group is known to be ours.
      const isOurs = end && (entrance.start !== "" || end.route.path.length > 0);
      if (isOurs && end.rest.length < (deadEnd?.rest.length ?? Infinity)) deadEnd = end;
    }
    const routes = search ? choose(search.routes) : [];
    const match = this.complete(name, routes, routes.length > 0 ? undefined : deadEnd);
    if (!search?.readsValue && this.remembered.size < MAX_REMEMBERED) this.remembered.set(name, match);
    return match;
  }

  /** What is left of a name after an entrance: `undefined` if nothing, `false` if it does not start there. */
  private after({ start, kind }: Entrance, name: string): string | undefined | false {
    const { isLoose, caseSensitive, delimiters } = this.dialect;
    let [head, wanted] = [name.slice(0, start.length), start];
    if (isLoose) [head, wanted] = [foldSeparators(head), foldSeparators(wanted)];
    if (head !== wanted && (caseSensitive || head.toUpperCase() !== wanted.toUpperCase())) return false;
    const rest = name.slice(start.length);
    // In a secret's name a whole delimiter may follow the prefix, as in `app__db__password`.
    if (kind !== "exact") return isLoose && start !== "" ? rest.replace(/^[_-]/, "") : rest;
    if (rest === "") return undefined;
    const delimiter = delimiters.find((candidate) => rest.startsWith(candidate));
    return delimiter !== undefined && rest.slice(delimiter.length);
  }

  /** Adds what a name stands for if no field has it as it is. */
  private complete(name: string, routes: readonly Route[], deadEnd: DeadEnd | undefined): Match {
    const isShort = name.length <= LONGEST_NAME;
    const isOpen = isShort && routes.every((route) => route.isKeyed);
    const plain = isOpen ? variableBehindFile(name) : undefined;
    const behind = plain === undefined ? [] : this.match(plain).routes;
    const taking = behind.filter((route) => takesFile(this.plan, route));
    const isInvisible = isOpen && routes.length === 0 && INVISIBLE.test(name);
    const near = isInvisible ? this.match(name.split(INVISIBLE).join("")).routes : behind;
    const fileRoutes = taking.length > 0 ? taking : undefined;
    const nearMiss = fileRoutes || routes.length > 0 ? undefined : near[0];
    if (routes.length === 0 && !deadEnd && !fileRoutes && !nearMiss) return NO_MATCH;
    const mayBeLink = isShort && (name.includes("_PORT") || name.includes("_SERVICE_HOST"));
    return { routes, deadEnd, fileRoutes, nearMiss, mayBeLink };
  }
}

function buildMatcher(plan: Plan, naming: SecretNaming | undefined): Matcher {
  if (!naming)
    return new Matcher(plan, plan.entrances, {
      delimiters: [plan.delimiter],
      caseSensitive: plan.caseSensitive,
      isLoose: false,
    });
  const prefix = normalizePrefix(naming.prefix ?? plan.prefix);
  const entrances = plan.entrances.map((entrance) =>
    entrance.kind === "root" ? { ...entrance, start: prefix } : entrance,
  );
  if (prefix !== "")
    entrances.push({
      start: "",
      kind: "root",
      route: { ...plan.root, rank: plan.root.rank + UNPREFIXED_RANK },
    });
  const delimiters = [...new Set([naming.nestedDelimiter || plan.delimiter, ".", "/"])];
  return new Matcher(plan, entrances, {
    delimiters,
    caseSensitive: naming.caseSensitive ?? plan.caseSensitive,
    isLoose: true,
  });
}

const matchers = new WeakMap<Plan, Map<string, Matcher>>();

/** The matcher for variables, or with `naming` for the names of secrets. */
export function matcherOf(plan: Plan, naming?: SecretNaming): Matcher {
  let known = matchers.get(plan);
  if (!known) {
    known = new Map();
    matchers.set(plan, known);
  }
  const key = naming ? JSON.stringify([naming.prefix, naming.nestedDelimiter, naming.caseSensitive]) : "";
  let matcher = known.get(key);
  if (!matcher) {
    matcher = buildMatcher(plan, naming);
    known.set(key, matcher);
  }
  return matcher;
}
