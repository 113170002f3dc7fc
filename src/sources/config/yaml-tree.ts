// Turns the yaml package's nodes into data. Its own `toJS` would round big integers, read an
// unknown tag as an empty string, and say nothing of where a value stands.
import {
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  type Node,
  type Scalar,
  visit,
  type YAMLMap,
  type YAMLSeq,
} from "yaml";
import { DocumentError, DuplicateKeyError, type Position } from "../../base/document.js";
import { MAX_DEPTH, MAX_RESOLVED_TEXT, MAX_YAML_NODES, TOO_DEEP } from "../../base/limits.js";
import { type Dictionary, isDate, isPlainObject, type Key, setOwn } from "../../base/objects.js";
import type { IsRead } from "./config-file.js";

/** What is wrong with a node that is well formed. It is an error only in the part of the file that is read. */
interface Fault {
  /** A key that is given twice has none, as its path says it all. */
  message?: string;
  offset: number;
  /** It is about one entry of a mapping, whose key cannot be told, and so says nothing against the others. */
  isOfEntry?: boolean;
}

/** A position keeps its node's fault, so that aliases and merges take that along. */
interface YamlPosition extends Position {
  fault?: Fault | undefined;
  children?: Map<Key, YamlPosition>;
}

/** A value with its position, and its nodes, characters and height once aliases are resolved. Aliases share these. */
export interface Converted {
  value: unknown;
  position: YamlPosition;
  size: number;
  characters: number;
  height: number;
}

/** The message for a document past `MAX_YAML_NODES`. */
export const TOO_MANY_NODES: string = `more than ${MAX_YAML_NODES} nodes once aliases are resolved`;
const TOO_MUCH_TEXT = `more than ${MAX_RESOLVED_TEXT} characters once aliases are resolved`;

const TAG_PREFIX = "tag:yaml.org,2002:";
const CONVERTING_TAGS = ["int", "float", "bool", "null", "binary", "timestamp", "merge"];

/** The cure for a value that YAML takes for something else. */
export const QUOTE_IT: string = "if it is text, put it in quotes";
/** The message for a tag that cannot be applied. */
export const BAD_TAG: string = `a value starts with a !tag that is unknown or does not fit it; ${QUOTE_IT}`;
const IDLE_ANCHOR = `a value starts with & and so is empty; ${QUOTE_IT}`;
const NO_ANCHOR = `a value starts with * but names no anchor; ${QUOTE_IT}`;
const KEY_NOT_TEXT = "a key must be text; put a value that starts with { in quotes";
const VALUE_AS_KEY = "a colon needs a space after it, or a value with a comma needs quotes";

const offsetOf = (node: unknown): number => (isNode(node) ? (node.range?.[0] ?? 0) : 0);

/** A scalar that does not fit its tag is left as a string. */
function fitsTag(node: Node): boolean {
  const tag = node.tag?.replace(TAG_PREFIX, "");
  if (tag === undefined) return true;
  if (!isScalar(node)) return tag === (isMap(node) ? "map" : "seq");
  return typeof node.value === "string" ? tag === "str" : CONVERTING_TAGS.includes(tag);
}

function empty(position: YamlPosition): Converted {
  return { value: undefined, position, size: 1, characters: 0, height: 0 };
}

function convertScalar(node: Scalar): Converted {
  const { value, source = "" } = node;
  const position: Position = { offset: offsetOf(node) };
  const isPlain = node.type === "PLAIN" && node.tag === undefined;
  const isExact = typeof value !== "bigint" || !Number.isSafeInteger(Number(value));
  const data = isDate(value) ? source : isExact ? value : Number(value);
  if (isPlain && value !== null) position.literal = source;
  return {
    value: isPlain && source === "" ? undefined : data,
    position,
    size: 1,
    characters: source.length,
    height: 0,
  };
}

class Converter {
  /** An anchor maps to nothing while its own node is being converted. */
  private readonly anchors = new Map<string, Converted | undefined>();
  private readonly root: unknown;
  private aliasNames: Set<string> | undefined;
  hasFaults = false;

  constructor(root: unknown) {
    this.root = root;
  }

  convert(node: unknown): Converted {
    if (!isNode(node)) return empty({ offset: 0 });
    const offset = offsetOf(node);
    if (isAlias(node)) return this.resolve(node.source, offset);
    if (node.anchor) this.anchors.set(node.anchor, undefined);
    const converted = isMap(node) ? this.map(node) : isSeq(node) ? this.list(node) : convertScalar(node);
    if (node.anchor) this.anchors.set(node.anchor, converted);
    if (!fitsTag(node)) this.mark(converted.position, { message: BAD_TAG, offset });
    // As in `password: &x1`.
    if (node.anchor && converted.value === undefined && !this.hasAlias(node.anchor))
      this.mark(converted.position, { message: IDLE_ANCHOR, offset });
    return converted;
  }

  /** Keeps the first fault of a position, but one of the whole goes before one of an entry. */
  private mark(position: YamlPosition, fault: Fault | undefined): YamlPosition {
    if (fault && (!position.fault || (position.fault.isOfEntry && !fault.isOfEntry))) position.fault = fault;
    this.hasFaults ||= fault !== undefined;
    return position;
  }

