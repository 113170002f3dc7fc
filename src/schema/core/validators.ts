// Runs users' validators.

import { DefinitionError } from "../../base/definition-error.js";
import { getOwn, isObject, isThenable, trust } from "../../base/objects.js";
import { formatPath } from "../../base/text.js";
import { ValidationError } from "../errors/errors.js";
import { buildIssues } from "../errors/issues.js";
import type { Step, ValidatorContext } from "./definition.js";
import { acceptsAbsence, holdsSecret } from "./inspect.js";
import { FAILED, type RawIssue, type Run, type Runner } from "./run.js";
import type { Schema } from "./schema.js";

/** An input that stands for its own result. */
export class Validated {
  readonly value: unknown;

  constructor(value: unknown) {
    this.value = value;
  }
}

/** The issues behind each error that `next` has thrown, in case a `wrap` validator lets it through. */
const pendingIssues = new WeakMap<object, RawIssue[]>();

/** Throws if a validator's result is a promise, which would otherwise pass as a value. */
export function refusePromise(result: unknown, run: Run): void {
  if (!isThenable(result)) return;
  result.then(undefined, () => {});
  const place = run.path.length > 0 ? ` of ${formatPath(run.path)}` : "";
  throw new DefinitionError(
    "async_validator",
    `A validator${place} returned a promise. Validation is synchronous: do that work in a source or after loading.`,
  );
}

/** Notes the secrets in a value that the schema may not have validated yet. */
function noteSecrets(schema: Schema, value: unknown, run: Run): void {
  if (!holdsSecret(schema)) return;
  const { type } = schema;
  if (type.kind !== "object" || !isObject(value)) {
    run.secrets.push(value);
    return;
  }
  for (const key of Object.keys(value)) {
    const field = getOwn(type.fields, key) && type.fields[key];
    if (field) noteSecrets(trust(field), value[key], run);
    else run.secrets.push(value[key]);
  }
}

/** The problems of a `parse` inside a validator keep their codes and paths. Anything else is one `value_error`. */
function reportThrown(error: unknown, fail: (...args: Parameters<ValidatorContext["fail"]>) => void): void {
  if (error instanceof ValidationError && error.issues.length > 0)
    for (const { message, code, path } of error.issues) fail(message, { code, path });
  else fail(String((isObject(error) ? error.message : error) || "is not valid"));
}

/** Calls a user's validator on a value of `schema`. What it throws or reports becomes issues. */
export function callValidator(
  schema: Schema,
  value: unknown,
  run: Run,
  validator: (ctx: ValidatorContext) => unknown,
): unknown {
  const before = run.issues.length;
  const fail: ValidatorContext["fail"] = (message, { code = "value_error", path } = {}) => {
    noteSecrets(schema, value, run);
    const rawIssue = {
      code,
      message: String(message),
      input: value,
      mayQuoteSecrets: true,
      isSecret: holdsSecret(schema),
    };
    return trust<never>(run.report(rawIssue, path));
  };
  let result: unknown;
  try {
    result = validator({ path: [...run.path], data: run.data, context: run.call.context, fail });
  } catch (error) {
    if (error instanceof DefinitionError) throw error;
    const pending = isObject(error) ? pendingIssues.get(error) : undefined;
    if (pending) for (const rawIssue of pending) run.issues.push(rawIssue);
    else if (run.issues.length === before) reportThrown(error, fail);
  }
  refusePromise(result, run);
  return run.issues.length > before ? FAILED : result;
}

/** Runs a check, which rejects the value by returning anything falsy but `undefined`. */
export function runCheck(
  schema: Schema,
  value: unknown,
  run: Run,
  check: (value: unknown, ctx: ValidatorContext) => unknown,
  message?: string,
): unknown {
  const verdict = callValidator(schema, value, run, (ctx) => check(value, ctx));
  if (verdict === FAILED) return FAILED;
  if (verdict || verdict === undefined) return value;
  return run.report({
    code: "value_error",
    message: message ?? "did not pass its check",
    input: value,
    showsInput: message === undefined && !isObject(value),
    isSecret: holdsSecret(schema),
  });
}

function runWrap(
  inner: Runner,
  { fn }: Step & { kind: "wrap" },
  schema: Schema,
  input: unknown,
  run: Run,
): unknown {
  // What the engine itself throws is a fault of the program, which the validator must not swallow.
  const faults: unknown[] = [];
  const next = (given: unknown): unknown => {
    const before = run.issues.length;
    try {
      const value = given === undefined && !acceptsAbsence(schema) ? run.missing() : inner(given, run);
      if (value !== FAILED) return value;
    } catch (fault) {
      faults.push(fault);
      throw fault;
    }
    const rawIssues = run.issues.splice(before);
    const error = new ValidationError(buildIssues(rawIssues, run.secrets));
    pendingIssues.set(error, rawIssues);
    throw error;
  };
  run.hasReshapedSecret ||= holdsSecret(schema);
  const value = callValidator(schema, input, run, (ctx) => fn(input, next, ctx));
  if (faults.length > 0) throw faults[0];
  return value;
}

function validatorRunner(inner: Runner, step: Extract<Step, { fn: unknown }>, schema: Schema): Runner {
  switch (step.kind) {
    case "before":
      return (input, run) => {
        if (input === undefined) return inner(input, run);
        const value = callValidator(schema, input, run, (ctx) => step.fn(input, ctx));
        return value === FAILED ? value : inner(value, run);
      };
    case "check":
      return (input, run) => {
        const value = inner(input, run);
        return value === FAILED ? value : runCheck(schema, value, run, step.fn, step.message);
      };
    case "transform":
      return (input, run) => {
        const value = inner(input, run);
        run.hasReshapedSecret ||= holdsSecret(schema);
        return value === FAILED ? value : callValidator(schema, value, run, (ctx) => step.fn(value, ctx));
      };
    case "wrap":
      return (input, run) => runWrap(inner, step, schema, input, run);
  }
}

/** Wraps a runner in one of the user's validators. */
export function withValidator(inner: Runner, step: Extract<Step, { fn: unknown }>, schema: Schema): Runner {
  const runner = validatorRunner(inner, step, schema);
  return (input, run) => (input instanceof Validated ? input.value : runner(input, run));
}
