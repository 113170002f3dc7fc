// Answers the engine's questions about where a value came from.

import { builtin, type Environment } from "../../base/platform.js";
import type { Form, Origins, Run } from "../../schema/core/run.js";
import type { Schema } from "../../schema/core/schema.js";
import { type Candidate, DEFAULTS } from "../bind/candidate.js";
import { reportUnknown } from "../bind/issues.js";
import { Merger } from "../merge/merge.js";
import { Merged } from "../merge/merged.js";
import { candidatesForBranch, kindOf } from "../merge/union.js";
import { wholeInput } from "../merge/whole.js";
import type { ExtraPolicy } from "../plan/options.js";
import { type Shape, shapeOf } from "../plan/shape.js";
import type { Inputs } from "../read/inputs.js";
import type { IssueLog } from "../read/log.js";
import { strayKeyAt } from "./stray-keys.js";

/** What `init` and the command line give is meant for these settings alone, so a stray key there is an error. */
function policyFor({ from: { layer } }: Candidate, extra: ExtraPolicy): ExtraPolicy {
  const isDeliberate = "assignments" in layer || ("tree" in layer && layer.forbidsExtra);
  return isDeliberate && extra !== "allow" ? "forbid" : extra;
}

/** What one validation of merged layers is told about their origins. */
export class MergedOrigins implements Origins {
  readonly baseDir: string;
  readonly env: Environment;
  private readonly root: Merged;
  private readonly inputs: Inputs;
  private readonly log: IssueLog;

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

  keepsExtra(run: Run, key: string): boolean | undefined {
    const node = this.root.at(run.path);
    const candidates = node?.resolved().unknown?.get(key);
    if (!node || !candidates) return undefined;
    const { extra } = node.resolved();
    for (const candidate of candidates)
      reportUnknown(strayKeyAt(node, run.path, key, candidate), policyFor(candidate, extra), this.log);
    return extra === "allow";
  }

  readAs(run: Run, branch: Schema, input: unknown): { input: unknown; choose(): void } | undefined {
    const union = this.unionWith(branch, run);
    const top = union?.candidates[0];
    if (!union || !top || union.input !== input || input === undefined) return undefined;
    const shape = shapeOf(branch);
    const isScalar = shape.structure === "leaf";
    // A scalar branch reads what the union as a whole has read.
    const reading = isScalar ? undefined : this.mergeBranch(union, shape, run);
    const choose = (): void => {
      union.branch = reading;
    };
    choose();
    // JSON text is an exact match for a structure, and any other text for a scalar.
    const isText = top.form === "text" && typeof input === "string";
    if (isText && (kindOf(input) === "scalar") !== isScalar) run.conversions++;
    return { input: isScalar ? wholeInput(top.with(input), shape) : reading?.input, choose };
  }

  /** A union inside another, or inside a variant, lies at the same path. */
  private unionWith(branch: Schema, run: Run): Merged | undefined {
    for (let node = this.root.at(run.path); node; node = node.branch) {
      const { type } = node.shape;
      if (type.kind === "union" && type.branches.includes(branch)) return node;
    }
    return undefined;
  }

  private mergeBranch(union: Merged, shape: Shape, { path }: Run): Merged | undefined {
    const candidates = candidatesForBranch(union.candidates, shape, path.length);
    // The winner is of the other kind, which the engine then refuses.
    if (candidates.length === 0)
      return new Merged(shape, union.candidates, shape.structure === "list" ? {} : []);
    const log = { ...this.log, unreadable: [] };
    return new Merger(this.inputs.options, log, path, union.extra).merge(shape, candidates);
  }
}
