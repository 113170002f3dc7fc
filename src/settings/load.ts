// One load, from start to end: read, bind, merge, validate, freeze.
import { checkOptions, DefinitionError } from "../base/definition-error.js";
import { isObject, isThenable, type Key, listOf, trust } from "../base/objects.js";
import { type Environment, errorCode, resolvePath, workingDirectory } from "../base/platform.js";
import { type Result, showWarning } from "../schema/errors.js";
import { deepFreeze } from "../schema/freeze.js";
import { titleOf } from "../schema/inspect.js";
import { buildIssues } from "../schema/issues.js";
import { noteOn } from "../schema/notes.js";
import { type Draft, FAILED, Run } from "../schema/run.js";
import type { Schema } from "../schema/schema.js";
import type { Layer, Source } from "../sources/source.js";
import { bind } from "./bind.js";
import type { Claim, Tier } from "./claim.js";
import { conceal } from "./conceal.js";
import { Context, type Reading } from "./context.js";
import { EarlyExit, SettingsError } from "./errors.js";
import { MergedHost } from "./host.js";
import { environmentFor, sourcesFor } from "./load-inputs.js";
import { Merger } from "./merge.js";
import type { Merged } from "./merged.js";
import { LOAD_RULES, type LoadOptions, overlay } from "./options.js";
import { type Plan, planOf } from "./plan.js";
import { readProfile } from "./profile.js";
import { closingLine, completeDrafts, completeWarnings } from "./report.js";
import { currentScope } from "./scope.js";
import { secretValues } from "./secret-values.js";

/** What to load: a class's schema, with its options. */
export interface Target {
  schema: Schema;
  options: LoadOptions;
  /** The class and the loader, whose overrides in tests apply. */
  owners: readonly object[];
}

function asyncSourceError({ name }: Source): DefinitionError {
  return new DefinitionError(
    "async_source",
    `The source "${name}" is asynchronous. Use loadAsync() in place of load().`,
  );
}

/** What a source promises, unless the signal aborts first. */
function untilAborted<T>(promise: PromiseLike<T>, signal: AbortSignal | undefined): Promise<T> {
  return new Promise<T>((resolve, reject) => {
    // A turn later, so that a source that heeds the signal can say more itself.
    const stop = (): unknown => setTimeout(reject, 0, new Error("the load was aborted"));
    if (signal?.aborted) stop();
    signal?.addEventListener("abort", stop);
    Promise.resolve(promise)
      .finally(() => signal?.removeEventListener("abort", stop))
      .then((value) => signal?.aborted || resolve(value), reject);
  });
}

/** The state of one load. Loaded settings keep it, for `explain` and `watch`. */
export class Load implements Reading {
  readonly target: Target;
  readonly options: LoadOptions;
  readonly plan: Plan;
  readonly init: unknown;
  readonly env: Environment;
  readonly sources: readonly Source[];
  readonly profile: string | undefined;
  readonly contexts: Context[] = [];
  readonly tiers: Tier[] = [];
  readonly claims: Claim[] = [];
  readonly issues: Draft[];
  readonly warnings: Draft[];
  readonly unreadable: (readonly Key[])[] = [];
  readonly baseDir: string;
  /** The merged layers, once `finish` has run. */
  root: Merged | undefined = undefined;
  private readonly run: Run;
  /** Set once the signal has ended a read, after which no source is read. */
  private isAborted = false;

  constructor(target: Target, init: unknown, given: LoadOptions | undefined) {
    checkOptions("load", given, LOAD_RULES);
    const options = overlay(target.options, given);
    const scope = currentScope();
    this.target = target;
    this.options = options;
    this.plan = planOf(target.schema, options);
    this.init = init;
    this.env = environmentFor(options, scope);
    this.baseDir = options.baseDir === undefined ? workingDirectory() : resolvePath(options.baseDir);
    this.run = new Run({ context: options.context });
    this.issues = this.run.issues;
    this.warnings = this.run.warnings;
    this.profile = options.profile === undefined ? undefined : readProfile(options.profile, this.env, this);
    this.sources = sourcesFor(options, target.owners, scope);
  }

