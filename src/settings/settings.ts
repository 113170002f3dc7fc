import { checkOptions } from "../base/check-options.js";
import { DefinitionError } from "../base/definition-error.js";
import type { ModelOptions } from "../schema/core/definition.js";
import { schemasOf } from "../schema/core/field.js";
import type { FieldRules, Fields } from "../schema/core/infer.js";
import type { StandardSchema } from "../schema/core/standard.js";
import { isStandardSchema } from "../schema/core/standard.js";
import { OPTIONS, RULES, subclass } from "../schema/model/model.js";
import type { Extras, InstanceOf } from "../schema/model/model-class.js";
import { foreignClass, withSecrets } from "../schema/types/foreign/class.js";
import type { ForeignFields, OutputOf, PathsOf } from "../schema/types/foreign/infer.js";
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
  options?: SettingsOptions<InstanceOf<F>> & { extra?: Extra; secrets?: never } & FieldRules<
      F,
      InstanceOf<F>
    >,
): SettingsClass<F, Extras<Extra>>;
/**
 * Makes a class from an object schema of Zod, Valibot or ArkType, or from fields that are such schemas.
 * That library validates. `secrets` names the paths whose values become `Secret`s.
 *
 * @example
 * class AppSettings extends Settings(schema, { envPrefix: "APP_", secrets: ["db.password"] }) {}
 */
export function Settings<
  S extends StandardSchema<object> | Fields,
  const Secrets extends PathsOf<OutputOf<S>> = never,
  Extra extends ExtraPolicy | undefined = undefined,
>(
  schema: S,
  options?: SettingsOptions<InstanceOf<ForeignFields<S, NoInfer<Secrets>>>> & {
    extra?: Extra;
    secrets?: readonly Secrets[];
  } & (S extends StandardSchema
      ? unknown
      : FieldRules<ForeignFields<S, NoInfer<Secrets>>, InstanceOf<ForeignFields<S, NoInfer<Secrets>>>>),
): SettingsClass<ForeignFields<S, Secrets>, Extras<Extra>>;
export function Settings(declared: object, given?: object): unknown {
  checkOptions("Settings", given, { ...BaseSettings[RULES], secrets: "object" });
  const { secrets = [], ...options }: ModelOptions<unknown> & { secrets?: unknown } = given ?? {};
  if (!Array.isArray(secrets) || !secrets.every((path) => typeof path === "string"))
    throw new DefinitionError(
      "invalid_option",
      'Settings: "secrets" must be a list of paths, as in ["db.password"]',
    );
  if (!isStandardSchema(declared) || declared["~standard"].vendor === "basesettings")
    return BaseSettings.extend(
      secrets.length > 0 ? withSecrets(declared, secrets) : schemasOf(declared),
      options,
    );
  if (options.defaults || options.requiredWhen)
    throw new DefinitionError(
      "invalid_option",
      `Settings: with another library's schema, write "defaults" and "requiredWhen" as its own rules`,
    );
  const [fields, own] = foreignClass(declared, secrets);
  const base = BaseSettings.extend({}, options);
  return subclass(base, fields, { ...own, ...base[OPTIONS], extra: options.extra ?? own.extra });
}

/** A loader that picks one of several `Settings` classes by the literal field named `tag`. */
Settings.oneOf = oneOf;
