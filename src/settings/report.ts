// Chooses what a load reports: one issue for each cause, with hints, and what was read.
import { type Key, startsWithPath } from "../base/objects.js";
import { displayPath } from "../base/paths.js";
import { MASK } from "../schema/mask.js";
import { describeSource } from "../schema/render.js";
import type { Draft } from "../schema/run.js";
import { isUnread } from "../sources/read-file.js";
import { DEFAULTS } from "./claim.js";
import { TEXT_FOR_GROUP } from "./decode.js";
import type { Finding, Findings } from "./findings.js";
import { hintForGroup, hintForMissing, type Surroundings } from "./hints.js";
import type { Load } from "./load.js";
import { isAbsence, locateDrafts } from "./locate.js";
import type { Merged } from "./merged.js";
import { groupOf, type Shape } from "./shape.js";

/** Hints search every variable, so a flood of missing values gets them for the first only. */
const MAX_HINTS = 100;

/** Whether a draft is about a value that one layer gave, which is wrong whatever else could not be read. */
function isOfOneValue(draft: Draft, root: Merged): boolean {
  const { node, depth } = root.deepest(draft.path);
  const { parts, shape } = node.resolved();
  return !isAbsence(draft) && (!parts || (depth === draft.path.length && shape.structure === "list"));
}

const placesAbove = (path: readonly Key[]): string[] =>
  path.map((_, length) => JSON.stringify(path.slice(0, length)));

/** The drafts, less those that only follow from a value or a file that could not be read. */
function causesAmong({ issues, unreadable }: Findings, root: Merged): Finding[] {
  if (unreadable.length === 0) return issues;
  const places = new Set(unreadable.map((path) => JSON.stringify(path)));
  const holders = new Set([...places, ...unreadable.flatMap(placesAbove)]);
  return issues.filter((draft) => {
    const place = JSON.stringify(draft.path);
    if (draft.origin || draft.claim) return true;
    if (draft.path.length > 0 && places.has(place)) return false;
    if (isOfOneValue(draft, root)) return true;
    const liesUnder = placesAbove(draft.path).some((above) => places.has(above));
    const isRuleOver = !isAbsence(draft) && holders.has(place);
    return !liesUnder && !isRuleOver;
  });
}

/** What to set for an absence: for a tagged union, that is its tag. */
function pathToSet({ path }: Draft, root: Merged, { plan }: Surroundings): readonly Key[] {
  const isHere = (place: readonly Key[]): boolean =>
    place.length === path.length && startsWithPath(place, path);
  const shape =
    root.at(path)?.resolved().shape ?? plan.declared.find(({ route }) => isHere(route.path))?.route.shape;
  return shape?.type.kind === "taggedUnion" ? [...path, shape.type.tag] : path;
}

/** The keys that lead to a group's first single value, or to a tagged union's tag. */
function firstFieldOf(shape: Shape | undefined): Key[] {
  if (shape?.type.kind === "taggedUnion") return [shape.type.tag];
  const field = shape?.structure === "group" ? groupOf(shape).fields[0] : undefined;
  return field ? [field.key, ...(field.shape.isLazy ? [] : firstFieldOf(field.shape))] : [];
}

/** The issues to report, one for each cause, with origins and hints. */
export function completeDrafts(root: Merged, load: Findings & Surroundings): Draft[] {
  const drafts = causesAmong(load, root);
  locateDrafts(drafts, root, load.baseDir);
  const absences = drafts.filter((draft) => isAbsence(draft) && !draft.path.includes(MASK));
  for (const draft of absences.slice(0, MAX_HINTS))
    draft.hint ??= hintForMissing(pathToSet(draft, root, load), load);
  const groups = drafts.filter(
    ({ message, path }) => message === TEXT_FOR_GROUP.message && !path.includes(MASK),
  );
  for (const draft of groups.slice(0, MAX_HINTS)) {
    const keys = firstFieldOf(root.at(draft.path)?.shape);
    if (keys.length > 0) draft.hint = hintForGroup([...draft.path, ...keys], draft, load);
  }
  return drafts;
}

/** The warnings to hand out, with origins. A deprecated field warns only if some source has set it. */
export function completeWarnings(root: Merged, { warnings, baseDir }: Findings): Draft[] {
  const isUnset = ({ path }: Draft): boolean =>
    root.at(path)?.claims.every(({ tier }) => tier === DEFAULTS) ?? false;
  const drafts = warnings.filter((draft) => draft.code !== "deprecated" || draft.origin || !isUnset(draft));
  locateDrafts(drafts, root, baseDir);
  return drafts;
}

/** The files and folders that are there but could not be read, as a report shows them. */
function unreadFiles(load: Load): Set<string | undefined> {
  const origins = load.issues.filter(isUnread).map(({ origin }) => origin);
  const files = origins.map((origin) =>
    origin?.name === undefined && !origin?.line ? origin?.file : undefined,
  );
  return new Set([...files, ...load.layering().unreadFiles.map((path) => displayPath(path, load.baseDir))]);
}

/** `Read: environment, .env. Could not read: config.toml. Not found: /run/secrets.` */
export function closingLine(load: Load): string {
  const unread = unreadFiles(load);
  const read = new Set<string>();
  const failed = new Set<string>();
  const notFound = new Set<string>();
  for (const { source, attempts, hasLayers } of load.contexts) {
    const isNamed = source.reads === "process" || attempts.length === 0;
    if (hasLayers && isNamed) read.add(describeSource(source.name).replace(/^the /, ""));
    for (const { location, found } of attempts) {
      const name = displayPath(location, load.baseDir);
      (!found ? notFound : unread.has(name) ? failed : read).add(name);
    }
  }
  const sentence = (label: string, names: Set<string>): string[] =>
    names.size > 0 ? [`${label}: ${[...names].join(", ")}.`] : [];
  return [
    ...sentence("Read", read),
    ...sentence("Could not read", failed),
    ...sentence("Not found", notFound),
  ].join(" ");
}
