// Has another library validate a value, and takes over its issues and its result.
import {
  copyData,
  type Dictionary,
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
import { Preparation, partOf, type Reading, variantOf } from "./prepare.js";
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
  /** Its message may list the values that are allowed. */
  listsChoices: boolean;
}

type Verdict = { value: unknown; issues?: undefined } | { issues: ForeignIssue[] };

function keyOf(segment: unknown): Key {
  const { key = segment, input, value } = isObject(segment) ? segment : {};
  // An item of Valibot's set has no key.
  if (key === null) return isSet(input) ? [...input].indexOf(value) : 0;
  return typeof key === "number" ? key : String(key);
}

/** The codes of Zod and ArkType, and the types of Valibot, for a value that is none of some choices. */
const CHOICE_MARK =
  /^(?:invalid_(?:value|enum_value|literal|union_discriminator)|picklist|enum|literal|values?|variant|union|unit)$/;

function listsChoices({ code, type, expected, discriminator }: Dictionary): boolean {
  if (CHOICE_MARK.test(String(code ?? type)) || discriminator !== undefined) return true;
  // ArkType may give a union's issue as that of a predicate, and Zod 3 an enum's as one of type.
  return (
    (code === "predicate" || code === "invalid_type") && /(?:^|, | or )(?:["']|-?\d)/.test(String(expected))
  );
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
      listsChoices: listsChoices(objectIn(issue)),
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

/** Gives the input with the other reading of each refused scalar, if there are any, and those readings. */
function secondReading(
  input: unknown,
  readings: readonly Reading[],
  issues: readonly ForeignIssue[],
): [input: unknown, taken: Reading[]] | undefined {
  const refused = new Set<string>();
  for (const { path, wasCoerced } of issues)
    for (let end = 0; !wasCoerced && end <= path.length; end++)
      refused.add(JSON.stringify(path.slice(0, end)));
  const taken = readings.filter(
    ({ path, read }) => refused.has(JSON.stringify(path)) && read() !== undefined,
  );
  const decoded = taken.reduce((root, { path, read }) => withValueAt(root, path, read()), copyData(input));
  return taken.length > 0 ? [decoded, taken] : undefined;
}

/** The library's verdict on the better of the two readings of an input, and that reading. */
function judge(
  foreign: StandardSchema,
  sketch: Sketch,
  input: unknown,
  readings: readonly Reading[],
  run: Run,
): [Verdict | typeof FAILED, unknown] {
  const first = ask(foreign, sketch, input, run);
  const [decoded, taken] =
    (first !== FAILED && first.issues && secondReading(input, readings, first.issues)) || [];
  if (first === FAILED || !taken) return [first, input];
  const second = ask(foreign, sketch, decoded, run);
  const refusesType = ({ issues = [] }: Verdict, path: readonly Key[]): boolean =>
    issues.some(
      (issue) => issue.isOfType && issue.path.length === path.length && startsWithPath(issue.path, path),
    );
  // If both readings fail, the one of the right type has the useful message.
  const isCloser = ({ path }: Reading): boolean =>
    second === FAILED ||
    !second.issues ||
    (!refusesType(second, path) && (isObject(valueAt(decoded, path)) || refusesType(first, path)));
  if (!taken.some(isCloser)) return [first, input];
  for (const { path, isJson } of taken) if (isJson) run.origins?.markAsJson([...run.path, ...path]);
  return [second, decoded];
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
    for (const { message, path, isOfRule, listsChoices } of issues) {
      if (run.isFull()) break;
      const value = valueAt(input, path);
      const isAbsent = value === undefined && isPlainObject(valueAt(input, path.slice(0, -1)));
      if (isAbsent && !isOfRule && run.origins) run.report({ code: "missing", message: "required" }, path);
      else {
        const isSecret = run.secretDepth > 0 || isInSecret(sketch, input, path);
        // One of the values that a secret may have is the secret.
        ctx.fail(isSecret && listsChoices ? "expected another value" : message, { path });
        Object.assign(run.issues.at(-1) ?? {}, { input: value, isSecret });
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
  const preparation = new Preparation(run, sketch);
  const [verdict, input] = judge(
    foreign,
    sketch,
    preparation.prepare(given, sketch),
    preparation.readings,
    run,
  );
  if (verdict === FAILED) return FAILED;
  return verdict.issues ? report(verdict.issues, sketch, input, run) : { input, result: verdict.value };
}
