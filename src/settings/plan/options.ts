import type { OptionRules } from "../../base/check-options.js";
import { DefinitionError } from "../../base/definition-error.js";
import type { Issue } from "../../base/issue.js";
import { isObject } from "../../base/objects.js";
import type { ModelOptions } from "../../schema/core/definition.js";
import type { Source } from "../../sources/source.js";

/** What to do with a name or key that matches no field. */
export type ExtraPolicy = "warn" | "forbid" | "ignore" | "allow";

/** How settings are loaded. Each can be set on the class or for one load, which wins. */
export interface LoadOptions {
  /** Where values come from; earlier wins. `[env()]` by default. `init()` comes first unless it is listed. */
  sources?: readonly Source[] | undefined;
  /** What the names of variables start with. `"APP"` and `"APP_"` mean the same. */
  envPrefix?: string | undefined;
  /** What separates a group from its field in a variable's name. `"__"` by default. */
  nestedDelimiter?: string | undefined;
  /** Takes only the upper-case spelling of a variable. */
  caseSensitive?: boolean | undefined;
  /** Makes empty text mean "not set" for strings and lists too. */
  ignoreEmpty?: boolean | undefined;
  /** What to do with a name or key that matches no field. `"warn"` by default. Groups inherit it. */
  extra?: ExtraPolicy | undefined;
  /** Replaces `process.env`, wholly and for every source. Any object of variables will do, such as a Worker's `env`. */
  env?: object | undefined;
  /** The path or `file:` URL of the folder that relative paths start from. The working directory by default. */
  baseDir?: string | URL | undefined;
  /** Fills `{profile}` in paths: a name, or the variable that holds one. With none, such a path is skipped. */
  profile?: string | { from: string; default?: string | undefined } | undefined;
  /** Gets each warning. `process.emitWarning` does by default. */
  onWarning?: ((warning: Issue) => void) | undefined;
  /** Makes every warning an error with the same code. */
  failOnWarning?: boolean | undefined;
  /** Which fields may be read from the file that `NAME_FILE` names. `"secrets"` by default. */
  fileVariables?: "secrets" | "all" | undefined;
  /** Aborts asynchronous sources. */
  signal?: AbortSignal | undefined;
  /** Passed to validators as `ctx.context`. */
  context?: unknown;
}

/** The options of a `Settings` class: those of a load, and those of a model. */
export interface SettingsOptions<Value = never>
  extends LoadOptions,
    Omit<ModelOptions<Value>, "extra" | "mutable" | "omitted" | "viewData" | "foreign"> {}

/** What separates a group from its field unless `nestedDelimiter` says otherwise. */
export const DEFAULT_DELIMITER: string = "__";

/** The options of a load. */
export const LOAD_RULES: OptionRules = {
  sources: "object",
  envPrefix: "string",
  nestedDelimiter: "string",
  caseSensitive: "boolean",
  ignoreEmpty: "boolean",
  extra: ["warn", "forbid", "ignore", "allow"],
  env: "object",
  baseDir: "string|object",
  profile: "string|object",
  onWarning: "function",
  failOnWarning: "boolean",
  fileVariables: ["secrets", "all"],
  signal: "object",
  context: "any",
};

/** The options of one load laid over those of its class. `undefined` overrides nothing. */
export function overlay(base: LoadOptions, given: LoadOptions | undefined): LoadOptions {
  if (given === undefined) return base;
  return {
    sources: given.sources ?? base.sources,
    envPrefix: given.envPrefix ?? base.envPrefix,
    nestedDelimiter: given.nestedDelimiter ?? base.nestedDelimiter,
    caseSensitive: given.caseSensitive ?? base.caseSensitive,
    ignoreEmpty: given.ignoreEmpty ?? base.ignoreEmpty,
    extra: given.extra ?? base.extra,
    env: given.env ?? base.env,
    baseDir: given.baseDir ?? base.baseDir,
    profile: given.profile ?? base.profile,
    onWarning: given.onWarning ?? base.onWarning,
    failOnWarning: given.failOnWarning ?? base.failOnWarning,
    fileVariables: given.fileVariables ?? base.fileVariables,
    signal: given.signal ?? base.signal,
    context: given.context ?? base.context,
  };
}

/** Throws unless the value is a list of sources. */
export function checkSources(sources: unknown): void {
  const isSource = (source: unknown): boolean =>
    isObject(source) && typeof source.name === "string" && typeof source.read === "function";
  if (Array.isArray(sources) && sources.every(isSource)) return;
  throw new DefinitionError(
    "invalid_option",
    '"sources" must be a list of sources. Call each one, as in [env(), dotenv()].',
  );
}

/** A prefix with the underscore that ends it. */
export function normalizePrefix(prefix: string = ""): string {
  if (prefix === "" || prefix.endsWith("_")) return prefix;
  return /[a-z\d]$/i.test(prefix) ? `${prefix}_` : prefix;
}
