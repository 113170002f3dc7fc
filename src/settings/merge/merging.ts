import type { Key } from "../../base/objects.js";
import type { Problem } from "../../sources/source.js";
import type { Candidate } from "../bind/candidate.js";
import { reportUnknown, reportUnreadable, type Stray } from "../bind/issues.js";
import type { ExtraPolicy, LoadOptions } from "../plan/options.js";
import type { Shape } from "../plan/shape.js";
import { emptyLog, type IssueLog } from "../read/log.js";
import type { Merged } from "./merged.js";

/** Merges the candidates for one place, the winner first. Each structure has such a function. */
export type Merge = (merging: Merging, shape: Shape, candidates: readonly Candidate[]) => Merged | undefined;

/** The state of one merge, as it goes down the schema. */
export class Merging {
  readonly options: LoadOptions;
  readonly log: IssueLog;
  /** The current place. */
  readonly path: Key[];
  /** The policy for unknown keys there. */
  extra: ExtraPolicy;
  private readonly mergeAny: Merge;
  private readonly strays: [Stray, ExtraPolicy][] = [];

  constructor(
    mergeAny: Merge,
    options: LoadOptions,
    log: IssueLog,
    path: readonly Key[],
    extra: ExtraPolicy,
  ) {
    this.mergeAny = mergeAny;
    this.options = options;
    this.log = log;
    this.path = [...path];
    this.extra = extra;
  }

  /** Merges at the current place. Gives nothing if the engine is to use a default, or report the value missing. */
  here(shape: Shape, candidates: readonly Candidate[]): Merged | undefined {
    const { log } = this;
    const [issues, warnings, unreadable] = [log.issues.length, log.warnings.length, log.unreadable.length];
    const earlier = this.strays.length;
    const merged = this.mergeAny(this, shape, candidates);
    if (this.strays.length === earlier) return merged;
    // A stray name must not make anything present, or replace a lower layer, so the merge starts again without it.
    [log.issues.length, log.warnings.length, log.unreadable.length] = [issues, warnings, unreadable];
    const strays = this.strays.splice(earlier);
    for (const [stray, policy] of strays) reportUnknown(stray, policy, log);
    const ignored = new Set(strays.map(([{ candidate }]) => candidate.entryId()));
    return this.here(
      shape,
      candidates.filter((candidate) => !ignored.has(candidate.entryId())),
    );
  }

  /** Takes a name that has turned out to set nothing out of the merge, and has it reported as unknown. */
  setAside(stray: Stray): void {
    this.strays.push([stray, this.extra]);
  }

  /** Merges one key further down. */
  at(key: Key, shape: Shape, candidates: readonly Candidate[]): Merged | undefined {
    this.path.push(key);
    const merged = this.mergeAny(this, shape, candidates);
    this.path.pop();
    return merged;
  }

  /** A merge that stays at the current place and reports nothing, to work a part out again later. */
  quietly(): Merging {
    return new Merging(this.mergeAny, this.options, emptyLog(), this.path, this.extra);
  }

  /** Reports that a candidate for the current place cannot be read. */
  report(problem: Problem, candidate: Candidate): void {
    reportUnreadable(problem, candidate, this.path, this.log);
  }
}
