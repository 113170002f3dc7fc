// What one load reads from, once its class, its call and the overrides of a test have all had their say.

import { checkOptions } from "../../base/check-options.js";
import { trust } from "../../base/objects.js";
import { resolvePath } from "../../base/paths.js";
import {
  type Environment,
  isBrowserPage,
  processEnvironment,
  workingDirectory,
} from "../../base/platform.js";
import type { Schema } from "../../schema/core/schema.js";
import { INIT } from "../../sources/code.js";
import { env } from "../../sources/env.js";
import type { Source } from "../../sources/source.js";
import { checkSources, LOAD_RULES, type LoadOptions, overlay } from "../plan/options.js";
import { type Plan, planOf } from "../plan/plan.js";
import type { IssueLog } from "./log.js";
import { readProfile } from "./profile.js";
import { currentScope, environmentIn, sourcesIn } from "./scope.js";

/** What to load: a class's schema, with its options. */
export interface Target {
  schema: Schema;
  options: LoadOptions;
  /** The class and the loader, whose overrides in tests apply. */
  owners: readonly object[];
  /** A source below all that the options list. */
  lastSource?: Source;
  /** The classes of a `oneOf`, whose secrets are secret whichever of them is loaded. */
  variants?: readonly Target[];
}

/** What is settled before any source is read. */
export interface Inputs {
  readonly owners: Target["owners"];
  readonly plan: Plan;
  /** The plans of `Target.variants`. */
  variantPlans(): readonly Plan[];
  readonly options: LoadOptions;
  readonly init: unknown;
  readonly env: Environment;
  readonly baseDir: string;
  readonly profile: string | undefined;
  /** In order of precedence. */
  readonly sources: readonly Source[];
}

/** The sources that the options list, with the `init` values first unless they are among them. */
export function listedSources({ sources = [env()] }: LoadOptions): readonly Source[] {
  checkSources(sources);
  return sources.includes(INIT) ? sources : [INIT, ...sources];
}

/** A page has no environment, so each field would silently get its default in place of the server's value. */
function refuseBrowser(sources: readonly Source[], log: IssueLog): void {
  if (!sources.some((source) => source === env() || source.reads === "files")) return;
  log.issues.push({
    code: "source_failed",
    path: [],
    message: "these settings are server-side, and cannot be loaded in a browser",
    origin: { source: "env" },
    hint: 'expose a group of them with "basesettings/vite" or "basesettings/next", and read it with publicSettings()',
  });
  log.unreadable.push([]);
}

/** Settles the inputs of a load. Throws for a mistake in the options or in the names of the fields. */
export function inputsOf(
  target: Target,
  init: unknown,
  given: LoadOptions | undefined,
  cwd: string | undefined,
  log: IssueLog,
): Inputs {
  checkOptions("load", given, LOAD_RULES);
  const options = overlay(target.options, given);
  const scope = currentScope();
  const env = environmentIn(scope, trust(options.env ?? processEnvironment()));
  const sources = sourcesIn(scope, listedSources(options), target.owners);
  if (options.env === undefined && init === undefined && isBrowserPage()) refuseBrowser(sources, log);
  return {
    owners: target.owners,
    options,
    init,
    env,
    baseDir: options.baseDir === undefined ? (cwd ?? workingDirectory()) : resolvePath(options.baseDir, cwd),
    profile: options.profile === undefined ? undefined : readProfile(options.profile, env, log),
    sources: target.lastSource ? [...sources, target.lastSource] : sources,
    plan: planOf(target.schema, options),
    variantPlans: () =>
      target.variants?.map((variant) => planOf(variant.schema, overlay(variant.options, given))) ?? [],
  };
}
