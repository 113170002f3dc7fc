// Runs users' validators.

import { DefinitionError } from "../../base/definition-error.js";
import { type Dictionary, isObject, isThenable } from "../../base/objects.js";
import { formatPath } from "../../base/text.js";
import { ValidationError } from "../errors/errors.js";
import { buildIssues } from "../errors/issues.js";
import { concealCopies, concealMoved } from "../secrecy/conceal.js";
import { hasConcealed, SecretsWithin } from "../secrecy/secrets-in.js";
import type { ReportOptions, Step, ValidatorContext } from "./definition.js";
import { Derivation, declaredSecrets } from "./derivation.js";
import { acceptsAbsence, holdsSecret, isMadeOfSecret } from "./inspect.js";
import { FAILED, type RawIssue, type Run, type Runner } from "./run.js";
import type { Schema } from "./schema.js";

/** An input that stands for its own result. */
export class Validated {
  readonly value: unknown;

  constructor(value: unknown) {
    this.value = value;
  }

  /** The result, which is as secret as when the schema first gave it. */
  resultFor(schema: Schema, run: Run): unknown {
    if (isMadeOfSecret(schema, this.value)) run.concealResult(this.value);
    return this.value;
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

/** The problems of a `parse` inside a validator keep their codes and paths. Anything else is one `value_error`. */
function reportThrown(error: unknown, { fail }: ValidatorContext): void {
  if (error instanceof ValidationError && error.issues.length > 0)
    for (const { message, code, path } of error.issues) fail(message, { code, path });
  else fail(String((isObject(error) ? error.message : error) || "is not valid"));
}

function contextFor(schema: Schema, input: unknown, run: Run, derivation?: Derivation): ValidatorContext {
  const { data, model } = run;
  let siblings: Dictionary | undefined;
  const issueOf = (code: string, message: unknown): Omit<RawIssue, "path"> => {
    run.secrets.push(declaredSecrets(schema, input, true), new SecretsWithin(input), new SecretsWithin(data));
    return { code, message: String(message), input, mayQuoteSecrets: true, isSecret: holdsSecret(schema) };
  };
  return {
    path: [...run.path],
    context: run.call.context,
    get data() {
      siblings ??= derivation?.siblings() ?? data;
      return model.viewData?.(siblings) ?? siblings;
    },
    // It is typed `never` so that a transform can return it, though it does not throw.
    fail: (message: string, { code = "value_error", path }: ReportOptions = {}) =>
      run.report(issueOf(code, message), path) as never,
    warn: (message, { code = "value_warning", path } = {}) => run.warn(issueOf(code, message), path),
  };
}

/** Calls a user's validator on a value of `schema`. What it throws or reports becomes issues. */
export function callValidator<Result>(
  schema: Schema,
  value: unknown,
  run: Run,
  validator: (ctx: ValidatorContext) => Result,
  derivation?: Derivation,
): Result | typeof FAILED {
  const before = run.issues.length;
  const ctx = contextFor(schema, value, run, derivation);
  try {
    const result = validator(ctx);
    refusePromise(result, run);
    return run.issues.length > before ? FAILED : result;
  } catch (error) {
    if (error instanceof DefinitionError) throw error;
    const pending = isObject(error) ? pendingIssues.get(error) : undefined;
    if (pending) for (const rawIssue of pending) run.issues.push(rawIssue);
    else if (run.issues.length === before) reportThrown(error, ctx);
    return FAILED;
  }
}

/** As `callValidator`, for code whose result takes the place of the value. */
export function callTransform(
  schema: Schema,
  value: unknown,
  run: Run,
  transform: (ctx: ValidatorContext) => unknown,
): unknown {
  const derivation = new Derivation(run);
  const result = callValidator(schema, value, run, transform, derivation);
  return result === FAILED ? result : derivation.settle(schema, value, result);
}

/** Runs `inner` on what a `before` makes of the input. What that has done with a secret shows in the result. */
export function runBefore(
  inner: Runner,
  before: (input: unknown, ctx: ValidatorContext) => unknown,
  schema: Schema,
  input: unknown,
  run: Run,
): unknown {
  const derivation = new Derivation(run);
  const reshaped = callValidator(schema, input, run, (ctx) => before(input, ctx), derivation);
  if (reshaped === FAILED) return reshaped;
  // A `Secret` in the input is the field's own, and is found by its text below.
  const isSecret = derivation.hasReadSecret() && !holdsSecret(schema);
  const value = isSecret ? run.asSecret(inner, reshaped) : inner(reshaped, run);
  if (value === FAILED || isSecret || run.secretDepth > 0) return value;
  const credentials = derivation.credentials(input);
  const secrets = [...declaredSecrets(schema, input, false), ...credentials];
  if (schema.type.kind === "object" && secrets.length > 0) concealMoved(value, input, secrets);
  else if (credentials.length > 0 && concealCopies(value, credentials)) run.concealResult(value);
  return value;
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
  let gaveSecret = false;
  const next = (given: unknown): unknown => {
    const before = run.issues.length;
    try {
      const value = given === undefined && !acceptsAbsence(schema) ? run.missing() : inner(given, run);
      gaveSecret = run.takeResultSecrecy() || gaveSecret || hasConcealed(value);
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
  const value = callTransform(schema, input, run, (ctx) => {
    const result = fn(input, next, ctx);
    run.isResultSecret = gaveSecret;
    return result;
  });
  if (faults.length > 0) throw faults[0];
  return value;
}

function validatorRunner(inner: Runner, step: Extract<Step, { fn: unknown }>, schema: Schema): Runner {
  switch (step.kind) {
    case "before":
      return (input, run) =>
        input === undefined ? inner(input, run) : runBefore(inner, step.fn, schema, input, run);
    case "check":
      return (input, run) => {
        const value = inner(input, run);
        return value === FAILED ? value : runCheck(schema, value, run, step.fn, step.message);
      };
    case "transform":
      return (input, run) => {
        const value = inner(input, run);
        return value === FAILED ? value : callTransform(schema, value, run, (ctx) => step.fn(value, ctx));
      };
    case "wrap":
      return (input, run) => runWrap(inner, step, schema, input, run);
  }
}

/** Wraps a runner in one of the user's validators. */
export function withValidator(inner: Runner, step: Extract<Step, { fn: unknown }>, schema: Schema): Runner {
  const runner = validatorRunner(inner, step, schema);
  return (input, run) => (input instanceof Validated ? input.resultFor(schema, run) : runner(input, run));
}
