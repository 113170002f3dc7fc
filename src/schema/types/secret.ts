import { Secret, unwrapped } from "../../secrets/secret.js";
import { schemaOf } from "../core/field.js";
import type { Field, Frozen, Infer, Input } from "../core/infer.js";
import { FAILED } from "../core/run.js";
import { Schema } from "../core/schema.js";
import { string } from "./string.js";

type SecretOf<T> = Secret<Frozen<Exclude<T, undefined>>> | Extract<T, undefined>;

/** A string that is never printed. Read it with `reveal()`. */
export function secret(): Schema<Secret<string>, string | Secret<string>>;
/** A value of any type that is never printed. Read it with `reveal()`. */
export function secret<F extends Field>(inner: F): Schema<SecretOf<Infer<F>>, Input<F> | SecretOf<Infer<F>>>;
export function secret(field: Field = string()): Schema {
  const inner = schemaOf(field, "The argument of t.secret");
  return new Schema({ kind: "secret", inner }, () => (given, run) => {
    const input = unwrapped(given);
    run.secretDepth++;
    const value = inner.run(input, run);
    run.secretDepth--;
    run.secrets.push(input, value);
    return value === FAILED || value === undefined ? value : new Secret(value);
  });
}
