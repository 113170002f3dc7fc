import { inspect } from "node:util";
import {
  dump,
  env,
  explain,
  type Field,
  type Issue,
  jsonFile,
  Settings,
  type SettingsOptions,
  secretsDir,
} from "basesettings";
import { dotenv } from "basesettings/dotenv";
import { tomlFile } from "basesettings/toml";
import { yamlFile } from "basesettings/yaml";
import { folderWith } from "../support/files.js";

export const APP = { envPrefix: "APP_" };
export const MASK = "**********";
export const PASSWORD = "hunter2-9f3a";

export interface Given extends SettingsOptions<never> {
  init?: object;
  /** Each is read after the environment, in this order, by the source that its name suggests. Objects are written as JSON. */
  files?: Record<string, string | object>;
}

const READERS = { env: dotenv, json: jsonFile, toml: tomlFile, yaml: yamlFile };

function sourcesFor(names: string[]) {
  const paths = new Set(names.map((name) => (name.startsWith("secrets/") ? "secrets" : name)));
  return [...paths].flatMap((path) =>
    path === "secrets" ? secretsDir(path) : (READERS[path.split(".").at(-1) as "env"]?.(path) ?? []),
  );
}

export const show = (value: unknown) =>
  inspect(value, { depth: null, showHidden: true, maxStringLength: null });

/** Loads fields from variables and real files, and gives every view of the outcome. */
export function load(
  fields: Record<string, Field>,
  variables: Record<string, string> = {},
  { init, files = {}, ...options }: Given = {},
) {
  const texts = Object.entries(files).map(([name, content]) => [
    name,
    typeof content === "string" ? content : JSON.stringify(content),
  ]);
  const baseDir = texts.length > 0 ? folderWith(Object.fromEntries(texts)) : import.meta.dirname;
  const warnings: Issue[] = [];
  const sources = [env(), ...sourcesFor(Object.keys(files))];
  class Loaded extends Settings(fields, { sources, ...options } as object) {}
  const onWarning = (warning: Issue) => warnings.push(warning);
  const { value, error } = Loaded.safeLoad(init as never, { env: variables, baseDir, onWarning });
  return {
    baseDir,
    warnings,
    issues: error?.issues ?? [],
    report: error?.message ?? "",
    // biome-ignore lint/suspicious/noExplicitAny: each test has fields of its own
    get settings(): any {
      if (error) throw error;
      return value;
    },
    /** The settings as plain data, with secrets revealed. */
    get value() {
      return dump(this.settings as object, { revealSecrets: true });
    },
    /** Each issue, then each warning, as `code path`. */
    get problems() {
      return [...this.issues, ...warnings].map(({ code, path }) => `${code} ${path.join(".")}`.trim());
    },
    /** All that the library can be made to print. */
    get printed() {
      if (error) return [show(warnings), show(error), show(error.issues), JSON.stringify(error)].join("\n");
      const parts = [value, ...Object.values(value).filter((part) => typeof part === "object")];
      const views = parts.flatMap((part) => [show(part), JSON.stringify(part), show(dump(part))]);
      return [show(warnings), ...views, show(explain(value)), String(explain(value))].join("\n");
    },
  };
}
