import type { Key } from "../base/objects.js";
import type { Draft } from "../schema/run.js";
import type { Problem } from "../sources/source.js";
import { type Claim, originOf } from "./claim.js";
import type { ExtraPolicy, LoadOptions } from "./options.js";

/** Where binding and merging put what they find wrong, and the little they need to know of the load. */
export interface Findings {
  readonly options: LoadOptions;
  readonly baseDir: string;
  readonly issues: Draft[];
  readonly warnings: Draft[];
  /** The places whose value could not be read, where nothing is also to be reported as missing. */
  readonly unreadable: (readonly Key[])[];
}

/** Reports that a claim's value cannot be used. */
export function reportUnreadable(
  problem: Problem,
  claim: Claim,
  path: readonly Key[],
  findings: Findings,
): void {
  const { code, message, hint } = problem;
  findings.issues.push({ code, path: [...path], message, hint, origin: originOf(claim, findings.baseDir) });
  findings.unreadable.push([...path]);
}

/** Looking for the nearest name takes time, so a file full of unknown keys gets hints for the first only. */
const MAX_HINTS = 50;

/** Reports a name or key that matches no field, as the policy says. Its value is never looked at. */
export function reportUnknown(
  claim: Claim,
  path: readonly Key[],
  policy: ExtraPolicy,
  suggest: () => string | undefined,
  findings: Findings,
): void {
  if (policy === "ignore" || policy === "allow") return;
  const drafts = policy === "forbid" ? findings.issues : findings.warnings;
  const near = drafts.length < MAX_HINTS ? suggest() : undefined;
  drafts.push({
    code: policy === "forbid" ? "extra_forbidden" : "unknown_key",
    path: [...path],
    message: policy === "forbid" ? "is not a setting" : "is not a setting, and was ignored",
    origin: originOf(claim, findings.baseDir),
    hint: near && `did you mean ${near}?`,
  });
}
