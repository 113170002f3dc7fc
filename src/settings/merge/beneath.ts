// A derived default is known only during validation, so its field is then merged again, over it.

import { getOwn, type Key } from "../../base/objects.js";
import type { OpenField, RawIssue } from "../../schema/core/run.js";
import { Candidate, DEFAULTS } from "../bind/candidate.js";
import type { LoadOptions } from "../plan/options.js";
import { groupOf, type Shape } from "../plan/shape.js";
import { emptyLog, type IssueLog } from "../read/log.js";
import { replacesLowerLayers } from "./keys.js";
import { mergingAt } from "./merge.js";
import type { Merged } from "./merged.js";

/** Whether a lower layer could add something to what the sources have set. */
function hasRoom(node: Merged, shape: Shape): boolean {
  const [top] = node.candidates;
  if (!top) return true;
  if (top.value === null || top.isResult || shape.structure === "leaf" || replacesLowerLayers(shape))
    return false;
  const { extra, indexes } = node.resolved();
  return (extra === "allow" && indexes !== undefined) || !node.isDecidedAbove(DEFAULTS);
}

const idOf = ({ code, path, message }: RawIssue): string => JSON.stringify([code, path, message]);

function remove<Item>(list: Item[], isVoid: (item: Item) => boolean): void {
  for (let index = list.findLastIndex(isVoid); index >= 0; index = list.findLastIndex(isVoid))
    list.splice(index, 1);
}

/** The second merges of one load. */
export class Underlay {
  private readonly root: Merged;
  private readonly options: LoadOptions;
  private readonly log: IssueLog;
  /** What the first merge reported for those fields, such as a gap in a list. The second says what still holds. */
  private readonly outdated = new Set<unknown>();

  constructor(root: Merged, options: LoadOptions, log: IssueLog) {
    this.root = root;
    this.options = options;
    this.log = log;
  }

  /** The field at a path, if `input` is what was merged for it and leaves room for a default. */
  open(path: readonly Key[], input: unknown): OpenField | undefined {
    const group = this.root.at(path.slice(0, -1))?.resolved();
    const index = group?.indexes?.get(path.at(-1) ?? "") ?? -1;
    const field = group?.offered && groupOf(group.shape).fields[index];
    if (!field || getOwn(group.input, field.key) !== input) return undefined;
    const node = group.parts?.[index];
    if (node ? !hasRoom(node, field.shape) : input === undefined) return undefined;
    const offered = group.offered?.[index] ?? [];
    const merge = (shape: Shape, lowest: Candidate[], log: IssueLog): Merged | undefined =>
      mergingAt(path, group.extra, this.options, log).here(shape, [...offered, ...lowest]);
    const replace = (part: Merged | undefined): void => {
      group.parts = group.parts?.with(index, part);
    };
    const reported = emptyLog();
    merge(field.shape, [], reported);
    this.outdate(reported);
    const isSet = node !== undefined && node.candidates.length > 0;
    const over = (derived: unknown): unknown => {
      if (derived !== undefined && !isSet) {
        replace(undefined);
        return derived;
      }
      const lowest = derived === undefined ? [] : [new Candidate(DEFAULTS, undefined, derived, "code")];
      // The field's own default applies only if the function gives none.
      const shape = derived === undefined ? field.shape : { ...field.shape, defaulted: undefined };
      const merged = merge(shape, lowest, this.log);
      replace(merged);
      return merged?.input;
    };
    return { isSet, over };
  }

  private outdate({ issues, warnings, unreadable }: IssueLog): void {
    const ids = new Set([...issues, ...warnings].map(idOf));
    if (ids.size === 0) return;
    for (const rawIssue of [...this.log.issues, ...this.log.warnings])
      if (ids.has(idOf(rawIssue))) this.outdated.add(rawIssue);
    const places = new Set(unreadable.map((path) => JSON.stringify(path)));
    remove(this.log.unreadable, (path) => places.has(JSON.stringify(path)));
  }

  /** Takes what is outdated out of the log. Not before validation is over, since the engine counts issues. */
  finish(): void {
    for (const list of [this.log.issues, this.log.warnings]) remove(list, (each) => this.outdated.has(each));
  }
}
