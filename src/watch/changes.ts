// Finds the values in which two loads of settings differ.
import {
  getOwn,
  isBytes,
  isDate,
  isMap,
  isObject,
  isPlainObject,
  isRegExp,
  isSet,
  isUrl,
  type Key,
  keysOf,
} from "../base/objects.js";
import { builtin } from "../base/platform.js";
import { formatPath } from "../base/text.js";
import { hasRule } from "../schema/core/field-rules.js";
import { schemaOfInstance } from "../schema/model/instance.js";
import { isConcealed, secretsIn } from "../schema/secrecy/secrets-in.js";
import { maskUrls } from "../secrets/mask.js";
import { fingerprint, Secret } from "../secrets/secret.js";
import type { Merged } from "../settings/merge/merged.js";
import { groupOf, hasBefore } from "../settings/plan/shape.js";
import type { Provenance } from "../settings/report/provenance.js";

/** Valid settings, with the load that gave them. */
export interface Snapshot {
  settings: object;
  load: Provenance;
}

function isGroup(value: unknown): value is object {
  return isPlainObject(value) || schemaOfInstance(value) !== undefined;
}

/** Whether a value shows all that it holds. A function or a client that a transform made does not. */
function isData(value: unknown, ancestors: readonly unknown[] = []): boolean {
  if (!isObject(value)) return typeof value !== "function";
  if (value instanceof Secret) return isData(value.reveal(), ancestors);
  if ([isDate, isRegExp, isUrl, isBytes].some((isOfType) => isOfType(value))) return true;
  const isCollection = Array.isArray(value) || isSet(value) || isMap(value);
  if (ancestors.includes(value) || (!isCollection && !isGroup(value))) return false;
  const lineage = [...ancestors, value];
  return (isCollection ? [...value] : keysOf(value).map((key) => getOwn(value, key))).every((item) =>
    isData(item, lineage),
  );
}

/** Whether the sources gave two loads the same at a path. */
function haveSameInput(loads: readonly Provenance[], path: readonly Key[]): boolean {
  const [old, fresh] = loads.map(({ merged }) => merged.deepest(path).node.resolved().input);
  if (isData(old) && isData(fresh)) return fingerprint(old) === fingerprint(fresh);
  return builtin("util").isDeepStrictEqual(old, fresh);
}

/** The merged input of the settings, and of each group, list or record on the way to a path, as far as there is any. */
function nodesAbove({ merged }: Provenance, path: readonly Key[]): Merged[] {
  return path.flatMap((_, depth) => merged.at(path.slice(0, depth)) ?? []);
}

/** Whether no source set the value at a path, and a function gave it: one such as `randomUUID`, or one of `defaults`. */
function isComputedDefault(load: Provenance, path: readonly Key[]): boolean {
  if (load.merged.at(path)) return false;
  const shapes = nodesAbove(load, path).map((node) => node.resolved().shape);
  if (shapes.some(({ schema }, depth) => hasRule(schema, path.slice(depth), "defaults"))) return true;
  let shape = shapes.at(-1);
  for (const key of path.slice(shapes.length - 1)) {
    if (shape?.structure !== "group") return false;
    shape = groupOf(shape).fields.find((field) => field.key === key)?.shape;
    if (shape?.defaulted?.modifiers.default?.isComputed) return true;
  }
  return false;
}

/** Whether a part of the result may be made from input that lies under another key, or that was not taken apart. */
function mayMixParts(node: Merged): boolean {
  const { shape, parts } = node.resolved();
  return !parts || [node.shape, shape].some((each) => each.isReshaped || hasBefore(each));
}

/** Whether both loads computed the value at a path, with no other input that could have taken its place. */
function isRecomputed(loads: readonly Provenance[], path: readonly Key[]): boolean {
  return loads.every((load) => {
    if (!isComputedDefault(load, path)) return false;
    const depth = nodesAbove(load, path).findIndex(mayMixParts);
    return depth < 0 || haveSameInput(loads, path.slice(0, depth));
  });
}

