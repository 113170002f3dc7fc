// Reads the files that `init` is given, in a real load, so that they mean to it what they will mean to the class.
import { extname } from "node:path";
import type { Issue } from "../../base/issue.js";
import { isThenable, listOf } from "../../base/objects.js";
import { Settings } from "../../settings/settings.js";
import { jsonFile } from "../../sources/config/json.js";
import { tomlFile } from "../../sources/config/toml.js";
import { yamlFile } from "../../sources/config/yaml.js";
import { dotenv } from "../../sources/dotenv/dotenv.js";
import { readTextFiles } from "../../sources/files/locate.js";
import type { Layer, Source, SourceContext } from "../../sources/source.js";

/** The name of the function that makes a file's source. */
export type Reader = "dotenv" | "jsonFile" | "tomlFile" | "yamlFile";

/** A file, as its source has read it. */
export interface InputFile {
  /** As it was given. */
  path: string;
  reader: Reader;
  /** It shows what a file should hold, as `.env.example` does, and is not itself read by the app. */
  isExample: boolean;
  text: string;
  layer: Layer;
}

const SOURCES: Readonly<Record<Reader, (path: string) => Source>> = { dotenv, jsonFile, tomlFile, yamlFile };
const READERS: Readonly<Record<string, Reader>> = {
  ".json": "jsonFile",
  ".toml": "tomlFile",
  ".yaml": "yamlFile",
  ".yml": "yamlFile",
};
const EXAMPLE_MARK =
  /[._-](?:example|sample|template|dist)(?=(?:\.\w+)?$)|(?<=^|[\\/])(?:example|sample)(?=\.env$)/i;

/** The file that an example stands for: `.env` for `.env.example`. Any other path stays as it is. */
export function realPathFor(path: string): string {
  return path
    .replace(EXAMPLE_MARK, "")
    .replace(/(?<=^|[\\/])env$/, (name) => (path.endsWith(name) ? name : ".env"));
}

function readFile(path: string, ctx: SourceContext): InputFile[] {
  const reader = READERS[extname(realPathFor(path)).toLowerCase()] ?? "dotenv";
  const read = SOURCES[reader](path).read(ctx);
  const [layer] = isThenable(read) ? [] : listOf(read);
  if (!layer || "assignments" in layer) return [];
  const isExample = realPathFor(path) !== path;
  return readTextFiles(path, {}, ctx).map(({ text }) => ({ path, reader, isExample, text, layer }));
}

/** Reads each file. Throws a `SettingsError` if one is malformed. */
export function readFiles(paths: readonly string[]): { files: InputFile[]; warnings: Issue[] } {
  const files: InputFile[] = [];
  const warnings: Issue[] = [];
  const source: Source = {
    name: "files",
    read: (ctx) => {
      files.push(...paths.flatMap((path) => readFile(path, ctx)));
      return [];
    },
  };
  Settings({}).load({}, { sources: [source], onWarning: (warning) => warnings.push(warning) });
  return { files, warnings };
}
