// What the JSON, TOML and YAML sources share: all but the parser.
import { DefinitionError } from "../../base/definition-error.js";
import { type Document, DocumentError, lineFinder, positionAt } from "../../base/document.js";
import { getOwn, isObject, isPlainObject, type Key, listOf } from "../../base/objects.js";
import { formatPath } from "../../base/text.js";
import {
  checkFileOptions,
  type FileOptions,
  type Paths,
  readTextFiles,
  type TextFile,
} from "../files/locate.js";
import { REPLACEMENT } from "../files/read-file.js";
import { withProfile } from "../missing.js";
import type { Problem, Source, SourceContext, TreeLayer } from "../source.js";

/** The options of `jsonFile`, `tomlFile` and `yamlFile`. `missing` is `"error"` by default. */
export interface ConfigFileOptions extends FileOptions {
  /** Reads only this part of the file: `"tool.app"` or `["tool", "app"]`. It may hold `{profile}`. */
  section?: string | readonly string[] | undefined;
}

/** A file format. */
export interface Format {
  /** The source's name, such as `"toml"`. */
  name: string;
  /** Throws `DocumentError`. */
  parse(text: string): Document;
  /** What a position's `literal` is: text for the schema to interpret, or the digits of a number. */
  literals: "text" | "numeral";
}

const ODD_SPACE = "the line has a no-break or invisible space, as text copied from a web page may";

/** The path of the first key or string that holds a byte that could not be decoded. */
function findDamage(value: unknown, seen: Set<unknown> = new Set()): Key[] | undefined {
  if (typeof value === "string") return value.includes(REPLACEMENT) ? [] : undefined;
  if (!isObject(value) || seen.has(value)) return undefined;
  seen.add(value);
  for (const [key, item] of Array.isArray(value) ? value.entries() : Object.entries(value)) {
    const rest = String(key).includes(REPLACEMENT) ? [] : findDamage(item, seen);
    if (rest) return [key, ...rest];
  }
  return undefined;
}

function syntaxProblem(error: unknown, { text, damage }: TextFile, format: Format): Problem {
  if (!(error instanceof DocumentError)) throw error;
  const origin = { line: lineFinder(text)(Math.min(error.offset, text.trimEnd().length)) };
  if (error.isLimit) return { code: "limit_exceeded", message: error.message, origin };
  // The likely cause may be one that an editor does not show. A Shift JIS character can even end in a backslash.
  const [content = ""] = text.split("\n", origin.line).at(-1)?.split(/\s#/, 1) ?? [];
  if (damage && content.includes(REPLACEMENT)) return { ...damage, origin };
  const hint = /[\xa0\u2000-\u200d\u202f\u3000]/.test(content) ? ODD_SPACE : undefined;
  return {
    code: "file_syntax",
    message: `invalid ${format.name.toUpperCase()}: ${error.message}`,
    hint,
    origin,
  };
}

function parseFile(file: TextFile, format: Format): Document | Problem {
  if (!/\S/.test(file.text)) return { value: undefined, positions: () => ({ offset: 0 }) };
  try {
    return format.parse(file.text);
  } catch (error) {
    return syntaxProblem(error, file, format);
  }
}

/** The layer of one section of a file, why there is none, or nothing if the file lacks that section. */
function layerOf(file: TextFile, keys: readonly string[], format: Format): TreeLayer | Problem | undefined {
  const document = parseFile(file, format);
  if ("code" in document) return document;
  // A key may have dots of its own, as the name of a package does.
  const isOneKey = keys.length > 1 && keys.reduce(getOwn, document.value) === undefined;
  const section = isOneKey ? [keys.join(".")] : keys;
  const lineAt = lineFinder(file.text);
  const position = (path: readonly Key[]): ReturnType<typeof positionAt> =>
    positionAt(document.positions(), [...section, ...path]);
  const lineOf = (path: readonly Key[]): number => {
    const found = position(path);
    return found || path.length === 0 ? lineAt(found?.offset ?? 0) : lineOf(path.slice(0, -1));
  };
  const root = section.reduce(getOwn, document.value);
  if (root === undefined) return section.length > 0 ? undefined : { tree: {}, file: file.path };
  if (!isPlainObject(root)) {
    const what = section.length > 0 ? `the section ${formatPath(section)}` : "the file";
    return {
      code: "file_syntax",
      message: `${what} must hold keys and their values`,
      origin: { line: lineOf([]) },
    };
  }
  const damaged = file.damage && findDamage(root);
  if (file.damage && damaged) return { ...file.damage, origin: { line: lineOf(damaged) } };
  const { $schema, ...tree } = root;
  return {
    tree,
    file: file.path,
    origin: (path) => ({ name: formatPath([...section, ...path]), line: lineOf(path) }),
    [format.literals]: (path: readonly Key[]) => position(path)?.literal,
  };
}

function readLayers(
  paths: Paths,
  options: ConfigFileOptions,
  format: Format,
  ctx: SourceContext,
): TreeLayer[] {
  const written = typeof options.section === "string" ? options.section.split(".") : (options.section ?? []);
  const section = written.flatMap((name) => withProfile(name, ctx) ?? []);
  if (section.length < written.length) return [];
  return readTextFiles(paths, options, ctx).flatMap((file) => {
    const layer = layerOf(file, section, format);
    if (layer && "tree" in layer) return [layer];
    if (layer) ctx.fail({ ...layer, origin: { ...layer.origin, file: file.path } });
    else ctx.tried(`section ${formatPath(section)}`, false);
    return [];
  });
}

/** A source of config files in one format. `owner` names it in errors about its options. */
export function configFile(owner: string, paths: Paths, options: ConfigFileOptions, format: Format): Source {
  checkFileOptions(owner, paths, options, { section: "string|object" });
  if (!listOf(options.section ?? []).every((key) => typeof key === "string" && key !== "")) {
    throw new DefinitionError("invalid_option", `${owner}: name the section by a key or a list of keys`);
  }
  const settled = { ...options, missing: options.missing ?? "error" };
  return { name: format.name, reads: "files", read: (ctx) => readLayers(paths, settled, format, ctx) };
}
