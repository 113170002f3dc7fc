// One load, from start to end: read, bind, merge, validate, freeze.
import { checkOptions } from "../base/check-options.js";
import { isThenable, type Key, trust } from "../base/objects.js";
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
import type { Collected } from "./collected.js";
import { Context } from "./context.js";
import { collect, inputOf } from "./direct.js";
import { tableOf } from "./direct-table.js";
import type { SettingsError } from "./errors.js";
import { type Layering, startLayering } from "./layering.js";
import type { Merged } from "./merged.js";
import { checkSources, LOAD_RULES, type LoadOptions, overlay } from "./options.js";
import { environmentIn, sourcesIn } from "./overrides.js";
import { type Plan, planOf } from "./plan.js";
import { readProfile } from "./profile.js";
import { currentScope } from "./scope.js";
import { refuseAsync, reportThrown } from "./source-errors.js";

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
  private readonly direct: Collected;
  private layered: Layering | undefined;
  /** Set once the signal has ended a read, after which no source is read. */
  isAborted = false;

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
    this.direct = { table: tableOf(trust(target.schema.type), options), values: [], ranks: [], taken: [] };
    // A mistake in the class's names is thrown before any source is read.
    if (!this.direct.table.layout) this.layering();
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
    this.layered ??= startLayering(this, this.direct);
    return this.layered;
  }

  /** The context for the next source to be read. */
  begin(source: Source): Context {
    const ctx = new Context(source, this);
    this.contexts.push(ctx);
    return ctx;
  }

  /** Takes what a source has read. */
  accept(layers: Layer | readonly Layer[] | undefined, ctx: Context): void {
    if (Array.isArray(layers)) for (let at = 0; at < layers.length; at++) this.add(layers[at], ctx);
    else if (layers !== undefined && layers !== null) this.add(trust(layers), ctx);
  }

  private add(layer: Layer, ctx: Context): void {
    const tier = { order: this.tiers.length, source: ctx.source, layer };
    ctx.hasLayers = true;
    if (this.layered || !collect(this.direct, tier)) this.layering().add(tier);
    this.tiers.push(tier);
  }

  /** Reads one source, which must be synchronous. */
  read(source: Source): void {
    if (source.read.constructor.name === "AsyncFunction") refuseAsync(source);
    const ctx = this.begin(source);
    try {
      const layers = source.read(ctx);
      if (isThenable(layers)) refuseAsync(source, layers);
      this.accept(trust(layers), ctx);
    } catch (error) {
      reportThrown(error, source, this);
    }
  }

  /** Merges and validates what has been read, and hands out the warnings. */
  finish(): Result<object, SettingsError> {
    const { run, direct } = this;
    run.findHost = () => this.layering().host;
    const input = this.layered ? this.root.input : inputOf(trust(direct.table.layout), direct.values);
    const value = this.target.schema.run(input, run);
    const needsOrigins =
      this.layered ||
      value === FAILED ||
      this.issues.length + this.warnings.length > 0 ||
      run.hasReshapedSecret;
    const error = needsOrigins && this.layering().conclude(value, run);
    if (error) return { ok: false, error };
    const settings = trust<object>(value);
    deepFreeze(settings, run.borrowed);
    noteOn(settings).provenance = this;
    return { ok: true, value: settings };
  }
}
