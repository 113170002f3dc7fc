// What the JSON, TOML and YAML sources share: all but the parser.
import { DefinitionError } from "../../base/definition-error.js";
import {
  type Document,
  DocumentError,
  DuplicateKeyError,
  lineFinder,
  positionAt,
} from "../../base/document.js";
import { getOwn, isObject, isPlainObject, type Key, listOf, startsWithPath } from "../../base/objects.js";
import { formatPath } from "../../base/text.js";
import { doubtAboutWindowsPath, invisibleCharacterIn } from "../files/characters.js";
import {
  checkFileOptions,
  type FileOptions,
  type Paths,
  pathVariables,
  readTextFiles,
  type TextFile,
} from "../files/locate.js";
import { REPLACEMENT } from "../files/read-file.js";
import { withProfile } from "../missing.js";
import type { Problem, Source, SourceContext, TreeLayer } from "../source.js";
import { withReferences } from "./expand-tree.js";

/** The options of `jsonFile`, `tomlFile` and `yamlFile`. `missing` is `"error"` by default. */
export interface ConfigFileOptions extends FileOptions {
  /** Reads only this part of the file: `"tool.app"` or `["tool", "app"]`. It may hold `{profile}`. */
  section?: string | readonly string[] | undefined;
  /** Replaces `${NAME}` and its forms in string values by variables of the environment. */
  expand?: boolean | undefined;
}

/** Whether a path lies in the section or on the way to it. Elsewhere only a fault of syntax counts. */
export type IsRead = (path: readonly Key[]) => boolean;

/** A file format. */
export interface Format {
  /** The source's name, such as `"toml"`. */
  name: string;
  /** Throws `DocumentError`. */
  parse(text: string, isRead: IsRead): Document;
  /** What a position's `literal` is: text for the schema to interpret, or the digits of a number. */
  literals: "text" | "numeral";
  /** Why the key at `offset` has no value, if it seems that one was meant. */
  doubtAboutEmpty?(text: string, offset: number): Problem | undefined;
}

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

/** Names a key that is given twice, unless it lies inside a secret, whose keys may be secret too. */
function duplicateMessage(
  { path, message }: DuplicateKeyError,
  section: readonly Key[],
  ctx: SourceContext,
): string {
  const inner = path.slice(startsWithPath(path, section) ? section.length : 1);
  const above = inner.map((_, length) => ctx.match(inner.slice(0, length).join("."), {})?.path);
  const isInSecret = ctx.fields.some(
    (field) => field.isSecret && above.some((each) => each && startsWithPath(each, field.path)),
  );
  return isInSecret ? message : `the key ${formatPath(path)} is given twice`;
}

function syntaxProblem(
  error: DocumentError,
  message: string,
  { text, damage }: TextFile,
  format: Format,
): Problem {
  const origin = { line: lineFinder(text)(Math.min(error.offset, text.trimEnd().length)) };
  if (error.isLimit) return { code: "limit_exceeded", message, origin };
  // The likely cause may be one that an editor does not show. A Shift JIS character can even end in a backslash.
  const [content = ""] = text.split("\n", origin.line).at(-1)?.split(/\s#/, 1) ?? [];
  if (damage && content.includes(REPLACEMENT)) return { ...damage, origin };
  const character = invisibleCharacterIn(content);
  return {
    code: "file_syntax",
    message: `invalid ${format.name.toUpperCase()}: ${message}`,
    hint:
      character &&
      `the line has a no-break space or an invisible character (${character}), as text copied from a web page may`,
    origin,
  };
}

function parseFile(
  file: TextFile,
  keys: readonly string[],
  format: Format,
  ctx: SourceContext,
): Document | Problem {
  if (!/\S/.test(file.text)) return { value: undefined, positions: () => ({ offset: 0 }) };
  const isRead: IsRead = (path) =>
    startsWithPath(path, keys) || startsWithPath(keys, path) || path[0] === keys.join(".");
  try {
    return format.parse(file.text, isRead);
  } catch (error) {
    if (!(error instanceof DocumentError)) throw error;
    const message = error instanceof DuplicateKeyError ? duplicateMessage(error, keys, ctx) : error.message;
    return syntaxProblem(error, message, file, format);
  }
}

/** The layer of one section of a file, why there is none, or nothing if the file lacks that section. */
function layerOf(
  file: TextFile,
  keys: readonly string[],
  format: Format,
  ctx: SourceContext,
): TreeLayer | Problem | undefined {
  const document = parseFile(file, keys, format, ctx);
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
    doubt(path) {
      const value = path.reduce(getOwn, tree);
      if (typeof value === "string") return doubtAboutWindowsPath(value);
      const key = value === undefined && format.doubtAboutEmpty ? position(path) : undefined;
      return key && format.doubtAboutEmpty?.(file.text, key.offset);
    },
  };
}

function readLayers(
  paths: Paths,
  options: ConfigFileOptions,
  format: Format,
  ctx: SourceContext,
): TreeLayer[] {
  const names = typeof options.section === "string" ? options.section.split(".") : (options.section ?? []);
  const section = names.flatMap((name) => withProfile(name, ctx) ?? []);
  if (section.length < names.length) return [];
  return readTextFiles(paths, options, ctx).flatMap((file) => {
    const written = layerOf(file, section, format, ctx);
    const layer = options.expand && written && "tree" in written ? withReferences(written, ctx) : written;
    if (layer && "tree" in layer) return [layer];
    if (layer) ctx.fail({ ...layer, origin: { ...layer.origin, file: file.path } });
    else ctx.tried(`section ${formatPath(section)}`, false);
    return [];
  });
}

/** A source of config files in one format. `owner` names it in errors about its options. */
export function configFile(owner: string, paths: Paths, options: ConfigFileOptions, format: Format): Source {
  checkFileOptions(owner, paths, options, { section: "string|object", expand: "boolean" });
  if (!listOf(options.section ?? []).every((key) => typeof key === "string" && key !== "")) {
    throw new DefinitionError("invalid_option", `${owner}: name the section by a key or a list of keys`);
  }
  const settled = { ...options, missing: options.missing ?? "error" };
  return {
    name: format.name,
    reads: "files",
    variables: pathVariables(paths),
    read: (ctx) => readLayers(paths, settled, format, ctx),
  };
}
