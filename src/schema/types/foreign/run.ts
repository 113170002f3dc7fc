// Has another library validate a value, and takes over its issues and its result.
import { readJson } from "../../../base/json.js";
import {
  copyData,
  getOwn,
  isObject,
  isPlainObject,
  isSet,
  isThenable,
  type Key,
  setOwn,
  startsWithPath,
} from "../../../base/objects.js";
import { Secret } from "../../../secrets/secret.js";
import { FAILED, type Run } from "../../core/run.js";
import type { StandardResult, StandardSchema } from "../../core/standard.js";
import { callTransform, callValidator } from "../../core/validators.js";
import { ownCopy } from "../../secrecy/ownership.js";
import { partsOf } from "../../secrecy/secrets-in.js";
import { keepSecrecy } from "../container.js";
import { outlineOf } from "./outline.js";
import { Preparation, partOf, variantOf } from "./prepare.js";
import { objectIn, type Sketch } from "./sketch.js";

/** One of the library's issues. */
interface ForeignIssue {
  message: string;
  path: Key[];
  /** It refuses the value's very type, or the lack of one, by the marks of Zod, Valibot and ArkType. */
  isOfType: boolean;
  /** The library has tried to make a number or a date of the text, so it knows that it may get text. */
  wasCoerced: boolean;
  /** It comes from a rule of the user's, whose message says more than "required" would. */
  isOfRule: boolean;
}

type Verdict = { value: unknown; issues?: undefined } | { issues: ForeignIssue[] };

function keyOf(segment: unknown): Key {
  const { key = segment, input, value } = isObject(segment) ? segment : {};
  // An item of Valibot's set has no key.
  if (key === null) return isSet(input) ? [...input].indexOf(value) : 0;
  return typeof key === "number" ? key : String(key);
}

function verdictOf(result: StandardResult<unknown>): Verdict {
  if (!result.issues) return result;
  // Some libraries subclass Array, with a constructor that `map` cannot use.
  const issues = Array.from(result.issues, (issue): ForeignIssue => {
    const { code, kind, received } = objectIn(issue);
    return {
      message: issue.message,
      path: Array.from(issue.path ?? [], keyOf),
      isOfType: kind === "schema" || code === "invalid_type" || code === "domain",
      wasCoerced: /^(?:nan|"?invalid date"?)$/i.test(String(received)),
      isOfRule: code === "custom" || code === "predicate" || kind === "validation",
    };
  });
  return { issues };
}

/** Zod answers with a promise when a transform throws, just as when one is asynchronous. Its own `safeParse` tells which. */
function validateNow(
  foreign: StandardSchema,
  input: unknown,
): ReturnType<StandardSchema["~standard"]["validate"]> {
  const result = foreign["~standard"].validate(input);
  const { safeParse } = objectIn(foreign);
  if (!isThenable(result) || typeof safeParse !== "function") return result;
  result.then(undefined, () => {});
  try {
    safeParse.call(foreign, input);
  } catch (error) {
    if (
      !/Promise during synchronous parse|^Async.* during synchronous parse/.test(
        String(objectIn(error).message),
      )
    )
      throw error;
  }
  return result;
}

/** The path to the innermost field whose own schema throws. */
function pathToThrow({ fields = {} }: Sketch, input: unknown): Key[] {
  for (const [key, field] of Object.entries(fields)) {
    try {
      if (field.source) validateNow(field.source, getOwn(input, key));
    } catch {
      return [key, ...pathToThrow(field, getOwn(input, key))];
    }
  }
  return [];
}

function ask(foreign: StandardSchema, sketch: Sketch, input: unknown, run: Run): Verdict | typeof FAILED {
  const before = run.issues.length;
  const result = callValidator(outlineOf(sketch), input, run, () => validateNow(foreign, input));
  if (result !== FAILED && !isThenable(result)) return verdictOf(result);
  for (const issue of run.issues.slice(before)) issue.path.push(...pathToThrow(sketch, input));
  return FAILED;
}

const valueAt = (root: unknown, path: readonly Key[]): unknown => path.reduce(getOwn, root);

function withValueAt(root: unknown, [key, ...rest]: readonly Key[], value: unknown): unknown {
  if (key === undefined || !isObject(root)) return value;
  setOwn(root, key, withValueAt(getOwn(root, key), rest, value));
  return root;
}

function asJson(text: unknown): unknown {
  try {
    return readJson(String(text)).value;
  } catch {
    return undefined;
  }
}

/** The text of a variable may stand for a number or an object. Gives the input with the refused texts read as JSON, if there are any. */
function secondReading(
  input: unknown,
  texts: readonly Key[][],
  issues: readonly ForeignIssue[],
): [input: unknown, paths: Key[][]] | undefined {
  const paths = texts.filter(
    (path) =>
      issues.some((issue) => startsWithPath(issue.path, path) && !issue.wasCoerced) &&
      asJson(valueAt(input, path)) !== undefined,
  );
  const decoded = paths.reduce(
    (root, path) => withValueAt(root, path, asJson(valueAt(input, path))),
    copyData(input),
  );
  return paths.length > 0 ? [decoded, paths] : undefined;
}

