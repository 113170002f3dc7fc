// Walks loaded settings beside their merged layers, and gives an entry for each leaf.

import type { Origin } from "../../base/issue.js";
import { getOwn, isObject, isPlainObject, type Key, keysOf } from "../../base/objects.js";
import { holdsSecret } from "../../schema/core/inspect.js";
import { schemaOfInstance } from "../../schema/model/instance.js";
import { dump, dumpOfSettings } from "../../schema/output/dump.js";
import { isConcealed } from "../../schema/secrecy/secrets-in.js";
import { MASK } from "../../secrets/mask.js";
import { maskPath } from "../../secrets/mask-messages.js";
import { type Candidate, DEFAULTS, originOf } from "../bind/candidate.js";
import type { Merged } from "../merge/merged.js";
import { groupOf, itemShape, type Shape, shapeOf, slotsFor } from "../plan/shape.js";
import { isHandedOn, losersAmong, losersIn } from "./explain-origins.js";

/** One value of loaded settings, and where it came from. */
export interface ExplanationEntry {
  /** The field names, keys and indexes that lead to it. */
  path: (string | number)[];
  /** The value in its JSON form, masked. */
  value: unknown;
  /** Where it came from. A default has the source `"default"`, and what a whole schema's transform made `"transform"`. */
  origin: Origin;
  /** The origins that it won over, highest first. */
  overridden: Origin[];
}

/** One place in the loaded settings. */
interface Place {
  path: Key[];
  value: unknown;
  /** The value is secret without being a `Secret`. */
  isConcealed: boolean;
  /** Its shape as the schema declares it, and its merged layers. A default or an extra key has no layers. */
  declared: Shape | undefined;
  node: Merged | undefined;
  /** The candidates made for it, the winner first. */
  candidates: readonly Candidate[];
  /** The candidates for whole lists above it that lost to another. */
  replaced: readonly Candidate[];
  /** The transform of a whole schema gave it, so it may have nothing to do with the field of its name. */
  isRemade: boolean;
}

/** The shape that the value has: that of the chosen branch, unless something wraps the whole union. */
function shapeAt({ declared, node }: Place): Shape | undefined {
  return declared?.isReshaped || declared?.isSecret ? declared : (node?.shape ?? declared);
}

/** The shape of one part of a value, as far as the schema declares it. */
function shapeOfPart(place: Place, key: Key): Shape | undefined {
  const own = schemaOfInstance(place.value);
  const shape = own ? shapeOf(own) : shapeAt(place);
  if (shape?.structure === "group") return groupOf(shape).fields.find((field) => field.key === key)?.shape;
  if (shape?.type.kind === "record") return shapeOf(shape.type.value);
  return shape && typeof key === "number" ? itemShape(shape, key) : undefined;
}

/** Whether an item was set by its index or has keys. A list of scalars from one layer is one entry. */
function hasOwnEntries(item: Merged | undefined): boolean {
  return item?.candidates[0]?.parent === undefined || item.resolved().indexes !== undefined;
}

/** The keys under which a value has entries of its own. */
function entryKeys(place: Place): Key[] {
  const { value, node } = place;
  const shape = shapeAt(place);
  const isOpaque = shape !== undefined && (shape.isReshaped || shape.isSecret || shape.structure === "leaf");
  const isTakenWhole = node ? !node.parts : place.candidates.length > 0;
  if (place.isConcealed || isOpaque || isTakenWhole || !isObject(value)) return [];
  if (Array.isArray(value)) return node?.parts?.some(hasOwnEntries) ? [...value.keys()] : [];
  return isPlainObject(value) || schemaOfInstance(value) ? keysOf(value) : [];
}

/** For a key that the transform of a whole schema gave: that of the field with its name, in any spelling, or else itself. */
function fieldBeforeTransform(place: Place, key: Key): Key | undefined {
  const shape = shapeAt(place);
  const foreign = shape?.type.kind === "object" ? shape.type.options.foreign : undefined;
  if (!shape || !foreign?.isReshaped) return undefined;
  const field = slotsFor(groupOf(shape), String(key))?.[0]?.field;
  return !field || foreign.covers(field.shape.schema.type) ? (field?.key ?? key) : undefined;
}

function partsOf(place: Place, keys: readonly Key[]): Place[] {
  const { path, value, node } = place;
  const lists =
    node?.shape.structure === "list"
      ? node.candidates.filter((candidate) => candidate.isAt(path.length))
      : [];
  const replaced = [...lists.slice(1), ...place.replaced];
  return keys.map((key) => {
    const fieldKey = fieldBeforeTransform(place, key);
    const part = node?.part(fieldKey ?? key)?.resolved();
    return {
      path: [...path, key],
      value: getOwn(value, key),
      isConcealed: isObject(value) && isConcealed(value, key),
      declared: shapeOfPart(place, fieldKey ?? key),
      node: part,
      candidates: part?.candidates ?? node?.unknown?.get(String(key)) ?? [],
      replaced,
      isRemade: place.isRemade || fieldKey !== undefined,
    };
  });
}

const isEmpty = (value: unknown): boolean =>
  (Array.isArray(value) || isPlainObject(value)) && Object.keys(value).length === 0;

/** A value as an entry shows it. Serializers are for dumps, and might reveal a secret. */
function display(place: Place): unknown {
  const { value, declared: shape } = place;
  if (place.isConcealed) return MASK;
  if (shape && value !== null && holdsSecret(shape.schema))
    return isEmpty(value) && !shape.isSecret && !shape.isReshaped ? dump(value) : MASK;
  const isRich = shape?.structure === "leaf" && !shape.isJson && isObject(value);
  const schema = isRich ? shape.schema.modified({ serialize: undefined }) : undefined;
  return dumpOfSettings(value, schema);
}

/** Where a value came from, and then what it overrode. */
function originsOf(place: Place, baseDir: string): Origin[] {
  const { value, node, declared, candidates, replaced } = place;
  if (place.isRemade && !isHandedOn(value, node, declared)) return [{ source: "transform" }];
  const [winner] = candidates;
  // With no candidate of its own, the value is its field's default, whatever lists it has replaced.
  if (!winner) return [];
  const all = [winner, ...(node ? losersIn(node) : losersAmong(candidates)), ...replaced];
  const given = all.filter(({ from }) => from !== DEFAULTS).map((each) => originOf(each, baseDir));
  // A field's default and those of the groups around it are one layer.
  return given.length < all.length || declared?.defaulted ? [...given, { source: "default" }] : given;
}

function entryOf(place: Place, baseDir: string): ExplanationEntry {
  const [origin = { source: "default" }, ...overridden] = originsOf(place, baseDir);
  return { path: maskPath(place.path), value: display(place), origin, overridden };
}

/** An entry for each leaf of loaded settings that has a value. */
export function entriesOf(settings: object, root: Merged | undefined, baseDir: string): ExplanationEntry[] {
  const entries: ExplanationEntry[] = [];
  const visit = (place: Place): void => {
    const keys = entryKeys(place);
    if (keys.length > 0) partsOf(place, keys).forEach(visit);
    else if (place.path.length > 0) entries.push(entryOf(place, baseDir));
  };
  visit({
    path: [],
    value: settings,
    isConcealed: false,
    declared: root?.shape,
    node: root,
    candidates: [],
    replaced: [],
    isRemade: false,
  });
  return entries;
}
