// Which fields of an object the option `defaults` fills in, for a JSON Schema that must not require them.
import type { ObjectType } from "../schema/core/definition.js";
import { type FieldRule, rulesOf } from "../schema/core/field-rules.js";
import type { Schema } from "../schema/core/schema.js";
import { shapeOf } from "../settings/plan/shape.js";
import { mayBeLeftOut } from "./fields/defaults.js";

/** The paths, from one object, of the fields that have a derived default. An empty one stands for them all. */
export type DerivedPaths = readonly FieldRule["path"][];

/** What an object derives itself, with what the models around it derive in it. */
export function derivedIn(type: ObjectType, handed: DerivedPaths): DerivedPaths {
  return [...handed, ...rulesOf(type).flatMap(({ kind, path }) => (kind === "defaults" ? [path] : []))];
}

/** The same paths, from one of the object's fields. */
export function derivedBelow(paths: DerivedPaths, key: string): DerivedPaths {
  return paths.filter(([first = key]) => first === key).map((path) => path.slice(1));
}

/** Whether the field that the paths start from is derived itself. */
export function isDerived(paths: DerivedPaths): boolean {
  return paths.some((path) => path.length === 0);
}

/** Whether input must have a field. It need not have a group whose required fields are all derived. */
export function isRequiredInput(schema: Schema, paths: DerivedPaths): boolean {
  if (mayBeLeftOut(schema) || isDerived(paths)) return false;
  const { type } = shapeOf(schema);
  if (type.kind !== "object" || paths.length === 0) return true;
  const inside = derivedIn(type, paths);
  return Object.entries(type.fields).some(([key, field]) =>
    isRequiredInput(field, derivedBelow(inside, key)),
  );
}