/** Whether two values are equal. What is no data is judged by the input that it was made from. */
function isSame(
  before: unknown,
  after: unknown,
  path: readonly Key[],
  loads: readonly Provenance[],
): boolean {
  if (Object.is(before, after)) return true;
  if (isData(before) && isData(after)) return fingerprint(before) === fingerprint(after);
  return !isData(before) && !isData(after) && haveSameInput(loads, path);
}

/** Collects the paths at which two settings differ. */
class Comparison {
  readonly changed: (readonly Key[])[] = [];
  readonly #loads: readonly Provenance[];
  readonly #ancestors: unknown[] = [];

  constructor(loads: readonly Provenance[]) {
    this.#loads = loads;
  }

  visit(before: unknown, after: unknown, path: readonly Key[]): void {
    if (Object.is(before, after)) return;
    const sides = [before, after];
    const groups = sides.filter(isGroup);
    const mayDescend =
      sides.every((side) => side === undefined || side === null || isGroup(side)) &&
      !groups.some((group) => this.#ancestors.includes(group));
    const count = this.changed.length;
    if (mayDescend) this.#descend(before, after, groups, path);
    // A group that comes or goes with nothing in it is a change of its own.
    if (!mayDescend || (groups.length < 2 && this.changed.length === count))
      this.#compare(before, after, path);
  }

  #descend(before: unknown, after: unknown, groups: readonly object[], path: readonly Key[]): void {
    this.#ancestors.push(...groups);
    for (const key of new Set(groups.toReversed().flatMap(keysOf))) {
      const pair = [getOwn(before, key), getOwn(after, key), [...path, key]] as const;
      // The keys inside a concealed value may be a part of the secret.
      if (groups.some((group) => isConcealed(group, key))) this.#compare(...pair);
      else this.visit(...pair);
    }
    this.#ancestors.length -= groups.length;
  }

  #compare(before: unknown, after: unknown, path: readonly Key[]): void {
    if (!isSame(before, after, path, this.#loads)) this.changed.push(path);
  }
}

/** The pairs of values under each key of two lists or two groups. Nothing unless both have the same keys. */
function pairsIn(before: unknown, after: unknown): [Key, unknown, unknown][] | undefined {
  if (Array.isArray(before) && Array.isArray(after))
    return before.length === after.length ? before.map((item, at) => [at, item, after[at]]) : undefined;
  if (!isGroup(before) || !isGroup(after)) return undefined;
  const keys = keysOf(before);
  if (keys.length !== keysOf(after).length || !keys.every((key) => Object.hasOwn(after, key)))
    return undefined;
  return keys.map((key) => [key, getOwn(before, key), getOwn(after, key)]);
}

/** Whether all that differs between two values are defaults that each load has computed for itself. */
function isOnlyRecomputed(
  before: unknown,
  after: unknown,
  path: readonly Key[],
  loads: readonly Provenance[],
  ancestors: readonly unknown[] = [],
): boolean {
  if (isRecomputed(loads, path)) return true;
  const pairs = ancestors.includes(before) ? undefined : pairsIn(before, after);
  if (!pairs) return isSame(before, after, path, loads);
  return pairs.every(([key, old, fresh]) =>
    isOnlyRecomputed(old, fresh, [...path, key], loads, [...ancestors, before]),
  );
}

/** The dotted path of each value that differs, secrets included. Defaults that were only computed anew are no change. */
export function changesBetween(previous: Snapshot, current: Snapshot): string[] {
  const loads = [previous.load, current.load];
  const comparison = new Comparison(loads);
  comparison.visit(previous.settings, current.settings, []);
  const { changed } = comparison;
  if (changed.length === 0 || isOnlyRecomputed(previous.settings, current.settings, [], loads)) return [];
  return changed.map((path) => maskUrls(formatPath(path)));
}

/** Whether two settings have their secrets in the same places. */
export function isMaskedAlike(before: object, after: object): boolean {
  const placesIn = (settings: object): Set<string> =>
    new Set(secretsIn(settings).map(({ path, kind }) => JSON.stringify([path, kind])));
  return builtin("util").isDeepStrictEqual(placesIn(before), placesIn(after));
}
