// What lists, records and objects have in common.
import type { IssueCode } from "../../base/issue.js";
import type { Key } from "../../base/objects.js";
import { acceptsAbsence, holdsSecret } from "../core/inspect.js";
import { FAILED, type Run } from "../core/run.js";
import type { Schema } from "../core/schema.js";
import { concealPart, isConcealable } from "../secrecy/conceal.js";
import { isConcealed } from "../secrecy/secrets-in.js";

/** Records that the input has the wrong shape. It may be a secret given at the wrong level. */
export function failShape(
  schema: Schema,
  code: IssueCode,
  message: string,
  input: unknown,
  run: Run,
): typeof FAILED {
  return run.report({ code, message, input, showsInput: true, isSecret: holdsSecret(schema) });
}

/** Validates an input that may be absent. */
export function runOrMiss(schema: Schema, input: unknown, run: Run): unknown {
  return input !== undefined || acceptsAbsence(schema) ? schema.run(input, run) : run.missing();
}

/** Has `holder` remember it, if the part that has just been validated for it was made from a secret. */
export function keepSecrecy(holder: object, key: Key, value: unknown, run: Run): void {
  if (run.takeResultSecrecy() && value !== FAILED && isConcealable(value)) concealPart(holder, key);
}

/** Validates one item, value or field, which is to go under `key` in `holder`. */
export function runPart(schema: Schema, key: Key, input: unknown, run: Run, holder: object): unknown {
  run.path.push(key);
  const value = runOrMiss(schema, input, run);
  run.path.pop();
  if (run.isResultSecret) keepSecrecy(holder, key, value, run);
  return value;
}

/** As `runPart`, for a new value of a field. What takes the place of a concealed value is secret too. */
export function runReplacement(schema: Schema, key: Key, input: unknown, run: Run, holder: object): unknown {
  if (!isConcealed(holder, key)) return runPart(schema, key, input, run, holder);
  const value = run.asSecret(() => runPart(schema, key, input, run, holder), input);
  run.takeResultSecrecy();
  return value;
}
