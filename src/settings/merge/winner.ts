// Values that are taken from the winning layer as they are, with nothing merged into them.

import { copyData, isObject, isPlainObject } from "../../base/objects.js";
import type { Schema } from "../../schema/core/schema.js";
import { Validated } from "../../schema/core/validators.js";
import { Secret } from "../../secrets/secret.js";
import type { Problem } from "../../sources/source.js";
import type { Candidate } from "../bind/candidate.js";
import { conflictOf } from "../bind/issues.js";
import { isForeignCollection, type Shape } from "../plan/shape.js";
import { Merged } from "./merged.js";
import type { Merging } from "./merging.js";

/** Whether an object's own class or options, and not the merge, say what to make of a value. */
function isForModel({ value, form }: Candidate, { type }: Shape): boolean {
  if (type.kind !== "object") return false;
  if (form === "text") return type.options.before !== undefined && !/^\s*\{/.test(String(value));
  if (!isObject(value) || isPlainObject(value)) return false;
  return type.options.fromAttributes === true || (type.model !== undefined && value instanceof type.model);
}

/** Whether the winning candidate for the structure at `depth` stands alone. */
export function standsAlone(candidate: Candidate, shape: Shape, depth: number): boolean {
  const { value, form, problem } = candidate;
  if (!candidate.isAt(depth)) return false;
  if (shape.structure === "leaf" || problem || value === null) return true;
  if (isForeignCollection(shape))
    return form !== "text" || shape.isJson || shape.takesRawText || /^\s*[[{]/.test(String(value));
  if (shape.structure === "union") return false;
  if (shape.structure === "open") return !isPlainObject(value);
  if (shape.takesRawText && (form === "text" || !isPlainObject(value))) return true;
  if (depth > 0 && isForModel(candidate, shape)) return true;
  // For a scalar where a structure belongs, the engine says what is wrong.
  const mayHaveParts = form === "text" || shape.isJson || shape.isSecret || typeof value === "object";
  return !mayHaveParts;
}

/** The conflict, if two names of one layer give different values and no rule puts one of them first. */
function tieBetween(top: Candidate, rival: Candidate | undefined): Problem | undefined {
  if (rival?.from !== top.from || rival.rank !== top.rank) return undefined;
  const differ = rival.name !== top.name && rival.value !== top.value;
  return differ ? conflictOf(top.name ?? "", rival.name ?? "") : undefined;
}

/** The engine's input for a value that is taken as it is. It is a copy, since the result is frozen and the caller's objects must not be. */
export function inputOf({ value, form }: Candidate, shape: Shape): unknown {
  if (value === null) return shape.isOptional && !shape.isNullable ? undefined : null;
  if (typeof value !== "object" || shape.type.kind === "instanceOf") return value;
  // Of a flag that was given more than once, the last counts.
  if (form === "text" && Array.isArray(value)) return value.at(-1);
  return value instanceof Secret ? new Secret(copyData(value.reveal())) : copyData(value);
}

/** The types that look out for `Validated`, as every validator does. The others give a result back as it is. */
const CHANGING_KINDS = ["custom", "json", "standard", "union"];

/** A field of an instance is a result, which the user's code might change again. Gives an input that stands for it, if that could happen. */
export function asValidated({ type, modifiers }: Schema, value: unknown): Validated | undefined {
  if (modifiers.steps?.some((step) => "fn" in step) || CHANGING_KINDS.includes(type.kind))
    return new Validated(copyData(value));
  if (type.kind === "lazy") return asValidated(type.get(), value);
  return type.kind === "secret" && value instanceof Secret
    ? asValidated(type.inner, value.reveal())
    : undefined;
}

/**
 * Asks a tree about each scalar inside a value that is not taken apart. Gives the first problem, and marks
 * the value as secret if one of them is.
 */
export function problemInside(candidate: Candidate): Problem | undefined {
  const { value, from } = candidate;
  if (!isObject(value) || !("tree" in from.layer) || !(from.layer.problem || from.layer.isSecret))
    return undefined;
  for (const [key, item] of Array.isArray(value) ? value.entries() : Object.entries(value)) {
    const part = candidate.part(key, item);
    const problem = isObject(item) ? problemInside(part) : part.treeProblem();
    if (problem) return problem;
    candidate.isSecret ||= part.isSecret;
  }
  return undefined;
}

/** Takes the winner's value and nothing else. */
export function takeWinner(
  merging: Merging,
  shape: Shape,
  candidates: readonly Candidate[],
  winner: Candidate | undefined = candidates[0],
): Merged | undefined {
  if (!winner) return undefined;
  const problem = winner.problem ?? problemInside(winner) ?? tieBetween(winner, candidates[1]);
  if (problem) merging.report(problem, winner);
  return new Merged(shape, candidates, problem ? undefined : inputOf(winner, shape));
}