  noteFile(path: string, found: boolean): void {
    this.contexts.at(-1)?.tried(path, found);
  }

  private begin(source: Source): Context {
    const ctx = new Context(source, this);
    this.contexts.push(ctx);
    return ctx;
  }

  private accept(layers: Layer | readonly Layer[] | undefined, ctx: Context): void {
    for (const layer of listOf(layers ?? [])) {
      if (!isObject(layer) || !("tree" in layer || "entries" in layer || isObject(layer.variables))) {
        throw new DefinitionError(
          "invalid_option",
          `The source "${ctx.source.name}" must return { variables }, { tree } or a list of them.`,
        );
      }
      const tier = { order: this.tiers.length, source: ctx.source, layer };
      ctx.hasLayers = true;
      this.tiers.push(tier);
      bind(tier, this);
    }
  }

  /** Reports what a source threw. It is never chained, and a parser's message is dropped, as it may quote a value. */
  private refuse(error: unknown, ctx: Context): void {
    if (error instanceof DefinitionError || error instanceof EarlyExit) throw error;
    const text = isObject(error) ? String(error.message || errorCode(error) || error.name) : String(error);
    const reason = isObject(error) && error.name === "SyntaxError" ? "it could not parse what it read" : text;
    ctx.fail({ code: "source_failed", message: `${ctx.source.name} failed: ${reason}` });
  }

  /** Reads one source, which must be synchronous. */
  read(source: Source): void {
    if (source.read.constructor.name === "AsyncFunction") throw asyncSourceError(source);
    const ctx = this.begin(source);
    try {
      const layers = source.read(ctx);
      if (!isThenable(layers)) this.accept(layers, ctx);
      else {
        layers.then(undefined, () => {});
        throw asyncSourceError(source);
      }
    } catch (error) {
      this.refuse(error, ctx);
    }
  }

  /** Reads one source, and stops waiting for it when the load's signal aborts. */
  async readAsync(source: Source): Promise<void> {
    if (this.isAborted) return;
    const ctx = this.begin(source);
    const { signal } = this.options;
    try {
      const layers = source.read(ctx);
      this.accept(
        isThenable(layers) ? await untilAborted(trust<PromiseLike<Layer>>(layers), signal) : layers,
        ctx,
      );
    } catch (error) {
      this.isAborted = signal?.aborted === true;
      this.refuse(error, ctx);
    }
  }

  /** Merges and validates what has been read, and hands out the warnings. */
  finish(): Result<object, SettingsError> {
    const { run } = this;
    const root = trust<Merged>(new Merger(this).merge(this.plan.root.shape, this.claims));
    this.root = root;
    run.host = new MergedHost(root, this);
    const value = this.target.schema.run(root.input, run);
    const hasFailed = value === FAILED || this.issues.length > 0;
    if (hasFailed || this.warnings.length > 0) run.secrets.push(secretValues(root, this.claims));
    if (this.warnings.length > 0) this.warn(root);
    return hasFailed
      ? { ok: false, error: this.errorOf(root) }
      : { ok: true, value: this.seal(trust(value), root) };
  }

  private warn(root: Merged): void {
    const { onWarning = showWarning } = this.options;
    for (const warning of buildIssues(completeWarnings(root, this), this.run.secrets)) onWarning(warning);
  }

  private errorOf(root: Merged): SettingsError {
    const issues = buildIssues(completeDrafts(root, this), this.run.secrets);
    const subject = titleOf(this.target.schema) ?? "the settings";
    return new SettingsError(issues, subject, closingLine(this.contexts, this.baseDir));
  }

  /** Masks and freezes valid settings, and leaves this load on them. */
  private seal(settings: object, root: Merged): object {
    if (this.run.hasReshapedSecret || this.claims.some((claim) => claim.isSecret)) conceal(root, settings);
    deepFreeze(settings);
    const notes = noteOn(settings);
    notes.isDeeplyFrozen = true;
    notes.provenance = this;
    return settings;
  }
}
