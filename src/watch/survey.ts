// What all the paths of a load hold, and whether they have been that way long enough to be believed.
import { hasSameContent, isUntouched, look, type Sighting } from "./sighting.js";

/** A look at each absolute path that a load depends on. */
export type Survey = ReadonlyMap<string, Sighting>;

/** A writer truncates a file first, and may take its time to fill it. */
const EMPTY_GRACE = 1000;
/** Editors and deployment scripts delete a file just before they put it back. */
const GONE_GRACE = 500;

/** Looks at the same paths again. */
export function resurvey(survey: Survey): Survey {
  return new Map([...survey].map(([path, last]) => [path, look(path, last)]));
}

/** Whether anything has happened to the paths since an earlier survey. */
export function wasTouched(survey: Survey, earlier: Survey): boolean {
  return [...survey].some(([path, sighting]) => !isUntouched(sighting, earlier.get(path)));
}

/** Whether any path holds something else than it did in an earlier survey. */
export function holdsNews(survey: Survey, earlier: Survey | undefined): boolean {
  return [...survey].some(([path, sighting]) => !hasSameContent(sighting, earlier?.get(path)));
}

function isEmptyFile({ kind, content }: Sighting): boolean {
  return kind === "file" && content === "";
}

function hasLostSomething(now: Sighting, before: Sighting | undefined): boolean {
  if (!before || before.kind === "missing") return false;
  if (now.kind !== before.kind) return true;
  if (now.kind !== "folder" || !before.content) return false;
  const names = new Set(now.content?.split("/"));
  return before.content.split("/").some((name) => !names.has(name));
}

/** How much longer a path must stay as it is. */
function waitFor(now: Sighting, before: Sighting | undefined, quiet: number): number {
  if (isUntouched(now, before)) return 0;
  const grace = hasLostSomething(now, before) ? GONE_GRACE : 0;
  const isEmptied = isEmptyFile(now) && !hasSameContent(now, before);
  return Math.max(quiet, isEmptied ? EMPTY_GRACE : grace) - Math.max(now.at - now.since, 0);
}

/** The first load has nothing to compare with. It only waits for an empty file that was written just now. */
function firstWaitFor(now: Sighting): number {
  if (!isEmptyFile(now)) return 0;
  return EMPTY_GRACE - Math.max(Math.abs(Date.now() - now.changedAt), now.at - now.since);
}

/**
 * The milliseconds for which the paths must stay as they are before they can be believed. `believed` is
 * the survey that last was, and `quiet` is the least time that any change to it must have lasted.
 */
export function timeToSettle(survey: Survey, believed: Survey | undefined, quiet: number): number {
  let longest = 0;
  for (const [path, now] of survey)
    longest = Math.max(longest, believed ? waitFor(now, believed.get(path), quiet) : firstWaitFor(now));
  return longest;
}
