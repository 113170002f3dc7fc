import type { OptionRules } from "../base/check-options.js";
import { CREATE, OPTIONS, RULES } from "../schema/class-keys.js";
import type { Result } from "../schema/errors.js";
import { SCHEMA } from "../schema/field.js";
import { BaseModel } from "../schema/model.js";
import { FROZEN_MODEL_RULES } from "../schema/types/object.js";
import type { SettingsError } from "./errors.js";
import { Load, type Target } from "./load.js";
import { cache, cached, LOAD_NOW, loadOrExit, STEPS, settingsOf } from "./loader.js";
import { LOAD_RULES, type LoadOptions } from "./options.js";
import { runStepsAsync, type Steps, stepsOf } from "./steps.js";

/** The root of every `Settings` class. Users see it as `SettingsClass`. */
export class BaseSettings extends BaseModel {
  static override get name(): string {
    return "Settings";
  }

  static override readonly [RULES]: OptionRules = { ...FROZEN_MODEL_RULES, ...LOAD_RULES };

  static override [CREATE](init: unknown): object {
    return this.load(init);
  }

  static [STEPS](init: unknown, options: LoadOptions | undefined): Steps {
    return stepsOf(new Load(targetOf(this), init, options));
  }

  static [LOAD_NOW](init: unknown, options: LoadOptions | undefined): Result<object, SettingsError> {
    const load = new Load(targetOf(this), init, options);
    load.sources.forEach(load.read, load);
    return load.finish();
  }

  static load(init?: unknown, options?: LoadOptions): object {
    return settingsOf(this[LOAD_NOW](init, options), BaseSettings.load);
  }

  static safeLoad(init?: unknown, options?: LoadOptions): Result<object, SettingsError> {
    return this[LOAD_NOW](init, options);
  }

  static async loadAsync(init?: unknown, options?: LoadOptions): Promise<object> {
    return settingsOf((await runStepsAsync(this[STEPS](init, options))).result, BaseSettings.loadAsync);
  }

  static loadOrExit(init?: unknown, options?: LoadOptions): object {
    return loadOrExit(() => this.load(init, options));
  }

  static get(): object {
    return cached(this, () => this.load());
  }

  static reset(): void {
    cache().delete(this);
  }
}

/** The schema and options of a `Settings` class. */
export function targetOf(settings: typeof BaseSettings): Target {
  return { schema: settings[SCHEMA], options: settings[OPTIONS], owners: [settings] };
}

/** Whether a value is a `Settings` class. */
export function isSettingsClass(value: unknown): value is typeof BaseSettings {
  return typeof value === "function" && STEPS in value;
}
