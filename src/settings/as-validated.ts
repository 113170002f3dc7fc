// A field of an instance is a result already. Run through the user's code again, it might change again.
import { copyData } from "../base/objects.js";
import type { Schema } from "../schema/schema.js";
import { Secret } from "../schema/secret.js";
import { Validated } from "../schema/validators.js";

/** The types that look out for `Validated`, as every validator does. The others give a result back as it is. */
const CHANGING_KINDS = ["custom", "json", "standard", "union"];

/** A result of the schema as an input that gives it back, if the result itself might not. */
export function asValidated({ type, modifiers }: Schema, value: unknown): Validated | undefined {
  if (modifiers.steps?.some((step) => "fn" in step) || CHANGING_KINDS.includes(type.kind))
    return new Validated(copyData(value));
  if (type.kind === "lazy") return asValidated(type.get(), value);
  return type.kind === "secret" && value instanceof Secret
    ? asValidated(type.inner, value.reveal())
    : undefined;
}
