import { checkOptions } from "../../base/check-options.js";
import { readJson } from "../../base/json.js";
import { FILE_RULES, type FileOptions, type Paths } from "../files/locate.js";
import type { Source } from "../source.js";
import { type ConfigFileOptions, configFile, type Format } from "./config-file.js";

const JSON_FORMAT: Format = {
  name: "json",
  parse: (text, isRead) => readJson(text, { isRead }),
  literals: "numeral",
};

/** JSON files, which may have comments and trailing commas; earlier wins. A missing file is an error unless `missing` says otherwise. */
export function jsonFile(paths: Paths, options: ConfigFileOptions = {}): Source {
  return configFile("jsonFile", paths, options, JSON_FORMAT);
}

/** One key of the nearest `package.json`, at or above `baseDir`. Neither need exist. */
export function packageJson(key: string | readonly string[], options: FileOptions = {}): Source {
  checkOptions("packageJson", options, FILE_RULES);
  const settled = {
    ...options,
    missing: options.missing ?? "ok",
    searchUp: options.searchUp ?? Infinity,
    // An empty key is refused, where a missing one would read the whole file.
    section: key ?? "",
  };
  return { ...configFile("packageJson", "package.json", settled, JSON_FORMAT), name: "packageJson" };
}
