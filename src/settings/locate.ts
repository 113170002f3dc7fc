// Finds where the value of a draft came from, and whether that makes it secret.
import type { Origin } from "../base/issue.js";
import type { Key } from "../base/objects.js";
import { holdsSecret } from "../schema/inspect.js";
import { MASK } from "../schema/mask.js";
import type { Draft } from "../schema/run.js";
import { type Claim, originOf } from "./claim.js";
import type { Finding } from "./findings.js";
import type { Merged, Reach } from "./merged.js";
import { hasBefore } from "./shape.js";

/** Whether a draft says that there is no value. */
export function isAbsence({ code }: Draft): boolean {
  return code === "missing" || code === "union_tag_not_found";
}

/** Whether the draft is about the node's own value, or a validator had that in hand. */
function isFromSecretSource(draft: Draft, { node, depth }: Reach): boolean {
  const isAboutNode = !node.resolved().parts || depth === draft.path.length || draft.isForeign === true;
  return isAboutNode && node.isFromSecret();
}

/** Whether a `before` with a secret in hand has put the value here. */
function mayBeMovedSecret({ path, input }: Draft, root: Merged): boolean {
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

/** The claim that gave the value. A group has many, and so none. */
function claimBehind({ path }: Draft, { node, depth }: Reach): Claim | undefined {
  const { parts, claims, shape } = node.resolved();
  const isWholeList = depth === path.length && depth > 0 && shape.structure !== "group";
  return !parts || isWholeList || path[depth] === MASK ? claims[0] : undefined;
}

function isOfDefault({ path }: Draft, { node, depth }: Reach): boolean {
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
function messagesAt(path: readonly Key[], root: Merged): Draft["messages"] {
  for (let depth = path.length - 1; depth >= 0; depth--) {
    const type = root.at(path.slice(0, depth))?.resolved().shape.type;
    if (type?.kind === "object") return type.options.messages;
  }
  return undefined;
}

/** The origin of a key that has a value in it, with `name` in the place of that key. */
function originUnder(name: Key | undefined, claim: Claim, baseDir: string): Origin {
  const origin = originOf(claim, baseDir);
  if (!("tree" in claim.tier.layer) || claim.treePath().at(-1) !== claim.key) return origin;
  const group = originOf(claim, baseDir, -1).name;
  return { ...origin, name: group ? `${group}.${name}` : String(name) };
}

function locate(draft: Finding, root: Merged, baseDir: string): void {
  const reach = root.deepest(draft.path);
  if (draft.code === "union_no_match") forgetBranch(reach.node);
  if (draft.input !== undefined)
    draft.isSecret ||= isFromSecretSource(draft, reach) || mayBeMovedSecret(draft, root);
  const isSought = !draft.origin && !isAbsence(draft);
  const claim = draft.claim ?? (isSought ? claimBehind(draft, reach) : undefined);
  if (draft.claim) draft.messages = messagesAt(draft.path, root);
  maskSecretKeys(draft.path, root);
  const masked = draft.path.indexOf(MASK);
  if (claim && draft.holdsValue && masked < 0) draft.origin = originUnder(draft.path.at(-1), claim, baseDir);
  else if (claim) draft.origin = originOf(claim, baseDir, masked < 0 ? undefined : masked);
  else if (isSought && isOfDefault(draft, reach)) draft.origin = { source: "default" };
}

/** Adds to each draft where its value came from, and whether that makes it secret. */
export function locateDrafts(drafts: readonly Finding[], root: Merged, baseDir: string): void {
  for (const draft of drafts) locate(draft, root, baseDir);
}
