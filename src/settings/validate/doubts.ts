// The one place where the winning values of all sources are looked at for what was probably not meant.

import { type Key, startsWithPath } from "../../base/objects.js";
import type { Candidate } from "../bind/candidate.js";
import type { CandidateIssue } from "../bind/issues.js";
import type { Merged } from "../merge/merged.js";
import type { Plan } from "../plan/plan.js";
import { groupOf, type Shape } from "../plan/shape.js";
import type { IssueLog } from "../read/log.js";
import { doubtAt } from "./doubt-rules.js";
import type { Doubt } from "./doubtful-text.js";

/** Whether a source only repeats the field's own default, as a generated `.env.example` does. */
function isDefaultText({ value }: Candidate, { defaulted }: Shape): boolean {
  const fallback = defaulted?.modifiers.default;
  return fallback?.isComputed === false && fallback.get() === value;
}

/** Warns of each field whose value is doubtful. Of one that has failed, the report gives the doubt as a hint. */
export function warnOfDoubts(root: Merged, plan: Plan, log: IssueLog): void {
  const path: Key[] = [];
  /** Says whether it found a doubt that counts for the field around the node. */
  const visit = (node: Merged, isInSecret: boolean): boolean => {
    const { shape, candidates, parts } = node.resolved();
    if (node.shape.isVerbatim || shape.isVerbatim) return false;
    const winner = parts ? candidates.find((each) => each.isAt(path.length)) : candidates[0];
    const isTaken = winner !== undefined && (winner === candidates[0] || winner.from === candidates[0]?.from);
    const doubt = isTaken ? doubtAt(node, winner, isInSecret, plan) : undefined;
    if (doubt && winner && !isDefaultText(winner, node.shape)) {
      if (!log.issues.some((issue) => startsWithPath(issue.path, path)))
        log.warnings.push(warningOf(doubt, path, winner));
      return true;
    }
    if (shape.structure === "group") warnOfBlanks(node.resolved(), path, log);
    let isFound = false;
    if (parts)
      node.forEachPart((part, key) => {
        if (isFound) return;
        path.push(key);
        isFound =
          visit(part, isInSecret || node.shape.isSecret || shape.isSecret) && shape.structure !== "group";
        path.pop();
      });
    return isFound;
  };
  visit(root, false);
}

/** Warns of each key that a file has left empty by accident, as YAML's `password: #abc` does, if its field does without. */
function warnOfBlanks(
  { shape, offered = [], parts = [] }: Merged,
  path: readonly Key[],
  log: IssueLog,
): void {
  offered.forEach((candidates, index) => {
    const blank = candidates?.[0];
    if (!blank || blank.value !== undefined || !("tree" in blank.from.layer)) return;
    const field = groupOf(shape).fields[index];
    const doubt = blank.from.layer.doubt?.(blank.treePath());
    const hasFailed = (place: readonly Key[]): boolean =>
      log.issues.some((issue) => startsWithPath(issue.path, place));
    if (
      doubt &&
      field?.shape.structure === "leaf" &&
      !field.shape.isVerbatim &&
      !parts[index] &&
      !hasFailed([...path, field.key])
    )
      log.warnings.push(warningOf(doubt, [...path, field.key], blank));
  });
}

function warningOf(doubt: Doubt, path: readonly Key[], winner: Candidate): CandidateIssue {
  const problem = { code: "suspicious_value", ...doubt };
  // As a problem of the candidate, it may name another line than the candidate's own.
  return {
    code: problem.code,
    path: [...path],
    message: doubt.message,
    hint: doubt.hint,
    candidate: winner.failing(problem),
  };
}
