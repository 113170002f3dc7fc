import type { Key } from "../../base/objects.js";
import { codePointOf, INVISIBLE, quote } from "../../base/text.js";
import type { RawIssue } from "../../schema/core/run.js";
import type { Problem } from "../../sources/source.js";
import type { ExtraPolicy } from "../plan/options.js";
import type { Context } from "../read/context.js";
import type { Inputs } from "../read/inputs.js";
import type { IssueLog } from "../read/log.js";
import type { Candidate } from "./candidate.js";

/** A raw issue that may know the candidate it is about, from which it gets its origin if it is reported. */
export interface CandidateIssue extends RawIssue {
  candidate?: Candidate;
  /** The candidate's key has a value in it, so only the name that ends the path may be shown. */
  holdsValue?: boolean | undefined;
  /** It is dropped if some source sets the field at its path. */
  isMootIfSet?: boolean;
}

/** A name or key that matches no field. */
export interface Stray extends Pick<CandidateIssue, "holdsValue"> {
  candidate: Candidate;
  path: readonly Key[];
  hint(): string | undefined;
  /** It is passed on to another library, which may keep it. */
  isKept?: boolean;
}

/** The problem of one field set under two names. */
export function conflictOf(first: Key, second: Key): Problem {
  return {
    code: "conflict",
    message: `is set twice, as ${quote(String(first))} and as ${quote(String(second))}`,
    hint: "keep one of them",
  };
}

/** Reports that a candidate's value cannot be used. */
export function reportUnreadable(
  { code, message, hint }: Problem,
  candidate: Candidate,
  path: readonly Key[],
  log: IssueLog,
): void {
  const issue: CandidateIssue = { code, path: [...path], message, hint, candidate };
  log.issues.push(issue);
  log.unreadable.push([...path]);
}

/** Looking for the nearest name takes time, so a file full of unknown keys gets hints for the first only. */
const MAX_HINTS = 50;

/** Reports a stray name or key as the policy says. Its value is never looked at. */
export function reportUnknown(stray: Stray, policy: ExtraPolicy, log: IssueLog): void {
  const { candidate, path, hint, holdsValue, isKept } = stray;
  if (policy === "ignore" || policy === "allow") return;
  const isError = policy === "forbid";
  const rawIssues: CandidateIssue[] = isError ? log.issues : log.warnings;
  const fault = holdsValue ? "is run together with its value" : "is not a setting";
  rawIssues.push({
    code: isError ? "extra_forbidden" : "unknown_key",
    path: [...path],
    message: isError || isKept ? fault : `${fault}, and was ignored`,
    candidate,
    holdsValue,
    hint: rawIssues.length < MAX_HINTS ? hint() : undefined,
  });
}

/** Warns that a field was set under an old name. `newName` is spelt for the candidate's source. */
export function warnOfOldName(
  candidate: Candidate,
  path: readonly Key[],
  newName: string,
  log: IssueLog,
): void {
  const warning: CandidateIssue = {
    code: "deprecated",
    path: [...path],
    message: "was set under an old name",
    hint: `rename it to ${newName}`,
    candidate,
  };
  log.warnings.push(warning);
}

/** Names the first invisible character in a name, if it has one. */
export function hintAtInvisible(name: string): string | undefined {
  const char = INVISIBLE.exec(name)?.[0];
  return char && `its name has the invisible character ${codePointOf(char)} in it: type the name again`;
}

/** What a layer is bound with. */
export interface Binding {
  readonly inputs: Inputs;
  /** The context of the layer's source. */
  readonly ctx: Context;
  readonly log: IssueLog;
  /** Where the candidates go. */
  readonly candidates: Candidate[];
}
