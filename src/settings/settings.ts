import { trust } from "../base/objects.js";
import type { FieldRules, Fields } from "../schema/core/infer.js";
import type { Extras, InstanceOf } from "../schema/model/model-class.js";
import { BaseSettings } from "./base-settings.js";
import { oneOf } from "./one-of.js";
import type { ExtraPolicy, SettingsOptions } from "./plan/options.js";
import type { SettingsClass } from "./settings-class.js";

/**
 * Makes a class that loads its fields from the environment and other sources. The result is
 * validated and deeply frozen. Extend the class with getters and methods.
 *
 * @example
 * class AppSettings extends Settings({ port: t.port().default(8080) }, { envPrefix: "APP_" }) {}
 * const settings = AppSettings.load();
 */
export function Settings<F extends Fields, Extra extends ExtraPolicy | undefined = undefined>(
  fields: F,
  options?: SettingsOptions<InstanceOf<F>> & { extra?: Extra } & FieldRules<F, InstanceOf<F>>,
): SettingsClass<F, Extras<Extra>> {
  return trust(BaseSettings.extend(fields, trust(options)));
}

/** A loader that picks one of several `Settings` classes by the literal field named `tag`. */
Settings.oneOf = oneOf;
