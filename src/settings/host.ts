// Answers the engine's questions about where a value came from.
import { nearest } from "../base/nearest.js";
import { copyData } from "../base/objects.js";
import { builtin } from "../base/platform.js";
import { toSnake } from "../base/words.js";
import type { Form, Host, Run } from "../schema/run.js";
import type { Schema } from "../schema/schema.js";
import { DEFAULTS } from "./claim.js";
import { type Findings, reportUnknown } from "./findings.js";
import { Merger } from "./merge.js";
import type { Merged } from "./merged.js";
import { groupOf, shapeOf } from "./shape.js";

/** The host for one validation of merged layers. */
export class MergedHost implements Host {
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
    const file = parts && depth < run.path.length ? undefined : claims[0]?.tier.layer.file;
    return file === undefined ? this.findings.baseDir : builtin("path").dirname(file);
  }

  keepsExtra(run: Run, key: string): boolean | undefined {
    const node = this.nodeAt(run)?.resolved();
    const claims = node?.unknown?.get(key);
    if (!node || !claims) return undefined;
    const suggest = (): string | undefined => {
      const near = nearest(
        key,
        groupOf(node.shape).fields.flatMap(({ names }) => names),
      );
      return near && key.includes("_") ? toSnake(near) : near;
    };
    for (const claim of claims) {
      const isInit = "code" in claim.tier.layer && claim.tier.layer.code === "init";
      const policy = isInit && node.extra !== "allow" ? "forbid" : node.extra;
      reportUnknown(claim, [...run.path, key], policy, suggest, this.findings);
    }
    return node.extra === "allow";
  }

  readAs(run: Run, branch: Schema, input: unknown): { input: unknown; choose(): void } | undefined {
    // A union inside another, or inside a variant, lies at the same path.
    let node = this.nodeAt(run);
    while (node && !(node.shape.type.kind === "union" && node.shape.type.branches.includes(branch)))
      node = node.branch;
    if (!node || node.input !== input || input === undefined) return undefined;
    const union = node;
    const shape = shapeOf(branch);
    const [top] = union.claims;
    const isScalar = shape.structure === "leaf";
    const claims = union.claims.filter(
      (claim) => claim === top || claim.route.length > run.path.length || mayBeStructure(claim.value),
    );
    const { options, baseDir, issues, warnings } = this.findings;
    const merger = new Merger({ options, baseDir, issues, warnings, unreadable: [] }, run.path, union.extra);
    // A scalar branch reads what the union as a whole has read.
    const reading = isScalar ? undefined : merger.merge(shape, claims);
    const choose = (): void => {
      union.branch = reading;
    };
    choose();
    // JSON text is an exact match for a structure, and any other text for a scalar.
    if (top?.form === "text" && typeof input === "string" && mayBeStructure(input) === isScalar)
      run.conversions++;
    return { input: isScalar ? copyData(input) : reading?.input, choose };
  }

  private nodeAt(run: Run): Merged | undefined {
    const { node, depth } = this.root.deepest(run.path);
    return depth === run.path.length ? node : undefined;
  }
}

function mayBeStructure(value: unknown): boolean {
  return typeof value === "string" ? /^\s*[{[]/.test(value) : typeof value === "object";
}
