// Step 5: chooses what a load reports: one issue for each cause, with hints, and what was read.
import type { Issue } from "../../base/issue.js";
import { type Key, startsWithPath } from "../../base/objects.js";
import { displayPath } from "../../base/paths.js";
import { titleOf } from "../../schema/core/inspect.js";
import type { RawIssue } from "../../schema/core/run.js";
import { buildIssues } from "../../schema/errors/issues.js";
import { describeSource, renderIssue } from "../../schema/errors/render.js";
import { MASK } from "../../secrets/mask.js";
import { isUnread } from "../../sources/files/read-file.js";
import { DEFAULTS } from "../bind/candidate.js";
import type { CandidateIssue } from "../bind/issues.js";
import type { Merged } from "../merge/merged.js";
import { TEXT_FOR_GROUP } from "../merge/parts.js";
import type { Plan } from "../plan/plan.js";
import { groupOf, type Shape } from "../plan/shape.js";
import type { IssueLog } from "../read/log.js";
import { SettingsError } from "./errors.js";
import { hintForBadValue, hintForGroup, hintForMissing } from "./hints.js";
import { isAbsence, locateIssues } from "./locate.js";
import type { Provenance } from "./provenance.js";
import { secretValues } from "./secret-values.js";

/** Hints search every variable, so a flood of missing values gets them for the first only. */
const MAX_HINTS = 100;

/** Whether a raw issue is about a value that one layer gave, which is wrong whatever else could not be read. */
function isOfOneValue(rawIssue: RawIssue, root: Merged): boolean {
  const { node, depth } = root.deepest(rawIssue.path);
  const { parts, shape } = node.resolved();
  return !isAbsence(rawIssue) && (!parts || (depth === rawIssue.path.length && shape.structure === "list"));
}

const placesAbove = (path: readonly Key[]): string[] =>
  path.map((_, length) => JSON.stringify(path.slice(0, length)));

/** The raw issues, less those that only follow from a value or a file that could not be read. */
function causesAmong({ issues, unreadable }: IssueLog, root: Merged): CandidateIssue[] {
  if (unreadable.length === 0) return issues;
  const places = new Set(unreadable.map((path) => JSON.stringify(path)));
  const holders = new Set([...places, ...unreadable.flatMap(placesAbove)]);
  return issues.filter((rawIssue: CandidateIssue) => {
    const place = JSON.stringify(rawIssue.path);
    if (rawIssue.origin || rawIssue.candidate) return true;
    if (rawIssue.path.length > 0 && places.has(place)) return false;
    if (isOfOneValue(rawIssue, root)) return true;
    const liesUnder = placesAbove(rawIssue.path).some((above) => places.has(above));
    const isRuleOver = !isAbsence(rawIssue) && holders.has(place);
    return !liesUnder && !isRuleOver;
  });
}

/** What to set for an absence: for a tagged union, that is its tag. */
function pathToSet({ path }: RawIssue, root: Merged, plan: Plan): readonly Key[] {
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
function completeIssues(load: Provenance): RawIssue[] {
  const { merged: root, inputs } = load;
  const rawIssues = causesAmong(load.log, root);
  locateIssues(rawIssues, root, inputs.baseDir);
  for (const rawIssue of rawIssues.slice(0, MAX_HINTS))
    if (!isAbsence(rawIssue)) rawIssue.hint ??= hintForBadValue(rawIssue, load);
  const absences = rawIssues.filter((rawIssue) => isAbsence(rawIssue) && !rawIssue.path.includes(MASK));
  for (const rawIssue of absences.slice(0, MAX_HINTS))
    rawIssue.hint ??= hintForMissing(pathToSet(rawIssue, root, inputs.plan), load);
  const groups = rawIssues.filter(
    ({ message, path }) => message === TEXT_FOR_GROUP.message && !path.includes(MASK),
  );
  for (const rawIssue of groups.slice(0, MAX_HINTS)) {
    const keys = firstFieldOf(root.at(rawIssue.path)?.shape);
    if (keys.length > 0)
      rawIssue.hint =
        hintForBadValue(rawIssue, load) ?? hintForGroup([...rawIssue.path, ...keys], rawIssue, load);
  }
  return rawIssues;
}

/** The warnings to hand out, with origins. A deprecated field warns only if some source has set it. */
function completeWarnings({ merged: root, log: { warnings }, inputs: { baseDir } }: Provenance): RawIssue[] {
  const isUnset = ({ path }: RawIssue): boolean =>
    root.at(path)?.candidates.every(({ from }) => from === DEFAULTS) ?? false;
  const rawIssues = warnings.filter((warning: CandidateIssue) => {
    if (warning.isMootIfSet) return root.at(warning.path) === undefined || isUnset(warning);
    return warning.code !== "deprecated" || warning.origin || warning.candidate || !isUnset(warning);
  });
  locateIssues(rawIssues, root, baseDir);
  return rawIssues;
}

/** The files and folders that are there but could not be read, as a report shows them. */
function unreadFiles(load: Provenance): Set<string | undefined> {
  const origins = load.log.issues.filter(isUnread).map(({ origin }) => origin);
  const files = origins.map((origin) =>
    origin?.name === undefined && !origin?.line ? origin?.file : undefined,
  );
  return new Set(files);
}

/** `Read: environment, .env. Could not read: config.toml. Not found: /run/secrets.` */
export function closingLine(load: Provenance): string {
  const unread = unreadFiles(load);
  const read = new Set<string>();
  const failed = new Set<string>();
  const notFound = new Set<string>();
  for (const { source, attempts, hasLayers } of load.contexts) {
    const isNamed = source.reads === "process" || attempts.length === 0;
    if (hasLayers && isNamed) read.add(describeSource(source.name).replace(/^the /, ""));
    for (const { location, found, isUnread } of attempts) {
      const name = displayPath(location, load.inputs.baseDir);
      (!found ? notFound : isUnread || unread.has(name) ? failed : read).add(name);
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

function masked(rawIssues: readonly RawIssue[], load: Provenance, secrets: readonly unknown[]): Issue[] {
  return buildIssues(rawIssues, [secrets, secretValues(load.merged, load.candidates)]);
}

/** The warnings of a load. `secrets` are those that validation met. */
export function warningsOf(load: Provenance, secrets: readonly unknown[]): Issue[] {
  return masked(completeWarnings(load), load, secrets);
}

/** What a report calls the settings. The name that a minifier gave their class, such as `f_`, would say nothing. */
function subjectOf({ schema, type }: Shape): string {
  const title = titleOf(schema);
  const isChosen = type.kind === "object" && type.options.title !== undefined;
  return title !== undefined && (isChosen || title.length > 2) ? title : "the settings";
}

/** The error of a load that has issues, or `warnings` that count as such. */
export function errorOf(
  load: Provenance,
  secrets: readonly unknown[],
  warnings: readonly Issue[],
): SettingsError {
  const subject = subjectOf(load.merged.shape);
  return new SettingsError(
    [...masked(completeIssues(load), load, secrets), ...warnings],
    subject,
    closingLine(load),
  );
}

/** An error's report, followed by the warnings that it does not already speak of. */
export function withWarnings(error: SettingsError, warnings: readonly Issue[]): string {
  const isTold = ({ code, origin }: Issue): boolean =>
    code === "unknown_key" &&
    origin?.name !== undefined &&
    error.issues.some(({ hint }) => hint?.includes(`${origin.name} `));
  const blocks = warnings
    .filter((warning) => !isTold(warning))
    .slice(0, MAX_HINTS)
    .map((warning) => `SettingsWarning: ${renderIssue(warning)}`);
  return [String(error), ...blocks].join("\n\n");
}
