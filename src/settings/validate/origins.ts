// Answers the engine's questions about where a value came from.

import type { Key } from "../../base/objects.js";
import { builtin, type Environment } from "../../base/platform.js";
import type { Form, OpenField, Origins, Run } from "../../schema/core/run.js";
import type { Schema } from "../../schema/core/schema.js";
import { type Candidate, DEFAULTS } from "../bind/candidate.js";
import { reportUnknown } from "../bind/issues.js";
import { Underlay } from "../merge/beneath.js";
import { mergingAt } from "../merge/merge.js";
import type { Merged } from "../merge/merged.js";
import { kindOf, mergeBranch } from "../merge/union.js";
import { inputOf } from "../merge/winner.js";
import type { ExtraPolicy } from "../plan/options.js";
import { groupOf, isForeignCollection, shapeOf, slotsFor } from "../plan/shape.js";
import type { Inputs } from "../read/inputs.js";
import type { IssueLog } from "../read/log.js";
import { concealAt } from "./conceal.js";
import { strayKeyAt } from "./stray-keys.js";

/** What `init` and the command line give is meant for these settings alone, so a stray key there is an error. */
function policyFor({ from: { layer } }: Candidate, extra: ExtraPolicy): ExtraPolicy {
  const isDeliberate = "assignments" in layer || ("tree" in layer && layer.forbidsExtra);
  return isDeliberate && extra !== "allow" ? "forbid" : extra;
}

/** Only the library may refuse a key that it is given. Code often passes a wider object, and means it. */
function policyBesideLibrary({ form }: Candidate, extra: ExtraPolicy): ExtraPolicy {
  return form === "code" ? "ignore" : extra === "forbid" ? "warn" : extra;
}

/** What one validation of merged layers is told about their origins. */
export class MergedOrigins implements Origins {
  readonly baseDir: string;
  readonly env: Environment;
  private readonly root: Merged;
  private readonly inputs: Inputs;
  private readonly log: IssueLog;
  private underlay: Underlay | undefined;

  constructor(root: Merged, inputs: Inputs, log: IssueLog) {
    this.baseDir = inputs.baseDir;
    this.env = inputs.env;
    this.root = root;
    this.inputs = inputs;
    this.log = log;
  }

  form(run: Run): Form {
    const { node } = this.root.deepest(run.path);
    const [candidate] = node.resolved().candidates;
    // A default is the program's own, and is converted even in strict mode.
    return candidate?.from === DEFAULTS ? "text" : (candidate?.form ?? "code");
  }

  directory(run: Run): string {
    const { node, depth } = this.root.deepest(run.path);
    const { parts, candidates } = node.resolved();
    const isDefault = parts !== undefined && depth < run.path.length;
    const file = isDefault ? undefined : candidates[0]?.from.layer.file;
    return file === undefined ? this.baseDir : builtin("path").dirname(file);
  }

  conceal(path: readonly Key[], value: unknown): boolean {
    return concealAt(this.root, path, value);
  }

  keepsExtra(run: Run, key: string, isForLibrary: boolean = false): boolean | undefined {
    const node = this.root.at(run.path);
    const candidates = node?.resolved().unknown?.get(key);
    if (!node || !candidates) return undefined;
    const { extra } = node.resolved();
    const { omitted } = this.inputs.plan;
    if (omitted && run.path.length === 0 && slotsFor(groupOf(omitted.root.shape), key))
      return extra === "allow";
    const isKept = isForLibrary && candidates[0]?.parent !== undefined;
    for (const candidate of candidates) {
      const policy = isKept ? policyBesideLibrary(candidate, extra) : policyFor(candidate, extra);
      reportUnknown({ ...strayKeyAt(node, run.path, key, candidate), isKept }, policy, this.log);
    }
    return isKept || extra === "allow";
  }

  writtenText(run: Run): string | undefined {
    const { node, depth } = this.root.deepest(run.path);
    const [whole] = node.resolved().candidates;
    if (!whole || !("tree" in whole.from.layer) || !whole.from.layer.text) return undefined;
    return run.path
      .slice(depth)
      .reduce((holder, key) => holder.part(key, undefined), whole)
      .literal("text");
  }

  markAsJson(path: readonly Key[]): void {
    const winner = this.root.at(path)?.resolved().candidates[0];
    if (winner) winner.isJson = true;
  }

  openField(path: readonly Key[], input: unknown): OpenField | undefined {
    this.underlay ??= new Underlay(this.root, this.inputs.options, this.log);
    return this.underlay.open(path, input);
  }

  /** To be called once validation is over. */
  finish(): void {
    this.underlay?.finish();
  }

  identify(run: Run, branch: Schema, input: unknown): string | undefined {
    const union = this.unionWith(branch, run);
    // A part of a default could come from any group around it.
    if (
      !union ||
      union.input !== input ||
      union.candidates.some(({ from, parent }) => from === DEFAULTS && parent)
    )
      return undefined;
    return JSON.stringify([
      union.extra,
      union.candidates.map((each) => [each.from.order, each.name, each.treePath()]),
    ]);
  }

  readAs(run: Run, branch: Schema, input: unknown): { input: unknown; choose(): void } | undefined {
    const union = this.unionWith(branch, run);
    const top = union?.candidates[0];
    if (!union || !top || union.input !== input || input === undefined) return undefined;
    const shape = shapeOf(branch);
    const isScalar = shape.structure === "leaf" || (isForeignCollection(shape) && top.isAt(run.path.length));
    // A scalar branch reads what the union as a whole has read.
    const merging = mergingAt(run.path, union.extra, this.inputs.options, { ...this.log, unreadable: [] });
    const reading = isScalar ? undefined : mergeBranch(merging, union, shape);
    // Looked up again, since the engine may reuse this reading for another merge of the same candidates.
    const choose = (): void => {
      (this.unionWith(branch, run) ?? union).branch = reading;
    };
    choose();
    // JSON text is an exact match for a structure, and any other text for a scalar.
    const isText = top.form === "text" && typeof input === "string";
    if (isText && (kindOf(input) === "scalar") !== isScalar) run.conversions++;
    return { input: isScalar ? inputOf(top.with(input), shape) : reading?.input, choose };
  }

  /** A union inside another, or inside a variant, lies at the same path. */
  private unionWith(branch: Schema, run: Run): Merged | undefined {
    for (let node = this.root.at(run.path); node; node = node.branch) {
      const { type } = node.shape;
      if (type.kind === "union" && type.branches.includes(branch)) return node;
    }
    return undefined;
  }
}
