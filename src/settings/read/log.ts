import type { Key } from "../../base/objects.js";
import type { RawIssue } from "../../schema/core/run.js";

/** Where each step of a load puts what it finds wrong. Nothing in it is masked until the report is made. */
export interface IssueLog {
  readonly issues: RawIssue[];
  readonly warnings: RawIssue[];
  /** The places whose value could not be read, where nothing is also to be reported as missing. */
  readonly unreadable: (readonly Key[])[];
}

/** A log with nothing in it. */
export function emptyLog(): IssueLog {
  return { issues: [], warnings: [], unreadable: [] };
}
