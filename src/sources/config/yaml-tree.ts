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
  type YAMLMap,
  type YAMLSeq,
} from "yaml";
import { DocumentError, type Position } from "../../base/document.js";
import { MAX_DEPTH, MAX_RESOLVED_TEXT, MAX_YAML_NODES, TOO_DEEP } from "../../base/limits.js";
import { type Dictionary, isPlainObject, type Key, setOwn } from "../../base/objects.js";

/** A value with its position, and its nodes, characters and height once aliases are resolved. Aliases share these. */
export interface Converted {
  value: unknown;
  position: Position;
  size: number;
  characters: number;
  height: number;
}

/** The message for a document past `MAX_YAML_NODES`. */
export const TOO_MANY_NODES: string = `more than ${MAX_YAML_NODES} nodes once aliases are resolved`;
const TOO_MUCH_TEXT = `more than ${MAX_RESOLVED_TEXT} characters once aliases are resolved`;

const TAG_PREFIX = "tag:yaml.org,2002:";
const KNOWN_TAGS = ["str", "int", "float", "bool", "null", "map", "seq", "binary", "timestamp", "merge"];

const offsetOf = (node: unknown): number => (isNode(node) ? (node.range?.[0] ?? 0) : 0);

function convertScalar(node: Scalar): Converted {
  const { value, source = "" } = node;
  const position: Position = { offset: offsetOf(node) };
  const isPlain = node.type === "PLAIN" && node.tag === undefined;
  const isExact = typeof value !== "bigint" || !Number.isSafeInteger(Number(value));
  const data = value instanceof Date ? source : isExact ? value : Number(value);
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
  /** Empty values with an anchor that nothing uses, as `password: &x1` is, and their offsets. */
  private readonly idleAnchors = new Map<Converted, number>();

  document(root: unknown): Converted {
    const converted = this.convert(root);
    const [offset] = this.idleAnchors.values();
    if (offset === undefined) return converted;
    throw new DocumentError("a value starts with & and so is empty; if it is text, put it in quotes", offset);
  }

  private convert(node: unknown): Converted {
    if (!isNode(node))
      return { value: undefined, position: { offset: 0 }, size: 1, characters: 0, height: 0 };
    if (isAlias(node)) return this.resolve(node.source, offsetOf(node));
    if (node.tag !== undefined && !KNOWN_TAGS.includes(node.tag.replace(TAG_PREFIX, ""))) {
      throw new DocumentError(
        "a value starts with an unknown !tag; if it is text, put it in quotes",
        offsetOf(node),
      );
    }
    if (node.anchor) this.anchors.set(node.anchor, undefined);
    const converted = isMap(node) ? this.map(node) : isSeq(node) ? this.list(node) : convertScalar(node);
    if (node.anchor) this.anchors.set(node.anchor, converted);
    if (node.anchor && converted.value === undefined) this.idleAnchors.set(converted, offsetOf(node));
    return converted;
  }

  private resolve(name: string, offset: number): Converted {
    const target = this.anchors.get(name);
    if (target) {
      this.idleAnchors.delete(target);
      return target;
    }
    if (this.anchors.has(name))
      throw new DocumentError("an alias refers to a value that holds it", offset, true);
    throw new DocumentError(
      "a value starts with * but names no anchor; if it is text, put it in quotes",
      offset,
    );
  }

  private count(whole: Converted, part: Converted, node: unknown): void {
    whole.size += part.size;
    whole.characters += part.characters;
    whole.height = Math.max(whole.height, part.height + 1);
    if (whole.height > MAX_DEPTH) throw new DocumentError(TOO_DEEP, offsetOf(node), true);
    if (whole.size > MAX_YAML_NODES) throw new DocumentError(TOO_MANY_NODES, offsetOf(node), true);
    if (whole.characters > MAX_RESOLVED_TEXT) throw new DocumentError(TOO_MUCH_TEXT, offsetOf(node), true);
  }

  private container(node: Node, value: unknown, children: Map<Key, Position>): Converted {
    return { value, position: { offset: offsetOf(node), children }, size: 1, characters: 0, height: 1 };
  }

  private list(node: YAMLSeq): Converted {
    const items: unknown[] = [];
    const children = new Map<Key, Position>();
    const whole = this.container(node, items, children);
    for (const item of node.items) {
      const part = this.convert(item);
      this.count(whole, part, item);
      children.set(items.length, { ...part.position, offset: offsetOf(item) });
      items.push(part.value);
    }
    return whole;
  }

  private map(node: YAMLMap): Converted {
    const entries: Dictionary = {};
    const children = new Map<Key, Position>();
    const whole = this.container(node, entries, children);
    const merges: { part: Converted; offset: number }[] = [];
    const hasValues = node.items.some((pair) => pair.value !== null);
    for (const pair of node.items) {
      const offset = offsetOf(pair.key);
      const name = this.convert(pair.key);
      const key = name.position.literal ?? (isScalar(pair.key) ? pair.key.source : name.value);
      if (typeof key !== "string")
        throw new DocumentError("a key must be text; put a value that starts with { in quotes", offset);
      // `{password:abc}` and `{password: ab,c}` both make a key out of a value, which a warning would then show.
      if (node.flow && pair.value === null && (hasValues || key.includes(":")))
        throw new DocumentError(
          "a colon needs a space after it, or a value with a comma needs quotes",
          offset,
        );
      const part = this.convert(pair.value);
      whole.characters += key.length;
      const isMerge = key === "<<" && isScalar(pair.key) && pair.key.type === "PLAIN";
      this.count(whole, isMerge ? { ...part, height: part.height - 1 } : part, pair.key);
      if (isMerge) merges.push({ part, offset });
      else if (children.has(key)) throw new DocumentError("a key is given twice", offset);
      else {
        setOwn(entries, key, part.value);
        children.set(key, { ...part.position, offset });
      }
    }
    for (const { part, offset } of merges) mergeInto(entries, children, part.value, part.position, offset);
    return whole;
  }
}

/** Applies `<<`: adds the keys that the mapping does not have yet. */
function mergeInto(
  entries: Dictionary,
  children: Map<Key, Position>,
  value: unknown,
  position: Position | undefined,
  offset: number,
): void {
  if (Array.isArray(value)) {
    for (const [index, item] of value.entries())
      mergeInto(entries, children, item, position?.children?.get(index), offset);
    return;
  }
  if (!isPlainObject(value)) throw new DocumentError("<< takes a mapping or a list of them", offset);
  for (const [key, child] of position?.children ?? []) {
    if (children.has(key)) continue;
    setOwn(entries, key, value[key]);
    children.set(key, child);
  }
}

/** The data of a YAML document's root node. Throws `DocumentError`. */
export function convertYaml(root: unknown): Converted {
  return new Converter().document(root);
}