  private hasAlias(name: string): boolean {
    if (!this.aliasNames) {
      const names = new Set<string>();
      if (isNode(this.root)) visit(this.root, { Alias: (_, { source }) => void names.add(source) });
      this.aliasNames = names;
    }
    return this.aliasNames.has(name);
  }

  private resolve(name: string, offset: number): Converted {
    const target = this.anchors.get(name);
    if (target) return target;
    if (this.anchors.has(name))
      throw new DocumentError("an alias refers to a value that holds it", offset, true);
    return empty(this.mark({ offset }, { message: NO_ANCHOR, offset }));
  }

  private count(parent: Converted, part: Converted, node: unknown): void {
    parent.size += part.size;
    parent.characters += part.characters;
    parent.height = Math.max(parent.height, part.height + 1);
    if (parent.height > MAX_DEPTH) throw new DocumentError(TOO_DEEP, offsetOf(node), true);
    if (parent.size > MAX_YAML_NODES) throw new DocumentError(TOO_MANY_NODES, offsetOf(node), true);
    if (parent.characters > MAX_RESOLVED_TEXT) throw new DocumentError(TOO_MUCH_TEXT, offsetOf(node), true);
  }

  private container(node: Node, value: unknown, children: Map<Key, YamlPosition>): Converted {
    return { value, position: { offset: offsetOf(node), children }, size: 1, characters: 0, height: 1 };
  }

  private list(node: YAMLSeq): Converted {
    const items: unknown[] = [];
    const children = new Map<Key, YamlPosition>();
    const parent = this.container(node, items, children);
    for (const item of node.items) {
      const part = this.convert(item);
      this.count(parent, part, item);
      children.set(items.length, { ...part.position, offset: offsetOf(item) });
      items.push(part.value);
    }
    return parent;
  }

  private map(node: YAMLMap): Converted {
    const entries: Dictionary = {};
    const children = new Map<Key, YamlPosition>();
    const parent = this.container(node, entries, children);
    const merges: { part: Converted; offset: number }[] = [];
    const hasValues = node.items.some((pair) => pair.value !== null);
    for (const pair of node.items) {
      const offset = offsetOf(pair.key);
      const name = this.convert(pair.key);
      const key = name.position.literal ?? (isScalar(pair.key) ? pair.key.source : name.value);
      const part = this.convert(pair.value);
      const isMerge = key === "<<" && !name.position.fault && isScalar(pair.key) && pair.key.type === "PLAIN";
      parent.characters += typeof key === "string" ? key.length : 0;
      this.count(parent, isMerge ? { ...part, height: part.height - 1 } : part, pair.key);
      const first = typeof key === "string" ? children.get(key) : undefined;
      if (typeof key !== "string")
        this.mark(parent.position, { message: KEY_NOT_TEXT, offset, isOfEntry: true });
      // `{password:abc}` and `{password: ab,c}` both make a key out of a value, which a warning would then show.
      else if (node.flow && pair.value === null && (hasValues || key.includes(":")))
        this.mark(parent.position, { message: VALUE_AS_KEY, offset, isOfEntry: true });
      else if (isMerge) merges.push({ part, offset });
      else if (first) this.mark(first, { offset });
      else {
        setOwn(entries, key, part.value);
        children.set(key, this.mark({ ...part.position, offset }, name.position.fault));
      }
    }
    for (const { part, offset } of merges)
      this.merge(entries, parent.position, part.value, part.position, offset);
    return parent;
  }

  /** Applies `<<`: adds the keys that the mapping does not have yet. */
  private merge(
    entries: Dictionary,
    into: YamlPosition,
    value: unknown,
    from: YamlPosition | undefined,
    offset: number,
  ): void {
    this.mark(into, from?.fault);
    if (Array.isArray(value)) {
      for (const [index, item] of value.entries())
        this.merge(entries, into, item, from?.children?.get(index), offset);
    } else if (isPlainObject(value)) {
      for (const [key, child] of from?.children ?? []) {
        if (into.children?.has(key)) continue;
        setOwn(entries, key, value[key]);
        into.children?.set(key, child);
      }
    } else this.mark(into, { message: "<< takes a mapping or a list of them", offset });
  }
}

/** Throws for the first fault in what is read, at or below a path. */
function refuseFaults({ fault, children }: YamlPosition, path: readonly Key[], isRead: IsRead): void {
  if (!isRead(path)) return;
  if (fault && (!fault.isOfEntry || isRead([...path, ""])))
    throw fault.message
      ? new DocumentError(fault.message, fault.offset)
      : new DuplicateKeyError(path, fault.offset);
  for (const [key, child] of children ?? []) refuseFaults(child, [...path, key], isRead);
}

/** The data of a YAML document's root node. Throws `DocumentError`. */
export function convertYaml(root: unknown, isRead: IsRead): Converted {
  const converter = new Converter(root);
  const converted = converter.convert(root);
  if (converter.hasFaults) refuseFaults(converted.position, [], isRead);
  return converted;
}
