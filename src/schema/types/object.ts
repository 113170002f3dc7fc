import { checkOptions, type OptionRules } from "../../base/check-options.js";
import { DefinitionError } from "../../base/definition-error.js";
import { type Dictionary, isPlainObject, setOwn, trust } from "../../base/objects.js";
import type { ModelOptions, ObjectType } from "../core/definition.js";
import { schemasOf } from "../core/field.js";
import type { Fields, InputsOf, ValuesOf } from "../core/infer.js";
import { type Member, membersOf } from "../core/members.js";
import { hintAtAlias } from "../core/read-member.js";
import { FAILED, type Run, type Runner } from "../core/run.js";
import { Schema } from "../core/schema.js";
import { finishObject } from "../model/instance.js";
import { runPart } from "./container.js";
import { fieldsIn, inputOf, runExtras } from "./object-input.js";
import { STRING_RULES } from "./string.js";

/** The options of a model that `Settings` takes too. */
export const FROZEN_MODEL_RULES: OptionRules = {
  extra: ["ignore", "forbid", "allow"],
  strict: "boolean",
  before: "function",
  check: "function",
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

function runFields(schema: Schema, members: readonly Member[], input: Dictionary, run: Run): unknown {
  const values: Dictionary = {};
  const unset: string[] = [];
  let isValid = true;
  run.data = values;
  for (let index = 0; index < members.length; index++) {
    const member = trust<Member>(members[index]);
    const { key, isPlain } = member;
    const raw = isPlain ? input[key] : inputOf(member, input, run);
    if (raw === undefined) unset.push(key);
    const value = runPart(member.schema, key, raw, run);
    if (value === FAILED) {
      isValid = false;
      if (raw === undefined) hintAtAlias(member, run);
    } else if (value === undefined) continue;
    else if (isPlain) values[key] = value;
    else setOwn(values, key, value);
  }
  const given = members.length - unset.length;
  const type = trust<ObjectType>(schema.type);
  run.fieldsSet += given;
  const mayHaveExtras = run.origins
    ? Object.keys(input).length > given
    : (type.options.extra ?? "ignore") !== "ignore";
  if (mayHaveExtras && !runExtras(type, input, values, run)) return FAILED;
  return isValid ? finishObject(schema, values, unset.length > 0 ? unset : undefined, run) : FAILED;
}

function objectRunner(schema: Schema): Runner {
  const type = trust<ObjectType>(schema.type);
  const { options, model } = type;
  const members = membersOf(type);
  return (given, run) => {
    if (model && given instanceof model) return given;
    const { model: outerOptions, data: outerData } = run;
    run.model = options;
    const input = !options.before && isPlainObject(given) ? given : fieldsIn(schema, given, run);
    const value = input === FAILED ? input : runFields(schema, members, input, run);
    run.model = outerOptions;
    run.data = outerData;
    return value;
  };
}

/** The schema of an object type, whose options have been checked. */
export function objectSchema<Out, In>(type: ObjectType): Schema<Out, In> {
  return new Schema(type, objectRunner);
}

/** A plain object with the given fields. It takes the options of `Model`. */
export function object<F extends Fields>(
  fields: F,
  options?: ModelOptions<ValuesOf<F>>,
): Schema<ValuesOf<F>, InputsOf<F>> {
  if (options !== undefined) checkModelOptions("t.object", options);
  return objectSchema({ kind: "object", fields: schemasOf(fields), options: trust(options ?? {}) });
}
