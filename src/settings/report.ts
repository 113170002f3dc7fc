// Gives the engine's drafts their origins and hints, and says what was read.
import { startsWithPath } from "../base/objects.js";
import { displayPath } from "../base/platform.js";
import { MASK } from "../schema/mask.js";
import type { Draft } from "../schema/run.js";
import { originOf } from "./claim.js";
import type { Context } from "./context.js";
import type { Findings } from "./findings.js";
import { hintForMissing, type Surroundings } from "./hints.js";
import type { Merged } from "./merged.js";

/** Hints search every variable, so a flood of missing values gets them for the first only. */
const MAX_HINTS = 100;

const isAbsence = ({ code }: Draft): boolean => code === "missing" || code === "union_tag_not_found";

/** Whether a draft only follows from a value or a file that could not be read. */
function isConsequence(
  draft: Draft,
  root: Merged,
  { unreadable }: Findings,
  isUnreadable: ReadonlySet<string>,
): boolean {
  if (draft.origin || unreadable.length === 0) return false;
  const { path } = draft;
  if (path.length > 0 && isUnreadable.has(JSON.stringify(path))) return true;
  const { node, depth } = root.deepest(path);
  const { parts, shape } = node.resolved();
  const isOfOneValue = !isAbsence(draft) && (!parts || (depth === path.length && shape.structure === "list"));
  if (isOfOneValue) return false;
  const isUnder = path.some((_, length) => isUnreadable.has(JSON.stringify(path.slice(0, length))));
  return isUnder || (!isAbsence(draft) && unreadable.some((place) => startsWithPath(place, path)));
}

function locate(draft: Draft, root: Merged, baseDir: string): void {
  const { node, depth } = root.deepest(draft.path);
  const { parts, claims, shape } = node.resolved();
  if (
    draft.input !== undefined &&
    (!parts || depth === draft.path.length || draft.isForeign) &&
    node.isFromSecret()
  )
    draft.isSecret = true;
  // A `before` may have moved the value here from anywhere in its model.
  if (
    parts &&
    depth < draft.path.length &&
    shape.type.kind === "object" &&
    shape.type.options.before &&
    node.isFromSecret()
  )
    draft.isSecret = true;
  const [claim] = claims;
  const isMasked = draft.path[depth] === MASK;
  const isOwn =
    !parts || isMasked || (depth === draft.path.length && depth > 0 && shape.structure !== "group");
  if (draft.origin || isAbsence(draft)) return;
  if (claim && isOwn) draft.origin = originOf(claim, baseDir, isMasked ? depth : undefined);
  else if (depth < draft.path.length && hasDefault(node, draft, depth)) {
    draft.origin = { source: "default" };
  }
}

function hasDefault(node: Merged, { path }: Draft, depth: number): boolean {
  const { type } = node.resolved().shape;
  return type.kind === "object" && type.fields[path[depth] ?? ""]?.modifiers.default !== undefined;
}

/** Adds to each draft where its value came from, and whether that makes it secret. */
export function locateDrafts(drafts: readonly Draft[], root: Merged, baseDir: string): void {
  for (const draft of drafts) locate(draft, root, baseDir);
}

/** The drafts to report, one for each cause, with origins and hints. */
export function completeDrafts(root: Merged, load: Findings & Surroundings): Draft[] {
  const isUnreadable = new Set(load.unreadable.map((path) => JSON.stringify(path)));
  const drafts = load.issues.filter((draft) => !isConsequence(draft, root, load, isUnreadable));
  locateDrafts(drafts, root, load.baseDir);
  for (const draft of drafts.filter(isAbsence).slice(0, MAX_HINTS)) {
    const { type } = root.deepest(draft.path).node.resolved().shape;
    const isTag = draft.code !== "missing" && type.kind === "taggedUnion";
    if (!draft.path.includes(MASK))
      draft.hint ??= hintForMissing(isTag ? [...draft.path, type.tag] : draft.path, load);
  }
  return drafts;
}

/** `Read: environment, .env. Not found: /run/secrets.` */
export function closingLine(contexts: readonly Context[], baseDir: string): string {
  const read = new Set<string>();
  const notFound = new Set<string>();
  for (const { source, attempts, hasLayers } of contexts) {
    const isNamed = source.reads === "process" || attempts.length === 0;
    if (hasLayers && isNamed) read.add(source.name === "env" ? "environment" : source.name);
    for (const { location, found } of attempts) (found ? read : notFound).add(displayPath(location, baseDir));
  }
  const sentence = (label: string, names: Set<string>): string[] =>
    names.size > 0 ? [`${label}: ${[...names].join(", ")}.`] : [];
  return [...sentence("Read", read), ...sentence("Not found", notFound)].join(" ");
}
