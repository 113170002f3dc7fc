// Answers the engine's questions about where a value came from.

import { builtin, type Environment } from "../base/platform.js";
import type { Form, Host, Run } from "../schema/run.js";
import type { Schema } from "../schema/schema.js";
import { claimsForBranch, kindOf } from "./branch-claims.js";
import { type Claim, DEFAULTS } from "./claim.js";
import { environmentFor } from "./environment.js";
import { type Findings, reportUnknown } from "./findings.js";
import { Merger } from "./merge.js";
import { Merged } from "./merged.js";
import type { ExtraPolicy } from "./options.js";
import { type Shape, shapeOf } from "./shape.js";
import { strayKeyAt } from "./stray-keys.js";
import { wholeInput } from "./whole.js";

/** What `init` and the command line give is meant for these settings alone, so a stray key there is an error. */
function policyFor({ tier: { layer } }: Claim, extra: ExtraPolicy): ExtraPolicy {
  const isDeliberate = "entries" in layer || ("code" in layer && layer.code === "init");
  return isDeliberate && extra !== "allow" ? "forbid" : extra;
}

class MergedHost implements Host {
  private readonly root: Merged;
  private readonly findings: Findings;

  constructor(root: Merged, findings: Findings) {
    this.root = root;
    this.findings = findings;
  }

  form(run: Run): Form {
    const { node } = this.root.deepest(run.path);
    const [claim] = node.resolved().claims;
    // A default is the program's own, and is converted even in strict mode.
    return claim?.tier === DEFAULTS ? "text" : (claim?.form ?? "code");
  }

  directory(run: Run): string {
    const { node, depth } = this.root.deepest(run.path);
    const { parts, claims } = node.resolved();
    const isDefault = parts !== undefined && depth < run.path.length;
    const file = isDefault ? undefined : claims[0]?.tier.layer.file;
    return file === undefined ? this.findings.baseDir : builtin("path").dirname(file);
  }

  environmentFor(path: string): Environment | undefined {
    return environmentFor(path, this.findings.options);
  }

  keepsExtra(run: Run, key: string): boolean | undefined {
    const node = this.root.at(run.path);
    const claims = node?.resolved().unknown?.get(key);
    if (!node || !claims) return undefined;
    const { extra } = node.resolved();
    for (const claim of claims)
      reportUnknown(strayKeyAt(node, run.path, key, claim), policyFor(claim, extra), this.findings);
    return extra === "allow";
  }

  readAs(run: Run, branch: Schema, input: unknown): { input: unknown; choose(): void } | undefined {
    const union = this.unionWith(branch, run);
    const top = union?.claims[0];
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
    const claims = claimsForBranch(union.claims, shape, path.length);
    // The winner is of the other kind, which the engine then refuses.
    if (claims.length === 0) return new Merged(shape, union.claims, shape.structure === "list" ? {} : []);
    const { options, baseDir, issues, warnings } = this.findings;
    const findings = { options, baseDir, issues, warnings, unreadable: [] };
    return new Merger(findings, path, union.extra).merge(shape, claims);
  }
}

/** The host for one validation of merged layers. */
export function hostOf(root: Merged, findings: Findings): Host {
  return new MergedHost(root, findings);
}
