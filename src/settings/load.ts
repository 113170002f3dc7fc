// One load, from start to end: read, bind, merge, validate, freeze.
import { checkOptions } from "../base/definition-error.js";
import { isObject, isThenable, type Key, listOf, trust } from "../base/objects.js";
import { resolvePath } from "../base/paths.js";
import { type Environment, processEnvironment, workingDirectory } from "../base/platform.js";
import type { Result } from "../schema/errors.js";
import { deepFreeze } from "../schema/freeze.js";
import { noteOn } from "../schema/notes.js";
import { type Draft, FAILED, Run } from "../schema/run.js";
import type { Schema } from "../schema/schema.js";
import { env } from "../sources/env.js";
import { INIT } from "../sources/init.js";
import type { Layer, Source } from "../sources/source.js";
import type { Tier } from "./claim.js";
import { Context } from "./context.js";
import { DirectInput } from "./direct.js";
import type { SettingsError } from "./errors.js";
import { type Layering, startLayering } from "./layering.js";
import type { Merged } from "./merged.js";
import { checkSources, LOAD_RULES, type LoadOptions, overlay } from "./options.js";
import { environmentIn, sourcesIn } from "./overrides.js";
import { type Plan, planOf } from "./plan.js";
import { readProfile } from "./profile.js";
import { currentScope } from "./scope.js";
import { asyncSourceError, notALayerError, reportThrown, untilAborted } from "./source-errors.js";

/** What to load: a class's schema, with its options. */
export interface Target {
  schema: Schema;
  options: LoadOptions;
  /** The class and the loader, whose overrides in tests apply. */
  owners: readonly object[];
}

const DEFAULT_SOURCES: readonly Source[] = [INIT, env()];

function listedSources({ sources }: LoadOptions): readonly Source[] {
  if (!sources) return DEFAULT_SOURCES;
  checkSources(sources);
  return sources.includes(INIT) ? sources : [INIT, ...sources];
}

/** The state of one load. Loaded settings keep it, for `explain` and `watch`. */
export class Load {
  readonly target: Target;
  readonly options: LoadOptions;
  readonly init: unknown;
  readonly env: Environment;
  readonly sources: readonly Source[];
  readonly profile: string | undefined;
  readonly baseDir: string;
  readonly contexts: Context[] = [];
  readonly tiers: Tier[] = [];
  readonly issues: Draft[];
  readonly warnings: Draft[];
  readonly unreadable: (readonly Key[])[] = [];
  private readonly run: Run;
  /** The short cut takes the layers until one is too much for it, and the binder from then on. */
  private readonly direct: DirectInput | undefined;
  private layered: Layering | undefined;
  /** Set once the signal has ended a read, after which no source is read. */
  private isAborted = false;

  constructor(target: Target, init: unknown, given: LoadOptions | undefined) {
    checkOptions("load", given, LOAD_RULES);
    const options = given ? overlay(target.options, given) : target.options;
    const scope = currentScope();
    const environment = options.env ?? processEnvironment();
    this.target = target;
    this.options = options;
    this.init = init;
    this.env = scope ? environmentIn(scope, environment) : environment;
    this.baseDir = options.baseDir === undefined ? workingDirectory() : resolvePath(options.baseDir);
    this.run = new Run({ context: options.context });
    this.issues = this.run.issues;
    this.warnings = this.run.warnings;
    this.profile = options.profile === undefined ? undefined : readProfile(options.profile, this.env, this);
    this.sources = scope ? sourcesIn(scope, listedSources(options), target.owners) : listedSources(options);
    this.direct = DirectInput.for(trust(target.schema.type), options);
    // A mistake in the class's names is thrown before any source is read.
    if (!this.direct) this.layering();
  }

  /** The names of the settings. */
  get plan(): Plan {
    return planOf(this.target.schema, this.options);
  }

  /** The merged layers. Ask only once every source has been read. */
  get root(): Merged {
    return this.layering().root;
  }

  /** The layers as the binder sees them. */
  layering(): Layering {
    this.layered ??= startLayering(this, this.direct?.taken ?? []);
    return this.layered;
  }

  private begin(source: Source): Context {
    const ctx = new Context(source, this);
    this.contexts.push(ctx);
    return ctx;
  }

  private accept(layers: Layer | readonly Layer[] | undefined, ctx: Context): void {
    for (const layer of listOf(layers ?? [])) {
      if (!isObject(layer) || !("tree" in layer || "entries" in layer || isObject(layer.variables)))
        throw notALayerError(ctx.source);
      const tier = { order: this.tiers.length, source: ctx.source, layer };
      ctx.hasLayers = true;
      this.tiers.push(tier);
      if (this.layered || !this.direct?.take(tier)) this.layering().add(tier);
    }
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
      reportThrown(error, source, this);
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
      reportThrown(error, source, this);
    }
  }

  /** Merges and validates what has been read, and hands out the warnings. */
  finish(): Result<object, SettingsError> {
    const { run } = this;
    run.findHost = () => this.layering().host;
    const value = this.target.schema.run(this.layered ? this.root.input : this.direct?.input(), run);
    if (this.warnings.length > 0) this.layering().warn(run.secrets);
    if (value === FAILED || this.issues.length > 0)
      return { ok: false, error: this.layering().error(run.secrets) };
    const settings = trust<object>(value);
    if (this.layered || run.hasReshapedSecret) this.layering().conceal(settings, run.hasReshapedSecret);
    deepFreeze(settings, run.borrowed);
    noteOn(settings).provenance = this;
    return { ok: true, value: settings };
  }
}
