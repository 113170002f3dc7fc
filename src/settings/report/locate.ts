// Finds where the value of a raw issue came from, and whether that makes it secret.
import type { Origin } from "../../base/issue.js";
import type { Key } from "../../base/objects.js";
import { holdsSecret } from "../../schema/core/inspect.js";
import type { RawIssue } from "../../schema/core/run.js";
import { MASK } from "../../secrets/mask.js";
import { type Candidate, originOf } from "../bind/candidate.js";
import type { CandidateIssue } from "../bind/issues.js";
import type { Merged, Reach } from "../merge/merged.js";
import { hasBefore } from "../plan/shape.js";

/** Whether a raw issue says that there is no value. */
export function isAbsence({ code }: RawIssue): boolean {
  return code === "missing" || code === "union_tag_not_found";
}

/** Whether the raw issue is about the node's own value, or a validator had that in hand. */
function isFromSecretSource(rawIssue: RawIssue, { node, depth }: Reach): boolean {
  const isAboutNode =
    !node.resolved().parts || depth === rawIssue.path.length || rawIssue.mayQuoteSecrets === true;
  return isAboutNode && node.isFromSecret();
}

/** Whether a `before` with a secret in hand has put the value here. */
function mayBeMovedSecret({ path, input }: RawIssue, root: Merged): boolean {
  let node: Merged | undefined = root;
  let hadSecret = false;
  for (const key of path) {
    if (!node) break;
    const shapes = [node.shape, node.resolved().shape];
    if (shapes.some(hasBefore)) hadSecret ||= holdsSecret(node.shape.schema) || node.isFromSecret();
    node = node.part(key);
  }
  return hadSecret && node?.input !== input;
}

/** Inside a secret, a key that the schema does not declare is a part of the secret. */
function maskSecretKeys(path: Key[], root: Merged): void {
  let node: Merged | undefined = root;
  let isInSecret = false;
  for (const [depth, key] of path.entries()) {
    if (!node) return;
    const { shape, indexes, parts } = node.resolved();
    isInSecret ||= node.shape.isSecret || shape.isSecret;
    const isDeclared = typeof key === "number" || (shape.structure === "group" && indexes?.has(key));
    if ((isInSecret || node.hasSecretKeys()) && parts && !isDeclared) path[depth] = MASK;
    node = node.part(key);
  }
}

/** The candidate that gave the value. A group has many, and so none. */
function candidateBehind({ path }: RawIssue, { node, depth }: Reach): Candidate | undefined {
  const { parts, candidates, shape } = node.resolved();
  const isWholeList = depth === path.length && depth > 0 && shape.structure !== "group";
  return !parts || isWholeList || path[depth] === MASK ? candidates[0] : undefined;
}

function isOfDefault({ path }: RawIssue, { node, depth }: Reach): boolean {
  const { type } = node.resolved().shape;
  const key = path[depth];
  return key !== undefined && type.kind === "object" && type.fields[key]?.modifiers.default !== undefined;
}

/** A union that nothing fits is left with the reading of its last branch, which stands for nothing. */
function forgetBranch(start: Merged): void {
  for (let node: Merged | undefined = start; node; node = node.branch)
    if (node.shape.structure === "union") node.branch = undefined;
}

/** The `messages` of the nearest model, as the engine would have given them. */
function messagesAt(path: readonly Key[], root: Merged): RawIssue["messages"] {
  for (let depth = path.length - 1; depth >= 0; depth--) {
    const type = root.at(path.slice(0, depth))?.resolved().shape.type;
    if (type?.kind === "object") return type.options.messages;
  }
  return undefined;
}

/** The origin of a key that has a value in it, with `name` in the place of that key. */
function originUnder(name: Key | undefined, candidate: Candidate, baseDir: string): Origin {
  const origin = originOf(candidate, baseDir);
  if (!("tree" in candidate.from.layer) || candidate.treePath().at(-1) !== candidate.key) return origin;
  const group = originOf(candidate, baseDir, -1).name;
  return { ...origin, name: group ? `${group}.${name}` : String(name) };
}

function locate(rawIssue: CandidateIssue, root: Merged, baseDir: string): void {
  const reach = root.deepest(rawIssue.path);
  if (rawIssue.code === "union_no_match") forgetBranch(reach.node);
  if (rawIssue.input !== undefined)
    rawIssue.isSecret ||= isFromSecretSource(rawIssue, reach) || mayBeMovedSecret(rawIssue, root);
  const isSought = !rawIssue.origin && !isAbsence(rawIssue);
  const candidate = rawIssue.candidate ?? (isSought ? candidateBehind(rawIssue, reach) : undefined);
  if (rawIssue.candidate) rawIssue.messages = messagesAt(rawIssue.path, root);
  maskSecretKeys(rawIssue.path, root);
  const masked = rawIssue.path.indexOf(MASK);
  if (candidate && rawIssue.holdsValue && masked < 0)
    rawIssue.origin = originUnder(rawIssue.path.at(-1), candidate, baseDir);
  else if (candidate) rawIssue.origin = originOf(candidate, baseDir, masked < 0 ? undefined : masked);
  else if (isSought && isOfDefault(rawIssue, reach)) rawIssue.origin = { source: "default" };
}

/** Adds to each raw issue where its value came from, and whether that makes it secret. */
export function locateIssues(rawIssues: readonly CandidateIssue[], root: Merged, baseDir: string): void {
  for (const rawIssue of rawIssues) locate(rawIssue, root, baseDir);
}
