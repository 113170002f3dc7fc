// What loaded settings remember of their load, for `explain`, `watch` and `toArgs`.
import { isObject, trust } from "../../base/objects.js";
import { noteOn, notesOf } from "../../schema/core/notes.js";
import type { Candidate } from "../bind/candidate.js";
import type { Merged } from "../merge/merged.js";
import type { Context } from "../read/context.js";
import type { Inputs } from "../read/inputs.js";
import type { IssueLog } from "../read/log.js";
import type { RankedLayer } from "../read/read.js";

/** What each step of a load gave. Reports and explanations are worked out from it when they are asked for. */
export interface Provenance {
  readonly inputs: Inputs;
  /** One for each source that was read. */
  readonly contexts: readonly Context[];
  readonly layers: readonly RankedLayer[];
  readonly candidates: readonly Candidate[];
  readonly merged: Merged;
  readonly log: IssueLog;
}

/** Lets settings remember how they came about. */
export function keepProvenance(settings: object, provenance: Provenance): void {
  noteOn(settings).provenance = provenance;
}

/** How these settings came about, if a load gave them. */
export function provenanceOf(settings: unknown): Provenance | undefined {
  return trust(isObject(settings) ? notesOf(settings)?.provenance : undefined);
}
