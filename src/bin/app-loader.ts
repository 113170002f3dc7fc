// Loads settings as the app would, but with the command's profile, and with the warnings kept for its report.
import type { Issue } from "../base/issue.js";
import { findSubject } from "../describe/subject.js";
import { BaseSettings } from "../settings/base-settings.js";
import type { Outcome } from "../settings/load.js";
import { finishAsync, type Loadable, START_LOAD } from "../settings/loader.js";
import type { LoadOptions } from "../settings/plan/options.js";

type Static = (this: Loadable, init?: unknown, options?: LoadOptions) => unknown;

/** Loads the app's settings for one command. */
export class AppLoader {
  /** Those of the latest load that the module made itself, for the report if that load throws. */
  warnings: Issue[] = [];
  private readonly profile: string | undefined;
  private readonly calls = new Map<Loadable, Parameters<Static>>();

  constructor(profile: string | undefined) {
    this.profile = profile;
  }

  /**
   * Takes part in the loads that the module makes while it is imported. They get the profile too, and
   * `loadOrExit` throws, so that the command reports a failure in the form that was asked for.
   */
  intercept(): void {
    const statics: Record<"load" | "safeLoad" | "loadAsync" | "loadOrExit", Static> = BaseSettings;
    const prepare = (loadable: Loadable, init: unknown, options: LoadOptions | undefined): LoadOptions => {
      if (!this.calls.has(loadable)) this.calls.set(loadable, [init, options]);
      const warnings: Issue[] = [];
      this.warnings = warnings;
      return { ...this.withProfile(loadable, options), onWarning: (warning) => warnings.push(warning) };
    };
    for (const name of ["load", "safeLoad", "loadAsync"] as const) {
      const original = statics[name];
      statics[name] = function (init, options) {
        return original.call(this, init, prepare(this, init, options));
      };
    }
    statics.loadOrExit = statics.load;
  }

  /** Loads the settings, with the arguments that the module itself has loaded them with, if it has. */
  load(loadable: Loadable): Promise<Outcome> {
    const [init, options] = this.calls.get(loadable) ?? [];
    return finishAsync(loadable[START_LOAD](init, this.withProfile(loadable, options)));
  }

  private withProfile(loadable: Loadable, given: LoadOptions = {}): LoadOptions {
    if (this.profile === undefined) return given;
    const own = findSubject(loadable)?.classes[0]?.options;
    const profile = given.profile ?? own?.profile;
    if (typeof profile !== "object") return { ...given, profile: this.profile };
    // The app gets this profile by a variable, which a field may read too.
    return { ...given, env: { ...(given.env ?? own?.env ?? process.env), [profile.from]: this.profile } };
  }
}
