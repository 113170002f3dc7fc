// A load's layers, bound and merged: what the engine is given, and where each value came from.
import { type Dictionary, isObject, type Key, trust } from "../base/objects.js";
import { titleOf } from "../schema/inspect.js";
import { buildIssues } from "../schema/issues.js";
import { showWarning } from "../schema/render.js";
import { type Draft, FAILED, type Host, type Run } from "../schema/run.js";
import type { Layer } from "../sources/source.js";
import { bind } from "./bind.js";
import type { Binding } from "./bind-variables.js";
import type { Claim, Tier } from "./claim.js";
import type { Collected } from "./collected.js";
import { conceal } from "./conceal.js";
import { SettingsError } from "./errors.js";
import { hostOf } from "./host.js";
import type { Load } from "./load.js";
import { Merger } from "./merge.js";
import type { Merged } from "./merged.js";
import type { LoadOptions } from "./options.js";
import type { Plan } from "./plan.js";
import { closingLine, completeDrafts, completeWarnings } from "./report.js";
import { secretValues } from "./secret-values.js";
import { notALayerError } from "./source-errors.js";

/** The claims of one load, and what comes of them. */
export class Layering implements Binding {
  readonly claims: Claim[] = [];
  /** The files that `_FILE` variables name, and that could not be read. */
  readonly unreadFiles: string[] = [];
  readonly plan: Plan;
  readonly options: LoadOptions;
  readonly baseDir: string;
  readonly issues: Draft[];
  readonly warnings: Draft[];
  readonly unreadable: (readonly Key[])[];
  private readonly load: Load;
  private merged: Merged | undefined;

  constructor(load: Load) {
    this.load = load;
    this.plan = load.plan;
    this.options = load.options;
    this.baseDir = load.baseDir;
    this.issues = load.issues;
    this.warnings = load.warnings;
    this.unreadable = load.unreadable;
  }

  /** Binds the next layer. */
  add(tier: Tier): void {
    const { layer, source } = tier;
    if (!isObject(layer) || !("tree" in layer || "entries" in layer || isObject(layer.variables)))
      throw notALayerError(source);
    bind(tier, this);
  }

  noteFile(path: string, outcome: "read" | "unread" | "missing"): void {
    this.load.contexts.at(-1)?.tried(path, outcome !== "missing");
    if (outcome === "unread") this.unreadFiles.push(path);
  }

  /** What the layers so far have set. Their problems are left for `root` to report. */
  mergeSoFar(): Merged | undefined {
    const { options, baseDir } = this;
    return new Merger({ options, baseDir, issues: [], warnings: [], unreadable: [] }).merge(
      this.plan.root.shape,
      this.claims,
    );
  }

  /** All the layers, merged. Ask only once every source has been read. */
  get root(): Merged {
    this.merged ??= trust<Merged>(new Merger(this).merge(this.plan.root.shape, this.claims));
    return this.merged;
  }

  /** Answers the engine's questions about origins. */
  get host(): Host {
    return hostOf(this.root, this);
  }

  /** Hands out the warnings, and gives the error if the load has one. */
  conclude(value: unknown, run: Run): SettingsError | undefined {
    if (this.warnings.length > 0) this.warn(run.secrets);
    if (value === FAILED || this.issues.length > 0) return this.error(run.secrets);
    this.conceal(trust(value), run.hasReshapedSecret);
    return undefined;
  }

  /** `met` holds the secrets that validation met. */
  private warn(met: readonly unknown[]): void {
    const { onWarning = showWarning } = this.load.options;
    for (const warning of this.issuesOf(completeWarnings(this.root, this.load), met)) onWarning(warning);
  }

  private error(met: readonly unknown[]): SettingsError {
    const { load } = this;
    const issues = this.issuesOf(completeDrafts(this.root, load), met);
    return new SettingsError(issues, titleOf(load.target.schema) ?? "the settings", closingLine(load));
  }

  /** Marks the values in valid settings that are secret without being a `Secret`. */
  private conceal(settings: object, hasReshapedSecret: boolean): void {
    // A piece of split text can be secret although the variable that it came from is not.
    const hasSecrets = this.claims.some((claim) => claim.isSecret) || this.root.isFromSecret();
    if (hasReshapedSecret || hasSecrets) conceal(this.root, settings);
  }

  private issuesOf(drafts: readonly Draft[], met: readonly unknown[]): ReturnType<typeof buildIssues> {
    return buildIssues(drafts, [met, secretValues(this.root, this.claims)]);
  }
}

/** A layer as it was when the short cut took it. */
function restored(layer: Layer, kept: Collected["taken"][number]): Layer {
  if (!Array.isArray(kept)) return { ...layer, tree: kept };
  const variables: Dictionary = Object.create(null);
  for (let at = 0; at < kept.length; at += 2) variables[String(kept[at])] = kept[at + 1];
  return { ...layer, variables };
}

/** Starts binding a load, with the layers that the short cut has taken. */
export function startLayering(load: Load, { taken }: Collected): Layering {
  const layering = new Layering(load);
  for (const [index, kept] of taken.entries()) {
    const tier = trust<Tier>(load.tiers[index]);
    layering.add({ ...tier, layer: restored(trust(tier.layer), kept) });
  }
  return layering;
}
