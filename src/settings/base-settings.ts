import type { OptionRules } from "../base/check-options.js";
import { SCHEMA } from "../schema/core/field.js";
import type { Result } from "../schema/errors/errors.js";
import { BaseModel, CREATE, OPTIONS, RULES } from "../schema/model/model.js";
import { FROZEN_MODEL_RULES } from "../schema/types/object.js";
import { lazySettings } from "./lazy.js";
import { load, type PendingLoad } from "./load.js";
import {
  cache,
  cached,
  finishAsync,
  finishNow,
  loadOrExit,
  receiverOf,
  resultOf,
  START_LOAD,
  settingsOf,
} from "./loader.js";
import { LOAD_RULES, type LoadOptions } from "./plan/options.js";
import type { Target } from "./read/inputs.js";
import type { SettingsError } from "./report/errors.js";

/** The root of every `Settings` class. Users see it as `SettingsClass`. */
export class BaseSettings extends BaseModel {
  static override get name(): string {
    return "Settings";
  }

  static override readonly [RULES]: OptionRules = { ...FROZEN_MODEL_RULES, ...LOAD_RULES };

  static override [CREATE](init: unknown): object {
    return this.load(init);
  }

  static [START_LOAD](init: unknown, options: LoadOptions | undefined, cwd?: string): PendingLoad {
    return load(targetOf(this), init, options, cwd);
  }

  static load(init?: unknown, options?: LoadOptions): object {
    return settingsOf(finishNow(receiverOf(this, "load")[START_LOAD](init, options)), BaseSettings.load);
  }

  static safeLoad(init?: unknown, options?: LoadOptions): Result<object, SettingsError> {
    return resultOf(finishNow(receiverOf(this, "safeLoad")[START_LOAD](init, options)));
  }

  static async loadAsync(init?: unknown, options?: LoadOptions): Promise<object> {
    const outcome = await finishAsync(receiverOf(this, "loadAsync")[START_LOAD](init, options));
    return settingsOf(outcome, BaseSettings.loadAsync);
  }

  static loadOrExit(init?: unknown, options?: LoadOptions): object {
    receiverOf(this, "loadOrExit");
    return loadOrExit(() => this.load(init, options));
  }

  static get(): object {
    return cached(receiverOf(this, "get"), () => this.load());
  }

  static lazy(): object {
    receiverOf(this, "lazy");
    return lazySettings(
      () => this.get(),
      this.prototype,
      (key) => key in this.prototype || Object.hasOwn(this.fields, key),
    );
  }

  static reset(): void {
    cache().delete(receiverOf(this, "reset"));
  }
}

/** The schema and options of a `Settings` class. */
export function targetOf(settings: typeof BaseSettings): Target {
  return { schema: settings[SCHEMA], options: settings[OPTIONS], owners: [settings] };
}

/** Whether a value is a `Settings` class. */
export function isSettingsClass(value: unknown): value is typeof BaseSettings {
  return typeof value === "function" && START_LOAD in value;
}
