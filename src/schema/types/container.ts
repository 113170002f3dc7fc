// What lists, records and objects have in common.
import type { IssueCode } from "../../base/issue.js";
import type { Key } from "../../base/objects.js";
import { acceptsAbsence, holdsSecret } from "../core/inspect.js";
import type { FAILED, Run } from "../core/run.js";
import type { Schema } from "../core/schema.js";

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

/** Validates one item, value or field. */
export function runPart(schema: Schema, key: Key, input: unknown, run: Run): unknown {
  run.path.push(key);
  const value = input !== undefined || acceptsAbsence(schema) ? schema.run(input, run) : run.missing();
  run.path.pop();
  return value;
}
