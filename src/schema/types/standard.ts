// Another library's schema as a field.
import { DefinitionError } from "../../base/definition-error.js";
import { isPlainObject } from "../../base/objects.js";
import type { Type } from "../core/definition.js";
import { FAILED, type Run } from "../core/run.js";
import { Schema } from "../core/schema.js";
import { isStandardSchema, type StandardSchema } from "../core/standard.js";
import { Validated } from "../core/validators.js";
import { rememberInput } from "./foreign/copy.js";
import { outlineOf, withSecret } from "./foreign/outline.js";
import { sketchOf } from "./foreign/readers.js";
import { settle, validateForeign } from "./foreign/run.js";
import { asField, type Sketch } from "./foreign/sketch.js";

function runStandard(
  foreign: StandardSchema,
  sketch: Sketch,
  schema: Schema,
  given: unknown,
  run: Run,
): unknown {
  // The class that was made from a whole schema validates all its fields at once.
  if (run.model.foreign?.covers(schema.type)) return given;
  if (given instanceof Validated) return given.resultFor(schema, run);
  const valid = validateForeign(foreign, sketch, given, run);
  if (valid === FAILED) return valid;
  const value = settle(sketch, valid.input, valid.result, run);
  if (!sketch.isReshaped) rememberInput(value, sketch, valid.input);
  return value;
}

/** The schema that wraps a foreign one. Its structure is learnt on first use. `isOutlined` shows that of a scalar too. */
export function standardSchema(
  foreign: StandardSchema,
  learn: () => Sketch,
  isOutlined: boolean = false,
): Schema {
  let known: Sketch | undefined;
  const sketch = (): Sketch => {
    known ??= learn();
    return known;
  };
  const type: Type = {
    kind: "standard",
    schema: foreign,
    outline(evenIfScalar) {
      const { fields, parts, isSecret } = sketch();
      return evenIfScalar || isOutlined || fields || parts || isSecret ? outlineOf(sketch()) : undefined;
    },
    withSecret(path, written) {
      const marked = withSecret(sketch(), path, written);
      return standardSchema(foreign, () => marked, isOutlined);
    },
  };
  return new Schema(type, (schema) => (input, run) => runStandard(foreign, sketch(), schema, input, run));
}

/** The schema that wraps a Standard Schema. Throws for anything else, which `place` names. */
export function standardSchemaOf(field: unknown, place: string): Schema {
  if (isStandardSchema(field)) return standardSchema(field, () => asField(sketchOf(field)));
  const cure =
    typeof field === "function"
      ? "Call the type, as in t.string()."
      : isPlainObject(field)
        ? "For a group of fields, wrap it: t.object({ … })."
        : "Use t, a Model class or a Standard Schema.";
  throw new DefinitionError("not_a_schema", `${place} is not a schema. ${cure}`);
}
