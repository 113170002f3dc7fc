// What both plugins do: load one group of a class, and make sure that it is fit for the browser.
import { checkOptions } from "../base/check-options.js";
import { DefinitionError } from "../base/definition-error.js";
import type { Issue } from "../base/issue.js";
import { type Dictionary, getOwn, isObject, type Key } from "../base/objects.js";
import { builtin } from "../base/platform.js";
import { SCHEMA } from "../schema/core/field.js";
import { holdsSecret, titleOf } from "../schema/core/inspect.js";
import type { Schema } from "../schema/core/schema.js";
import { refuseOmitted } from "../schema/model/field-solver.js";
import { OPTIONS, picked, subclass } from "../schema/model/model.js";
import { type FoundSecret, isConcealed, secretsIn } from "../schema/secrecy/secrets-in.js";
import { maskPath } from "../secrets/mask-messages.js";
import { type BaseSettings, isSettingsClass, targetOf } from "../settings/base-settings.js";
import type { Outcome } from "../settings/load.js";
import { finishAsync, type Loadable, receiverOf, resultOf, START_LOAD } from "../settings/loader.js";
import { LOAD_RULES, type LoadOptions, overlay } from "../settings/plan/options.js";
import { planOf } from "../settings/plan/plan.js";
import { readAsync } from "../settings/read/read.js";
import { SettingsError } from "../settings/report/errors.js";
import type { Exposable } from "./json-types.js";
import { plainData } from "./public-json.js";

/** The options of `vitePlugin` and `nextPlugin`: those of a load, and the group to expose. */
export interface PluginOptions<Values, Name extends keyof Values> extends LoadOptions {
  /** The field whose values go to the browser. It must be a group, with no secret in it. */
  expose: Exposable<Values, Name>;
}

/** What came of one load of the group: its JSON or the report, and the files that it depends on. */
export type Exposure = { files: ReadonlySet<string> } & (
  | { json: string; error?: undefined }
  | { json?: undefined; error: SettingsError }
);

/** Loads the group. `cwd` stands for the working directory. */
export type LoadExposure = (cwd?: string) => Promise<Exposure>;

const REASONS: Record<FoundSecret["kind"], string> = {
  secret: "it is a secret, or holds one",
  concealed: "it comes from a secret source, or is made from a secret",
  credential: "its text holds a password, a token or a key",
};

function secretIssue(path: Key[], kind: FoundSecret["kind"]): Issue {
  const hint = "anyone can read what the browser gets: keep secrets in fields outside the group";
  return {
    code: "not_exposable",
    path: maskPath(path),
    message: `cannot be exposed: ${REASONS[kind]}`,
    hint,
  };
}

/** The fields that are declared secret, whether or not they are set. */
function declaredSecrets(schema: Schema, path: Key[]): Issue[] {
  const { type } = schema;
  if (!holdsSecret(schema)) return [];
  if (type.kind !== "object") return [secretIssue(path, "secret")];
  return Object.entries(type.fields).flatMap(([name, field]) => declaredSecrets(field, [...path, name]));
}

function secretsAt(name: string, value: unknown): Issue[] {
  return secretsIn(value).map(({ path, kind }) => secretIssue([name, ...path], kind));
}

function jsonOf(settings: object, name: string, issues: Issue[]): string {
  const group = getOwn(settings, name) ?? null;
  issues.push(...(isConcealed(settings, name) ? [secretIssue([name], "concealed")] : secretsAt(name, group)));
  if (issues.length > 0) return "";
  const data = plainData(group, [name], issues);
  // A getter may have put a URL with a password together.
  issues.push(...secretsAt(name, data));
  if (issues.length === 0 && !isObject(data))
    issues.push({ code: "not_exposable", path: [name], message: "cannot be exposed: it is not a group" });
  return JSON.stringify(data);
}

/** What one plugin has been asked for, and the files that its load has looked at so far. */
interface GroupRequest {
  settings: typeof BaseSettings;
  options: LoadOptions;
  cwd: string | undefined;
  files: Set<string>;
}

/** The class with only some fields, or with all if a transform of its whole schema makes their values. */
function narrowed(settings: typeof BaseSettings, names: readonly string[]): Loadable {
  if (settings[OPTIONS].foreign?.isReshaped) return settings;
  const [parent, fields, options] = picked(settings, names);
  const viewData = (data: Dictionary): Dictionary =>
    new Proxy(data, {
      get: (_, key) =>
        typeof key === "string" && getOwn(options.omitted, key) ? refuseOmitted(key) : Reflect.get(data, key),
    });
  return receiverOf(
    subclass(parent, fields, { ...options, viewData, title: titleOf(settings[SCHEMA]) }),
    "pick",
  );
}

/** Loads the named fields, and any others that their derived defaults, conditions and validators turn out to read. */
async function loadFields(request: GroupRequest, names: readonly string[]): Promise<Outcome> {
  const { settings, options, cwd, files } = request;
  try {
    return await finishAsync(narrowed(settings, names)[START_LOAD](undefined, options, cwd), async (ctx) => {
      ctx.observer = {
        readFile: (path, read) => files.add(path) && read(),
        willRead: (path) => files.add(path),
      };
      const layers = await readAsync(ctx);
      for (const { location } of ctx.attempts) if (builtin("path").isAbsolute(location)) files.add(location);
      return layers;
    });
  } catch (error) {
    const needed = getOwn(error, "omittedField");
    if (typeof needed !== "string" || names.includes(needed) || !Object.hasOwn(settings.fields, needed))
      throw error;
    return loadFields(request, [...names, needed]);
  }
}

async function loadGroup(request: GroupRequest, name: string): Promise<Exposure> {
  const { settings, options, files } = request;
  const title = titleOf(settings[SCHEMA]);
  // Throws if a field of the group shares its variable with one outside it, which may be a secret.
  planOf(settings[SCHEMA], overlay(targetOf(settings).options, options));
  const issues = declaredSecrets(settings.pick(name)[SCHEMA], []);
  if (issues.length > 0) return { files, error: new SettingsError(issues, title) };
  const { value, error } = resultOf(await loadFields(request, [name]));
  if (error) return { files, error };
  const json = jsonOf(value, name, issues);
  return issues.length > 0 ? { files, error: new SettingsError(issues, title) } : { files, json };
}

/** Checks the arguments of the plugin `owner`, and gives the function that loads its group. */
export function exposing(
  owner: string,
  settings: unknown,
  options: LoadOptions & { expose: unknown },
): LoadExposure {
  if (!isSettingsClass(settings))
    throw new DefinitionError("not_a_schema", `${owner}: expected a Settings class`);
  checkOptions(owner, options, { ...LOAD_RULES, expose: "string" });
  const { expose, ...given } = { ...options };
  if (typeof expose !== "string" || !Object.hasOwn(settings.fields, expose)) {
    const names = Object.keys(settings.fields).join(", ");
    throw new DefinitionError("unknown_field", `${owner}: "expose" must name one of the fields: ${names}`);
  }
  return (cwd) => loadGroup({ settings, options: given, cwd, files: new Set() }, expose);
}