/** The library's verdict on the better of the two readings of an input, and that reading. */
function judge(
  foreign: StandardSchema,
  sketch: Sketch,
  input: unknown,
  texts: readonly Key[][],
  run: Run,
): [Verdict | typeof FAILED, unknown] {
  const first = ask(foreign, sketch, input, run);
  const [decoded, paths] =
    (first !== FAILED && first.issues && secondReading(input, texts, first.issues)) || [];
  if (first === FAILED || !paths) return [first, input];
  const second = ask(foreign, sketch, decoded, run);
  const refusesType = ({ issues = [] }: Verdict, path: readonly Key[]): boolean =>
    issues.some(
      (issue) => issue.isOfType && issue.path.length === path.length && startsWithPath(issue.path, path),
    );
  // If both readings fail, the one of the right type has the useful message.
  const isCloser = (path: readonly Key[]): boolean =>
    second === FAILED ||
    !second.issues ||
    (!refusesType(second, path) && (isObject(valueAt(decoded, path)) || refusesType(first, path)));
  return paths.some(isCloser) ? [second, decoded] : [first, input];
}

function isInSecret(sketch: Sketch | undefined, input: unknown, [key, ...rest]: readonly Key[]): boolean {
  if (!sketch || sketch.isSecret || key === undefined) return sketch?.isSecret === true;
  return isInSecret(
    partOf((sketch.tag && variantOf(sketch, input)) || sketch, key),
    getOwn(input, key),
    rest,
  );
}

function report(issues: readonly ForeignIssue[], sketch: Sketch, input: unknown, run: Run): typeof FAILED {
  if (input === undefined) return run.missing();
  if (issues.length === 0) return run.fail("value_error", "is not valid", input);
  // Through a validator's context, which knows the secrets that the messages must not show.
  callValidator(outlineOf(sketch), input, run, (ctx) => {
    for (const { message, path, isOfRule } of issues) {
      if (run.isFull()) break;
      const value = valueAt(input, path);
      const isAbsent = value === undefined && isPlainObject(valueAt(input, path.slice(0, -1)));
      if (isAbsent && !isOfRule && run.origins) run.report({ code: "missing", message: "required" }, path);
      else {
        ctx.fail(message, { path });
        Object.assign(run.issues.at(-1) ?? {}, {
          input: value,
          isSecret: run.secretDepth > 0 || isInSecret(sketch, input, path),
        });
      }
    }
  });
  return FAILED;
}

function wrapAt(value: unknown, [key, ...rest]: readonly string[]): unknown {
  if (key === undefined)
    return value === undefined || value === null || value instanceof Secret ? value : new Secret(value);
  if (isObject(value) && Object.hasOwn(value, key)) setOwn(value, key, wrapAt(value[key], rest));
  return value;
}

/** Makes the secrets of a result `Secret`s, and has the engine judge what each transform has made. */
export function settle(declared: Sketch, input: unknown, result: unknown, run: Run): unknown {
  const sketch =
    (!declared.isReshaped && !declared.isSecret && declared.tag && variantOf(declared, input)) || declared;
  const { secretPaths, isReshaped } = sketch;
  const wrapped = secretPaths?.reduce(wrapAt, ownCopy(result, run)) ?? result;
  if (isReshaped) return callTransform(outlineOf(sketch), input, run, () => wrapped);
  if (secretPaths || !(sketch.fields || sketch.parts) || !(isPlainObject(result) || Array.isArray(result)))
    return wrapped;
  // A new object, since the library may have frozen its own, or handed back the caller's.
  const settled: object = Array.isArray(result) ? [] : {};
  for (const [key, item] of partsOf(result)) {
    const part = partOf(sketch, key);
    run.path.push(key);
    const value = part ? settle(part, getOwn(input, key), item, run) : item;
    run.path.pop();
    setOwn(settled, key, value);
    keepSecrecy(settled, key, value, run);
  }
  return settled;
}

/** Validates with another library. Gives its result as it is, with the input that it had in the end. */
export function validateForeign(
  foreign: StandardSchema,
  sketch: Sketch,
  given: unknown,
  run: Run,
): { input: unknown; result: unknown } | typeof FAILED {
  const preparation = new Preparation(run);
  const [verdict, input] = judge(foreign, sketch, preparation.prepare(given, sketch), preparation.texts, run);
  if (verdict === FAILED) return FAILED;
  return verdict.issues ? report(verdict.issues, sketch, input, run) : { input, result: verdict.value };
}
