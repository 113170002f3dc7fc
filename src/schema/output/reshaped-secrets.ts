// What a `transform` or a `wrap` has made of a secret is no `Secret` any more, but must still not be printed.

import type { Key } from "../../base/objects.js";
import { Secret } from "../../secrets/secret.js";
import { branchOf, partSchema } from "../core/branch.js";
import { coreOf, holdsSecret, innerOf, isReshaped } from "../core/inspect.js";
import type { Schema } from "../core/schema.js";

/** Whether a validator may have made the value out of a secret. A model that it only passed on masks itself. */
export function isMadeOfSecret(schema: Schema, value: unknown): boolean {
  if (value === undefined || value === null || value instanceof Secret || !holdsSecret(schema)) return false;
  const { type } = schema;
  if (isReshaped(schema)) return !(type.kind === "object" && type.model && value instanceof type.model);
  // Which branch gave such a value cannot be told from the value.
  if (type.kind === "union") return type.branches.some((branch) => isMadeOfSecret(branch, value));
  const inner = innerOf(schema) ?? branchOf(schema, value);
  return inner !== undefined && isMadeOfSecret(inner, value);
}

/** The schema of one part of a valid value, if a secret may lie in it. */
export function schemaWithin(schema: Schema | undefined, holder: object, key: Key): Schema | undefined {
  if (!schema || !holdsSecret(schema)) return undefined;
  const core = coreOf(schema);
  const branch = branchOf(core, holder);
  return branch ? schemaWithin(branch, holder, key) : partSchema(core.type, key);
}
