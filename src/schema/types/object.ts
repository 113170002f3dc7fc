import { checkOptions, DefinitionError, type OptionRules } from "../../base/definition-error.js";
import { type Dictionary, isObject, isPlainObject, setOwn, trust } from "../../base/objects.js";
import { processEnvironment } from "../../base/platform.js";
import type { ModelOptions, ObjectType } from "../definition.js";
import { schemasOf } from "../field.js";
import type { Fields, InputsOf, ValuesOf } from "../infer.js";
import { finishObject, schemaOfInstance } from "../instance.js";
import { type Member, membersOf } from "../members.js";
import { hintAtAlias, readAttributes, readMember } from "../read-member.js";
import { FAILED, type Run, type Runner } from "../run.js";
import { Schema } from "../schema.js";
import { callValidator } from "../validators.js";
import { failShape, runPart } from "./container.js";
import { warnIfDeprecated } from "./deprecated.js";
import { runExtras } from "./extras.js";
import { STRING_RULES } from "./string.js";
import { type WarmRunner, warmRunnerFor } from "./warm-object.js";

/** The options of `t.object` and `Model`. */
export const MODEL_RULES: OptionRules = {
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
  mutable: "boolean",
};

/** Throws if a model's options are unknown, malformed or contradict each other. */
export function checkModelOptions(
  owner: string,
  options: ModelOptions,
  rules: OptionRules = MODEL_RULES,
): void {
  checkOptions(owner, options, rules);
  checkOptions(`${owner}'s strings`, options.strings, STRING_RULES);
  if (typeof options.aliasGenerator === "object") {
    checkOptions(`${owner}'s aliasGenerator`, options.aliasGenerator, { in: "function", out: "function" });
  }
  if (options.byAlias === false && options.byName === false) {
    throw new DefinitionError("invalid_option", `${owner}: "byAlias" and "byName" cannot both be false`);
  }
}

function hasFields(input: unknown, { options }: ObjectType): input is Dictionary {
  if (isPlainObject(input)) return true;
  if (!isObject(input) || Array.isArray(input)) return false;
  return (
    options.fromAttributes === true || schemaOfInstance(input) !== undefined || input === processEnvironment()
  );
}

function runFields(
  schema: Schema,
  type: ObjectType,
  members: readonly Member[],
  input: Dictionary,
  run: Run,
): unknown {
  const values: Dictionary = {};
  let unset: string[] | undefined;
  let isValid = true;
  let given = 0;
  run.data = values;
  for (const member of members) {
    const { key, isInherited } = member;
    const raw = isInherited || member.aliases.length > 0 ? readMember(member, input, run) : input[key];
    if (raw === undefined) {
      unset ??= [];
      unset.push(key);
    } else {
      given++;
      if (member.schema.modifiers.meta?.deprecated) warnIfDeprecated(member, run);
    }
    const value = runPart(member.schema, key, raw, run);
    if (value === FAILED) {
      isValid = false;
      if (raw === undefined && member.aliases.length > 0) hintAtAlias(member, run);
    } else if (value === undefined) continue;
    else if (isInherited) setOwn(values, key, value);
    else values[key] = value;
  }
  run.fieldsSet += given;
  const { extra = "ignore" } = type.options;
  const mayHaveExtras = run.findHost ? Object.keys(input).length > given : extra !== "ignore";
  if (mayHaveExtras && !runExtras(type, input, values, run)) return FAILED;
  return isValid ? finishObject(schema, values, unset, run) : FAILED;
}

/** An object that is used this often is worth preparing a quicker runner for. */
const WARM_AFTER = 64;

function objectRunner(schema: Schema): Runner {
  const type = trust<ObjectType>(schema.type);
  const { options, model } = type;
  const { before } = options;
  const members = membersOf(type);
  let warm: WarmRunner | undefined;
  let uses = 0;
  const runGiven: Runner = (given, run) => {
    // Not in a load of settings, whose results are frozen: V8 is slow to freeze a copy made that way.
    if (!run.findHost && ++uses === WARM_AFTER) warm = warmRunnerFor(schema);
    const input = before ? callValidator(schema, given, run, (ctx) => before(given, ctx)) : given;
    if (hasFields(input, type)) {
      const fields = options.fromAttributes ? readAttributes(members, input, run) : input;
      return fields === FAILED ? fields : runFields(schema, type, members, fields, run);
    }
    return input === FAILED ? input : failShape(schema, "model_type", "expected an object", input, run);
  };
  return (given, run) => {
    if (model && given instanceof model) return given;
    const { model: outerOptions, data: outerData } = run;
    run.model = options;
    const value = (run.findHost ? undefined : warm?.(given, run)) ?? runGiven(given, run);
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
