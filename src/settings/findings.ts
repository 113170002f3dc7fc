import type { Key } from "../base/objects.js";
import { quote } from "../base/text.js";
import type { Draft } from "../schema/run.js";
import type { Problem } from "../sources/source.js";
import type { Claim } from "./claim.js";
import type { ExtraPolicy, LoadOptions } from "./options.js";

/** A draft that may know the claim it is about, from which it gets its origin if it is reported. */
export interface Finding extends Draft {
  claim?: Claim;
  /** The claim's key has a value in it, so only the name that ends the path may be shown. */
  holdsValue?: boolean | undefined;
}

/** Where binding and merging put what they find wrong, and the little they need to know of the load. */
export interface Findings {
  readonly options: LoadOptions;
  readonly baseDir: string;
  readonly issues: Finding[];
  readonly warnings: Finding[];
  /** The places whose value could not be read, where nothing is also to be reported as missing. */
  readonly unreadable: (readonly Key[])[];
}

/** A name or key that matches no field. */
export interface Stray extends Pick<Finding, "holdsValue"> {
  claim: Claim;
  path: readonly Key[];
  hint(): string | undefined;
}

/** The problem of one field set under two names. */
export function conflictOf(first: Key, second: Key): Problem {
  return {
    code: "conflict",
    message: `is set twice, as ${quote(String(first))} and as ${quote(String(second))}`,
    hint: "keep one of them",
  };
}

/** Reports that a claim's value cannot be used. */
export function reportUnreadable(
  { code, message, hint }: Problem,
  claim: Claim,
  path: readonly Key[],
  findings: Findings,
): void {
  findings.issues.push({ code, path: [...path], message, hint, claim });
  findings.unreadable.push([...path]);
}

/** Looking for the nearest name takes time, so a file full of unknown keys gets hints for the first only. */
const MAX_HINTS = 50;

/** Reports a stray name or key as the policy says. Its value is never looked at. */
export function reportUnknown(stray: Stray, policy: ExtraPolicy, findings: Findings): void {
  const { claim, path, hint, holdsValue } = stray;
  if (policy === "ignore" || policy === "allow") return;
  const isError = policy === "forbid";
  const drafts = isError ? findings.issues : findings.warnings;
  const fault = holdsValue ? "is run together with its value" : "is not a setting";
  drafts.push({
    code: isError ? "extra_forbidden" : "unknown_key",
    path: [...path],
    message: isError ? fault : `${fault}, and was ignored`,
    claim,
    holdsValue,
    hint: drafts.length < MAX_HINTS ? hint() : undefined,
  });
}
