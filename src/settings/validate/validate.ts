// Step 4: runs the engine on the merged input, then marks what is secret in the result and freezes it.

import { isObject } from "../../base/objects.js";
import { Run } from "../../schema/core/run.js";
import { deepFreeze } from "../../schema/model/freeze.js";
import type { Merged } from "../merge/merged.js";
import type { Inputs } from "../read/inputs.js";
import type { IssueLog } from "../read/log.js";
import { conceal } from "./conceal.js";
import { warnOfDoubts } from "./doubts.js";
import { MergedOrigins } from "./origins.js";

/** What validation gives. Its issues and warnings go to the log. */
export interface Validation {
  /** Nothing if any step has found an issue. */
  settings: object | undefined;
  /** The secrets that the engine met, which messages must not show. */
  secrets: readonly unknown[];
}

/** Validates what has won the merge. */
export function validate(merged: Merged, inputs: Inputs, log: IssueLog): Validation {
  const run = new Run({ context: inputs.options.context }, log);
  run.isForSettings = true;
  const origins = new MergedOrigins(merged, inputs, log);
  run.origins = origins;
  const settings = inputs.plan.root.shape.schema.run(merged.input, run);
  origins.finish();
  warnOfDoubts(merged, inputs.plan, log);
  if (!isObject(settings) || log.issues.length > 0) return { settings: undefined, secrets: run.secrets };
  if (merged.isFromSecret()) conceal(merged, settings);
  deepFreeze(settings, run.borrowed);
  return { settings, secrets: run.secrets };
}
