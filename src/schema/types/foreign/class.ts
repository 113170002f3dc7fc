// A class whose fields are those of another library's object schema.
import { DefinitionError } from "../../../base/definition-error.js";
import { type Dictionary, getOwn, isPlainObject, mapValues, setOwn } from "../../../base/objects.js";
import type { ForeignModel, ModelOptions } from "../../core/definition.js";
import { schemasOf } from "../../core/field.js";
import { FAILED, type Run } from "../../core/run.js";
import type { Schema } from "../../core/schema.js";
import type { StandardSchema } from "../../core/standard.js";
import { finishObject } from "../../model/instance.js";
import { concealAlike, concealPart, isConcealable } from "../../secrecy/conceal.js";
import { standardSchema } from "../standard.js";
import { rememberInput } from "./copy.js";
import { withoutShownDefaults, withSecret } from "./outline.js";
import { sketchOf } from "./readers.js";
import { settle, validateForeign } from "./run.js";
import type { Sketch } from "./sketch.js";

/** Stands for a field that its library cannot validate alone. */
function inseparable(key: string): StandardSchema {
  const validate = (): never => {
    throw new DefinitionError(
      "invalid_option",
      `The field "${key}" can only be validated with the rest of its schema.`,
    );
  };
  return { "~standard": { version: 1, vendor: "basesettings", validate } };
}

/** The fields of a class from the library's result. What a transform has changed may have been made from a secret. */
function fieldsFrom(sketch: Sketch, input: unknown, result: unknown, run: Run): Dictionary {
  const settled = settle(sketch, input, result, run);
  // Asked about a scalar, the loader says whether anything here came from a secret source.
  const isSecret = run.takeResultSecrecy() || (sketch.isReshaped && run.origins?.conceal(run.path, ""));
  if (!isPlainObject(settled))
    throw new DefinitionError("not_a_schema", "The schema of Settings must give a plain object.");
  const values: Dictionary = { ...settled };
  concealAlike(values, settled);
  if (!isSecret) return values;
  for (const [key, value] of Object.entries(values))
    if (isConcealable(value) && value !== getOwn(input, key)) concealPart(values, key);
  return values;
}

function modelOf(
  foreign: StandardSchema,
  sketch: Sketch,
  fields: Readonly<Record<string, Schema>>,
): ForeignModel {
  const types = new Set(Object.values(fields).map(({ type }) => type));
  return {
    isReshaped: sketch.isReshaped === true,
    covers: (type) => types.has(type),
    finish(schema, { input: given, found, unset, isValid }, run) {
      // Those that `extend` has added are valid already, and unknown to the library.
      const added = Object.keys(schema.type.fields).filter((key) => !Object.hasOwn(fields, key));
      const theirs = Object.fromEntries(Object.entries(found).filter(([key]) => !added.includes(key)));
      const valid = validateForeign(foreign, sketch, theirs, run);
      if (valid === FAILED || !isValid) return FAILED;
      const values = fieldsFrom(sketch, valid.input, valid.result, run);
      for (const key of added) if (Object.hasOwn(found, key)) setOwn(values, key, found[key]);
      concealAlike(values, found);
      const instance = finishObject(schema, values, unset, run);
      const inputs = { ...Object.fromEntries(added.map((key) => [key, given[key]])), ...Object(valid.input) };
      rememberInput(
        instance,
        { ...sketch, fields: { ...sketch.fields, ...Object.fromEntries(added.map((key) => [key, ADDED])) } },
        inputs,
      );
      return instance;
    },
  };
}

/** A copy validates an added field again, from its input. */
const ADDED: Sketch = { kind: "opaque", isReshaped: true };

/** What to do with a schema whose fields cannot be learnt. */
function cureFor(foreign: StandardSchema, { tag }: Sketch): string {
  if (foreign["~standard"].vendor === "yup")
    return "Yup's Standard Schema is asynchronous, so call Yup for each field: Settings({ name: t.custom((value) => schema.fields.name.validateSync(value)) }).";
  if (tag !== undefined)
    return `It is a union, so make a class of each variant: Settings.oneOf(${JSON.stringify(tag)}, [Settings(first), Settings(second)]).`;
  return "Pass an object schema of Zod, Valibot or ArkType, or make this one a field: Settings({ name: schema }).";
}

/** The fields and the options of a class for an object schema. Throws if its fields cannot be learnt. */
export function foreignClass(
  foreign: StandardSchema,
  secrets: readonly string[],
): [Record<string, Schema>, ModelOptions<unknown>] {
  const plain = sketchOf(foreign);
  if (!plain.fields)
    throw new DefinitionError(
      "not_a_schema",
      `Settings cannot learn the fields of this schema. ${cureFor(foreign, plain)}`,
    );
  const paths = secrets.map((path) => path.split("."));
  const sketch = paths.reduce((marked, path) => withSecret(marked, path, path.join(".")), plain);
  // A secret that is no field is made by a transform, perhaps from any of them.
  const makesSecret = paths.some(([head = ""]) => !getOwn(plain.fields, head));
  const fields = mapValues(plain.fields, (field, key) => {
    // On its own, as after `pick`, a field wraps its secrets itself.
    const own = paths.filter(([head]) => head === key);
    const alone = own.reduce(
      (marked, path) => withSecret(marked, path.slice(1), path.join(".")),
      makesSecret ? withoutShownDefaults(field) : field,
    );
    return standardSchema(field.source ?? inseparable(key), () => alone, true);
  });
  return [
    fields,
    { foreign: modelOf(foreign, sketch, fields), extra: sketch.extra, description: sketch.description },
  ];
}

/** The fields, with a secret at each of the paths, which lead into other libraries' schemas. */
export function withSecrets(given: unknown, secrets: readonly string[]): Record<string, Schema> {
  const fields = schemasOf(given);
  for (const written of secrets) {
    const [key = "", ...path] = written.split(".");
    const field = Object.hasOwn(fields, key) ? fields[key] : undefined;
    if (field?.type.kind !== "standard") {
      const fault = field ? "is not in another library's schema. Declare it with t.secret()" : "is no field";
      throw new DefinitionError("unknown_field", `"secrets" names "${written}", which ${fault}.`);
    }
    setOwn(fields, key, field.type.withSecret?.(path, written).modified(field.modifiers));
  }
  return fields;
}
