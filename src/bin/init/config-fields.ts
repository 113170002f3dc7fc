// The fields that a JSON, TOML or YAML file sets, with their comments.
import { toUpperSnake } from "../../base/names.js";
import { type Dictionary, isPlainObject, type Key } from "../../base/objects.js";
import type { TreeLayer } from "../../sources/source.js";
import { remarksOf } from "./comments.js";
import { type FoundField, foundField, isSpellingOf, itemOf, keyFor, type Remarks } from "./field.js";
import type { InputFile } from "./read-files.js";
import { isSecretValue } from "./secrets.js";

/** A comment after a value that has no `#` or is plainly quoted. */
const TRAILING_COMMENT = /^[^"'#]*(?:(?:"[^"\\]*"|'[^']*')[^"'#]*)?\s#(\s.*)$/;
/** `# password: old` and `# [table]`: a part of the file that was switched off. */
const COMMENTED_OUT = /^\s*(?:[a-z][\w.-]*(?:\s*=|:(?:\s|$))|\[.*\]\s*$)/;

/** Keys that are data, such as host names and paths, or that would be one field in two spellings. */
function isRecord(keys: readonly string[]): boolean {
  const isName = (key: string): boolean => /^[\p{L}_$][\p{L}\d_$-]*$/u.test(key) && !isSecretValue(key, "");
  return keys.length === 0 || !keys.every(isName) || new Set(keys.map(toUpperSnake)).size < keys.length;
}

/** The key of a field that answers to a key of the file. */
function namesFor(name: string): Pick<FoundField, "key" | "alias"> {
  const key = keyFor(name);
  if (isSpellingOf(name, key)) return { key };
  return name in Object.prototype ? { key, alias: name } : { key: name };
}

class TreeReader {
  private readonly layer: TreeLayer;
  private readonly lines: readonly string[];
  /** Several keys may share a line, and its comments go to the first. */
  private readonly usedLines = new Set<number>();
  /** The lines of the strings so far. One that starts with `#` is no comment. */
  private readonly quoted = new Set<string>();

  constructor(layer: TreeLayer, text: string) {
    this.layer = layer;
    this.lines = text.split("\n");
  }

  fieldsOf(group: Dictionary, path: readonly Key[]): FoundField[] {
    return Object.entries(group).map(([name, value]) => {
      const remarks = this.remarksAt([...path, name]);
      return { ...this.field(value, [...path, name]), ...remarks, ...namesFor(name) };
    });
  }

  private field(value: unknown, path: readonly Key[]): FoundField {
    const items = (entries: Iterable<[Key, unknown]>): FoundField[] =>
      itemOf(Array.from(entries, ([key, item]) => this.field(item, [...path, key])));
    if (Array.isArray(value)) return foundField({ key: "", kind: "list", parts: items(value.entries()) });
    if (isPlainObject(value)) {
      return isRecord(Object.keys(value))
        ? foundField({ key: "", kind: "record", parts: items(Object.entries(value)) })
        : foundField({ key: "", kind: "group", parts: this.fieldsOf(value, path) });
    }
    if (value === undefined) return foundField({ key: "", kind: "scalar", isOptional: true });
    if (typeof value === "string") for (const line of value.split("\n")) this.quoted.add(line.trim());
    const text = value === null ? undefined : this.layer.text?.(path);
    return foundField({
      key: "",
      kind: "scalar",
      samples: [{ value: text ?? value, isText: text !== undefined }],
    });
  }

  private remarksAt(path: readonly Key[]): Remarks {
    const line = this.layer.origin?.(path).line;
    if (line === undefined || this.usedLines.has(line)) return { heading: [], description: [] };
    this.usedLines.add(line);
    const above: (string | undefined)[] = [];
    for (let index = line - 2; index >= 0; index--) {
      const text = this.lines[index]?.trim() ?? "";
      if (text !== "" && (!text.startsWith("#") || this.quoted.has(text))) break;
      above.push(text === "" || COMMENTED_OUT.test(text.slice(1)) ? undefined : text.slice(1));
    }
    return remarksOf(above.reverse(), TRAILING_COMMENT.exec(this.lines[line - 1] ?? "")?.[1]);
  }
}

/** The fields of a config file. A `.env` file has none. */
export function configFieldsOf({ layer, text }: InputFile): FoundField[] {
  return "tree" in layer && isPlainObject(layer.tree)
    ? new TreeReader(layer, text).fieldsOf(layer.tree, [])
    : [];
}
