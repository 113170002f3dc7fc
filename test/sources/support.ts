import { inspect } from "node:util";
import { explain, type Issue, jsonFile, Settings, type Source } from "basesettings";
import { dotenv } from "basesettings/dotenv";
import { tomlFile } from "basesettings/toml";
import { yamlFile } from "basesettings/yaml";
import { type Files, folderWith } from "../support/files.js";

export const SECRET = "hunter2-9f3a";

export const READERS = { env: dotenv, json: jsonFile, toml: tomlFile, yaml: yamlFile };
export type Format = keyof typeof READERS;
export const FORMATS = Object.keys(READERS) as Format[];

type Fields = Parameters<typeof Settings>[0];
export type Options = NonNullable<Parameters<typeof Settings>[1]> & { files?: Files };

/** Loads from a fresh folder and an empty environment. `printed` is every printed form of the outcome. */
export function load(fields: Fields, sources: Source[], { files, ...options }: Options = {}) {
  const warnings: Issue[] = [];
  const result = Settings(fields, {
    env: {},
    onWarning: (issue) => warnings.push(issue),
    ...options,
    baseDir: options.baseDir ?? folderWith(files),
    sources,
  }).safeLoad();
  return {
    // biome-ignore lint/suspicious/noExplicitAny: the fields differ from test to test
    value: (result.ok ? { ...result.value } : undefined) as any,
    issues: result.ok ? [] : result.error.issues,
    message: result.ok ? "" : result.error.message,
    warnings,
    get explanation() {
      if (!result.ok) throw result.error;
      return explain(result.value);
    },
    get printed() {
      return inspect(
        [warnings, result.ok ? [result.value, explain(result.value)] : [result.error, result.error.issues]],
        {
          depth: null,
          showHidden: true,
        },
      );
    },
  };
}

/** Loads one file, `config.FORMAT`. */
export function loadFile(
  format: Format,
  content: string | Uint8Array,
  fields: Fields,
  options: Options = {},
) {
  const name = `config.${format}`;
  return load(fields, [READERS[format](name)], { ...options, files: { [name]: content } });
}

/** The line that each value came from, by its dotted path. */
export function linesOf({ explanation }: ReturnType<typeof load>) {
  return Object.fromEntries(
    explanation.entries.map(({ path, origin }) => [[path].flat().join("."), origin?.line]),
  );
}
