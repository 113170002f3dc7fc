import { checkOptions, type OptionRules } from "../../base/check-options.js";
import { DefinitionError } from "../../base/definition-error.js";
import { type Dictionary, isPlainObject } from "../../base/objects.js";
import type { ModelOptions, ObjectType } from "../core/definition.js";
import { schemasOf } from "../core/field.js";
import { rulesOf } from "../core/field-rules.js";
import type { Defaulted, FieldRules, Fields, InputsOf, ValuesOf } from "../core/infer.js";
import { type Member, membersOf } from "../core/members.js";
import { FAILED, type Run, type Runner } from "../core/run.js";
import { type ObjectSchema, Schema } from "../core/schema.js";
import { runBefore } from "../core/validators.js";
import { runByNeed } from "../model/field-solver.js";
import { finishObject } from "../model/instance.js";
import { adopt, hasMutable, ownCopy } from "../secrecy/ownership.js";
import { fieldsIn, inputOf, runExtras, runMember } from "./object-input.js";
import { STRING_RULES } from "./string.js";

/** The options of a model that `Settings` takes too. */
export const FROZEN_MODEL_RULES: OptionRules = {
  extra: ["ignore", "forbid", "allow"],
  strict: "boolean",
  before: "function",
  check: "function",
  defaults: "object",
  requiredWhen: "object",
  serialize: "function",
  aliasGenerator: "function|object",
  byAlias: "boolean",
  byName: "boolean",
  strings: "object",
  fromAttributes: "boolean",
  messages: "object",
  title: "string",
  description: "string",
};

/** The options of `t.object` and `Model`. */
export const MODEL_RULES: OptionRules = { ...FROZEN_MODEL_RULES, mutable: "boolean" };

function checkInnerOptions(owner: string, { strings, aliasGenerator, byAlias, byName }: ModelOptions): void {
  checkOptions(`${owner}'s strings`, strings, STRING_RULES);
  if (typeof aliasGenerator === "object")
    checkOptions(`${owner}'s aliasGenerator`, aliasGenerator, { in: "function", out: "function" });
  if (byAlias === false && byName === false)
    throw new DefinitionError("invalid_option", `${owner}: "byAlias" and "byName" cannot both be false`);
}

/** Throws if a model's options are unknown, malformed or contradict each other. */
export function checkModelOptions(
  owner: string,
  options: ModelOptions,
  rules: OptionRules = MODEL_RULES,
): void {
  checkOptions(owner, options, rules);
  if (options.strings || options.aliasGenerator || options.byAlias === false)
    checkInnerOptions(owner, options);
}

/** Validates the fields in the order of their declaration, and lists those that are not set in `unset`. */
function runInOrder(
  members: readonly Member[],
  input: Dictionary,
  unset: string[],
  run: Run,
): Dictionary | typeof FAILED {
  const values = run.data;
  let isValid = true;
  for (const member of members) {
    const raw = member.isPlain ? input[member.key] : inputOf(member, input, run);
    if (raw === undefined) unset.push(member.key);
    if (runMember(member, raw, values, run) === FAILED) isValid = false;
  }
  return isValid ? values : FAILED;
}

function fieldsRunner(schema: ObjectSchema): Runner {
  const { type } = schema;
  const members = membersOf(type);
  const hasRules = (type.options.defaults ?? type.options.requiredWhen) && rulesOf(type).length > 0;
  const mindsExtras = (type.options.extra ?? "ignore") !== "ignore";
  return (given, run) => {
    const input = isPlainObject(given) ? given : fieldsIn(schema, given, run);
    if (input === FAILED) return input;
    const unset: string[] = [];
    run.enterData({});
    const values =
      hasRules || run.handedRules
        ? runByNeed(schema, input, unset, run)
        : runInOrder(members, input, unset, run);
    const setCount = members.length - unset.length;
    run.fieldsSet += setCount;
    const mayHaveExtras = run.origins ? Object.keys(input).length > setCount : mindsExtras;
    const found = values === FAILED ? run.data : values;
    const hasValidExtras = !mayHaveExtras || runExtras(type, input, found, run);
    const unsetKeys = unset.length > 0 ? unset : undefined;
    const isValid = values !== FAILED && hasValidExtras;
    if (type.options.foreign)
      return type.options.foreign.finish(schema, { input, found, unset: unsetKeys, isValid }, run);
    return isValid ? finishObject(schema, found, unsetKeys, run) : FAILED;
  };
}

function objectRunner(schema: ObjectSchema): Runner {
  const { options, model } = schema.type;
  const runFields = fieldsRunner(schema);
  return (given, run) => {
    // Settings must not change when the caller goes on assigning to its instance.
    if (model && given instanceof model)
      return run.isForSettings && hasMutable(given) ? ownCopy(given, run) : adopt(given, run);
    const { model: outerOptions, data, dataDepth } = run;
    run.model = options;
    const value = options.before
      ? runBefore(runFields, options.before, schema, given, run)
      : runFields(given, run);
    run.model = outerOptions;
    run.data = data;
    run.dataDepth = dataDepth;
    return value;
  };
}

/** The schema of an object type, whose options have been checked. */
export function objectSchema(type: ObjectType): ObjectSchema {
  const withType = (schema: Schema): ObjectSchema => Object.assign(schema, { type });
  return withType(new Schema(type, (schema) => objectRunner(withType(schema))));
}

/** A plain object with the given fields. It takes the options of `Model`. */
export function object<F extends Fields, Defaults = unknown>(
  fields: F,
  options?: ModelOptions<ValuesOf<F>> & FieldRules<F, ValuesOf<F>, Defaults>,
): Schema<ValuesOf<F>, InputsOf<Defaulted<F, Defaults>>>;
export function object(fields: Fields, options: object = {}): Schema {
  checkModelOptions("t.object", options);
  return objectSchema({ kind: "object", fields: schemasOf(fields), options });
}
