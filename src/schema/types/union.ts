import { DefinitionError } from "../../base/definition-error.js";
import { append, isObject } from "../../base/objects.js";
import { cut, formatPath } from "../../base/text.js";
import { maskPath } from "../../secrets/mask-messages.js";
import { schemaOf } from "../core/field.js";
import type { Field, Infer, Input } from "../core/infer.js";
import { coreOf, holdsSecret, titleOf } from "../core/inspect.js";
import { FAILED, type RawIssue, type Run } from "../core/run.js";
import { Schema } from "../core/schema.js";
import { Validated } from "../core/validators.js";

/** What came of trying one branch, taken back out of the run. */
interface Attempt {
  value: unknown;
  issues: RawIssue[];
  warnings: RawIssue[];
  conversions: number;
  fieldsSet: number;
  isSecret: boolean;
  choose: (() => void) | undefined;
}

function attempt(branch: Schema, input: unknown, run: Run): Attempt {
  const { conversions, fieldsSet } = run;
  const issueCount = run.issues.length;
  const warningCount = run.warnings.length;
  const reading = run.origins?.readAs(run, branch, input);
  const value = run.issues.length > issueCount ? FAILED : branch.run(reading ? reading.input : input, run);
  const outcome = {
    value,
    issues: run.issues.splice(issueCount),
    warnings: run.warnings.splice(warningCount),
    conversions: run.conversions - conversions,
    fieldsSet: run.fieldsSet - fieldsSet,
    isSecret: run.takeResultSecrecy(),
    choose: reading?.choose,
  };
  run.conversions = conversions;
  run.fieldsSet = fieldsSet;
  return outcome;
}

/** Nearer the root than this, reading a value again costs less than remembering it. */
const SHALLOW = 3;

interface PastAttempt {
  branch: Schema;
  identity: object | string;
  /** The fields of the model around the union, which stand for that model. */
  siblings: object | undefined;
  outcome: Attempt;
}

const pastAttempts = new WeakMap<Run, Map<string, PastAttempt[]>>();

/**
 * As `attempt`, but tries a branch on an object once. In a recursive union every branch reads the
 * same children, which would otherwise double the work at each level.
 */
function attemptOnce(branch: Schema, input: unknown, run: Run): Attempt {
  if (run.path.length < SHALLOW || !isObject(input)) return attempt(branch, input, run);
  // In a load, each branch has merged an input of its own.
  const identity = run.origins?.identify(run, branch, input) ?? input;
  const byPlace = pastAttempts.get(run) ?? new Map<string, PastAttempt[]>();
  pastAttempts.set(run, byPlace);
  const place = JSON.stringify([run.path, run.strict, run.secretDepth]);
  // A model with no validator on it reads the same wherever it stands.
  const siblings = branch.modifiers.steps || coreOf(branch).type.kind !== "object" ? run.data : undefined;
  const past = byPlace.get(place)?.findLast((entry) => entry.branch === branch);
  if (past?.identity === identity && past.siblings === siblings) return past.outcome;
  const outcome = attempt(branch, input, run);
  append(byPlace, place, { branch, identity, siblings, outcome });
  return outcome;
}

/** As in pydantic: the branch that uses more of the input's fields wins, then an exact one, then the first. */
function isBetter(next: Attempt, best: Attempt): boolean {
  if (next.fieldsSet !== best.fieldsSet) return next.fieldsSet > best.fieldsSet;
  return next.conversions === 0 && best.conversions > 0;
}

function whatItWanted(branch: Schema, issues: readonly RawIssue[], depth: number): string {
  const problems = issues.slice(0, 3).map(({ path, message, mayQuoteSecrets }) => {
    // A validator's message is cut after it is masked, since half a secret would not be recognised.
    const short = cut(message, mayQuoteSecrets ? 10_000 : 200);
    return path.length > depth ? `${formatPath(maskPath(path.slice(depth)))}: ${short}` : short;
  });
  const title = titleOf(branch);
  return `(${title ? `${title}: ` : ""}${problems.join("; ")}${issues.length > 3 ? "; …" : ""})`;
}

function failUnion(
  schema: Schema,
  failures: [Schema, RawIssue[]][],
  input: unknown,
  run: Run,
): typeof FAILED {
  const isSecret = holdsSecret(schema);
  if (isSecret) run.secrets.push(input);
  const wanted = failures.map(([branch, issues]) => whatItWanted(branch, issues, run.path.length));
  return run.report({
    code: "union_no_match",
    message: `fits no alternative: ${wanted.join(" or ")}`,
    input,
    showsInput: true,
    mayQuoteSecrets: failures.some(([, issues]) => issues.some((issue) => issue.mayQuoteSecrets)),
    isSecret,
  });
}

function runUnion(schema: Schema, branches: readonly Schema[], input: unknown, run: Run): unknown {
  if (input instanceof Validated) return input.resultFor(schema, run);
  const failures: [branch: Schema, issues: RawIssue[]][] = [];
  let best: Attempt | undefined;
  for (const branch of branches) {
    const next = attemptOnce(branch, input, run);
    if (run.isHalted) {
      run.issues.push(...next.issues.filter((issue) => issue.code === "limit_exceeded"));
      return FAILED;
    }
    if (next.value === FAILED || next.issues.length > 0) failures.push([branch, next.issues]);
    else if (!best || isBetter(next, best)) best = next;
    if (best?.conversions === 0 && (typeof best.value !== "object" || best.value === null)) break;
  }
  if (!best) return failUnion(schema, failures, input, run);
  best.choose?.();
  for (const warning of best.warnings) run.warnings.push(warning);
  run.conversions += best.conversions;
  run.fieldsSet += best.fieldsSet;
  run.isResultSecret = best.isSecret;
  return best.value;
}

/** One of several types. An exact match is preferred to a conversion. */
export function union<const F extends readonly Field[]>(
  fields: F,
): Schema<Infer<F[number]>, Input<F[number]>> {
  if (!Array.isArray(fields) || fields.length === 0) {
    throw new DefinitionError("not_a_schema", "t.union takes a list of one or more schemas");
  }
  const branches = fields.map((field, index) => schemaOf(field, `Branch ${index} of t.union`));
  return new Schema(
    { kind: "union", branches },
    (schema) => (input, run) => runUnion(schema, branches, input, run),
  );
}
