// Turns a loaded group into JSON that gives the same values back, or says why it cannot.
import type { Issue } from "../base/issue.js";
import { MAX_DEPTH, TOO_DEEP } from "../base/limits.js";
import { type Dictionary, isObject, isPlainObject, type Key } from "../base/objects.js";
import { schemaOfInstance } from "../schema/model/instance.js";

const CURE = "declare it as text or a number and convert it in the browser, or move it out of the group";

/** The names that a group's type shows: its fields, and the getters of its class. */
function namesOf(group: Dictionary): Set<string> {
  const names = new Set(Object.keys(group));
  let prototype: unknown = schemaOfInstance(group) && Object.getPrototypeOf(group);
  for (; isObject(prototype) && prototype !== Object.prototype; prototype = Object.getPrototypeOf(prototype))
    for (const [name, { get }] of Object.entries(Object.getOwnPropertyDescriptors(prototype)))
      if (get) names.add(name);
  return names;
}

function isGroup(value: unknown): value is Dictionary {
  if (schemaOfInstance(value)) return true;
  // A `t.importable` is a plain object with a hidden method.
  return isPlainObject(value) && typeof value.load !== "function";
}

function isJsonScalar(value: unknown): boolean {
  return value === null || typeof value === "string" || typeof value === "boolean" || Number.isFinite(value);
}

function inWords(value: unknown): string {
  if (value === undefined || typeof value === "number") return String(value);
  if (!isObject(value)) return `a ${typeof value}`;
  return isPlainObject(value) ? "a module to import" : `an instance of ${value.constructor.name}`;
}

/** A copy made of plain data. Each value that JSON would change or drop is added to `issues`. */
export function plainData(value: unknown, path: Key[], issues: Issue[]): unknown {
  if (isJsonScalar(value)) return value;
  if (path.length > MAX_DEPTH)
    issues.push({ code: "limit_exceeded", path: path.slice(0, 2), message: TOO_DEEP });
  if (issues.at(-1)?.code === "limit_exceeded") return null;
  if (Array.isArray(value))
    return Array.from(value, (item, index) => plainData(item, [...path, index], issues));
  if (isGroup(value)) {
    const present = [...namesOf(value)]
      .map((name): [string, unknown] => [name, value[name]])
      .filter(([, item]) => item !== undefined);
    return Object.fromEntries(
      present.map(([name, item]) => [name, plainData(item, [...path, name], issues)]),
    );
  }
  const message = `cannot be exposed: JSON cannot carry ${inWords(value)}`;
  issues.push({ code: "not_exposable", path, message, hint: CURE });
  return null;
}
