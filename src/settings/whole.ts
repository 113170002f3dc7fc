// Values that are taken from one layer as they are, with nothing merged into them.
import { copyData, isObject, isPlainObject } from "../base/objects.js";
import { Secret } from "../schema/secret.js";
import type { Problem } from "../sources/source.js";
import type { Claim } from "./claim.js";
import { conflictOf } from "./findings.js";
import type { Shape } from "./shape.js";

/** Whether an object's own class or options, and not the merge, say what to make of a value. */
function isForModel({ value, form }: Claim, { type }: Shape): boolean {
  if (type.kind !== "object") return false;
  if (form === "text") return type.options.before !== undefined && !/^\s*\{/.test(String(value));
  if (!isObject(value) || isPlainObject(value)) return false;
  return type.options.fromAttributes === true || (type.model !== undefined && value instanceof type.model);
}

/** Whether the winning claim for the structure at `depth` stands alone. */
export function standsAlone(claim: Claim, shape: Shape, depth: number): boolean {
  const { value, form, problem } = claim;
  if (!claim.isAt(depth)) return false;
  if (problem || value === null) return true;
  if (shape.structure === "union") return false;
  if (shape.structure === "open") return !isPlainObject(value);
  if (shape.takesRawText && (form === "text" || !isPlainObject(value))) return true;
  if (depth > 0 && isForModel(claim, shape)) return true;
  // For a scalar where a structure belongs, the engine says what is wrong.
  const mayHaveParts = form === "text" || shape.isJson || shape.isSecret || typeof value === "object";
  return !mayHaveParts;
}

/** The conflict, if two names of one layer give different values and no rule puts one of them first. */
export function tieBetween(top: Claim, rival: Claim | undefined): Problem | undefined {
  if (rival?.tier !== top.tier || rival.rank !== top.rank) return undefined;
  const differ = rival.name !== top.name && rival.value !== top.value;
  return differ ? conflictOf(top.name ?? "", rival.name ?? "") : undefined;
}

/** The engine's input for a whole value. It is a copy, since the result is frozen and the caller's objects must not be. */
export function wholeInput({ value, form }: Claim, shape: Shape): unknown {
  if (value === null) return shape.isOptional && !shape.isNullable ? undefined : null;
  if (typeof value !== "object" || shape.type.kind === "instanceOf") return value;
  // Of a flag that was given more than once, the last counts.
  if (form === "text" && Array.isArray(value)) return value.at(-1);
  return value instanceof Secret ? new Secret(copyData(value.reveal())) : copyData(value);
}
