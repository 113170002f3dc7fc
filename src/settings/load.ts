// One load, from start to end: read, bind, merge, validate, freeze.
import { checkOptions, DefinitionError } from "../base/definition-error.js";
import { getOwn, isObject, isThenable, type Key, listOf, trust } from "../base/objects.js";
import {
  type Environment,
  errorCode,
  processEnvironment,
  resolvePath,
  workingDirectory,
} from "../base/platform.js";
import { type Result, showWarning } from "../schema/errors.js";
import { deepFreeze } from "../schema/freeze.js";
import { titleOf } from "../schema/inspect.js";
import { buildIssues } from "../schema/issues.js";
import { noteOn } from "../schema/notes.js";
import { type Draft, FAILED, Run } from "../schema/run.js";
import type { Schema } from "../schema/schema.js";
import { env } from "../sources/env.js";
import type { Layer, Source } from "../sources/source.js";
import { INIT } from "../sources/values.js";
import { bind } from "./bind.js";
import type { Claim, Tier } from "./claim.js";
import { conceal } from "./conceal.js";
import { Context, type Reading } from "./context.js";
import { EarlyExit, SettingsError } from "./errors.js";
import { MergedHost } from "./host.js";
import { Merger } from "./merge.js";
import type { Merged } from "./merged.js";
import { checkSources, LOAD_RULES, type LoadOptions, overlay } from "./options.js";
import { type Plan, planOf } from "./plan.js";
import { closingLine, completeDrafts, locateDrafts } from "./report.js";
import { currentScope, type Scope } from "./scope.js";
import { secretValues } from "./secret-values.js";

/** What to load: a class's schema, with its options. */
export interface Target {
  schema: Schema;
  options: LoadOptions;
  /** The class and the loader, whose overrides in tests apply. */
  owners: readonly object[];
}

const DEFAULT_SOURCES: readonly Source[] = [INIT, env()];

function sourcesFor(
  { sources }: LoadOptions,
  { owners }: Target,
  scope: Scope | undefined,
): readonly Source[] {
  if (sources) checkSources(sources);
  const listed = !sources ? DEFAULT_SOURCES : sources.includes(INIT) ? sources : [INIT, ...sources];
  if (!scope) return listed;
  const overrides = scope.values
    .filter(({ target }) => owners.includes(target))
    .map(
      ({ tree }): Source => ({
        name: "withSettings",
        reads: "process",
        read: () => ({ tree, code: "init" }),
      }),
    );
  const kept = scope.isIsolated ? listed.filter(({ reads }) => reads === "process") : listed;
  // What the call itself passes is still more specific than what the test has set around it.
  return kept[0] === INIT ? [INIT, ...overrides, ...kept.slice(1)] : [...overrides, ...kept];
}

function asyncSourceError({ name }: Source): DefinitionError {
  return new DefinitionError(
    "async_source",
    `The source "${name}" is asynchronous. Use loadAsync() in place of load().`,
  );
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

  constructor(target: Target, init: unknown, given: LoadOptions | undefined) {
    checkOptions("load", given, LOAD_RULES);
    const options = overlay(target.options, given);
    const scope = currentScope();
    const environment = options.env ?? (scope?.isIsolated ? {} : processEnvironment());
    this.target = target;
    this.options = options;
    this.plan = planOf(target.schema, options);
    this.init = init;
    this.env = scope ? { ...environment, ...scope.env } : environment;
    this.baseDir = options.baseDir === undefined ? workingDirectory() : resolvePath(options.baseDir);
    this.run = new Run({ context: options.context });
    this.issues = this.run.issues;
    this.warnings = this.run.warnings;
    this.profile = options.profile === undefined ? undefined : this.readProfile(options.profile);
    this.sources = sourcesFor(options, target, scope);
  }

  /** A profile goes into paths, so it must be a plain name. */
  private readProfile(profile: NonNullable<LoadOptions["profile"]>): string | undefined {
    if (typeof profile === "object") checkOptions("profile", profile, { from: "string", default: "string" });
    const variable = typeof profile === "object" ? String(getOwn(this.env, profile.from) ?? "").trim() : "";
    const name = typeof profile === "object" ? variable || profile.default : profile;
    if (!name || (/^\w[\w.-]*$/.test(name) && !name.includes(".."))) return name || undefined;
    const origin =
      typeof profile === "object" && variable
        ? { source: "env", name: profile.from }
        : { source: "the profile option" };
    const message = "a profile must be a plain name: letters, digits, dots, hyphens and underscores";
    this.issues.push({ code: "value_error", path: [], message, input: name, showsInput: true, origin });
    this.unreadable.push([]);
    return undefined;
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
    const ctx = this.begin(source);
    const { signal } = this.options;
    let stop = (): void => {};
    try {
      const layers = source.read(ctx);
      if (!isThenable(layers)) return this.accept(layers, ctx);
      const aborted = new Promise<never>((_, reject) => {
        // A turn later, so that a source that heeds the signal can say more itself.
        stop = () => setTimeout(reject, 0, new Error("the load was aborted"));
      });
      if (signal?.aborted) stop();
      signal?.addEventListener("abort", stop);
      this.accept(await Promise.race([trust<PromiseLike<Layer>>(layers), aborted]), ctx);
    } catch (error) {
      this.refuse(error, ctx);
    } finally {
      signal?.removeEventListener("abort", stop);
    }
  }

  /** Merges and validates what has been read, and hands out the warnings. */
  finish(): Result<object, SettingsError> {
    const { run, plan, baseDir } = this;
    const root = trust<Merged>(new Merger(this).merge(plan.root.shape, this.claims));
    this.root = root;
    run.host = new MergedHost(root, this);
    const value = this.target.schema.run(root.input, run);
    const hasFailed = value === FAILED || this.issues.length > 0;
    if (hasFailed || this.warnings.length > 0) run.secrets.push(secretValues(root, this.claims));
    if (this.warnings.length > 0) {
      locateDrafts(this.warnings, root, baseDir);
      for (const warning of buildIssues(this.warnings, run.secrets))
        (this.options.onWarning ?? showWarning)(warning);
    }
    if (hasFailed) {
      const issues = buildIssues(completeDrafts(root, this), run.secrets);
      return {
        ok: false,
        error: new SettingsError(
          issues,
          titleOf(this.target.schema) ?? "the settings",
          closingLine(this.contexts, baseDir),
        ),
      };
    }
    const settings = trust<object>(value);
    if (run.hasReshapedSecret || this.claims.some((claim) => claim.isSecret)) conceal(root, settings);
    deepFreeze(settings);
    const notes = noteOn(settings);
    notes.isDeeplyFrozen = true;
    notes.provenance = this;
    return { ok: true, value: settings };
  }
}
