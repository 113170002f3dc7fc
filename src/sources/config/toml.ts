import { parse, TomlError } from "smol-toml";
import { type Document, DocumentError, type Position } from "../../base/document.js";
import { isPlainObject, mapValues } from "../../base/objects.js";
import type { Paths } from "../files/locate.js";
import type { Source } from "../source.js";
import { type ConfigFileOptions, configFile } from "./config-file.js";
import { scanToml } from "./toml-scan.js";

/** Gives dates and times back as they were written, for the schema to judge. */
function withDatesAsText(value: unknown, position: Position | undefined): unknown {
  if (value instanceof Date) return position?.literal ?? value.toISOString();
  if (Array.isArray(value))
    return value.map((item, index) => withDatesAsText(item, position?.children?.get(index)));
  return isPlainObject(value)
    ? mapValues(value, (item, key) => withDatesAsText(item, position?.children?.get(key)))
    : value;
}

/** The first line of smol-toml's message gives the reason; the rest quotes the file. */
function reworded(error: TomlError, text: string): DocumentError {
  const reason = error.message.split("\n", 1)[0]?.replace("Invalid TOML document: ", "") ?? "";
  const lineStart = text.split("\n", error.line - 1).reduce((offset, line) => offset + line.length + 1, 0);
  return new DocumentError(reason, lineStart + error.column - 1);
}

function readToml(text: string): Document {
  // Scanned first: smol-toml would build all of a key that has a million dots.
  const root = scanToml(text);
  try {
    return {
      value: withDatesAsText(parse(text, { integersAsBigInt: "asNeeded" }), root),
      positions: () => root,
    };
  } catch (error) {
    throw error instanceof TomlError ? reworded(error, text) : error;
  }
}

/** TOML files; earlier wins. A missing file is an error unless `missing` says otherwise. */
export function tomlFile(paths: Paths, options: ConfigFileOptions = {}): Source {
  return configFile("tomlFile", paths, options, { name: "toml", parse: readToml, literals: "numeral" });
}
