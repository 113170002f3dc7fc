// A sketch as a schema of ours, which names, merging and generated docs go by. It never validates.
import { DefinitionError } from "../../../base/definition-error.js";
import { mapValues } from "../../../base/objects.js";
import type { Modifiers, Step, Type } from "../../core/definition.js";
import { Schema } from "../../core/schema.js";
import { variantOf } from "./prepare.js";
import { hasTransform, OPAQUE, type Sketch } from "./sketch.js";

const unchanged = (value: unknown): unknown => value;

const described = (type: Type, modifiers?: Modifiers): Schema => new Schema(type, () => unchanged, modifiers);

function typeOf(sketch: Sketch): Type {
  const { kind, source, fields = {}, parts = [], values = [], tag = "", extra } = sketch;
  const [first = OPAQUE] = parts;
  switch (kind) {
    case "object":
      // What to make of an instance of a class is for the library to say.
      return { kind, fields: mapValues(fields, outlineOf), options: { extra, fromAttributes: true } };
    case "string":
      return { kind, options: { trim: sketch.isTidied } };
    case "record":
      return { kind, value: outlineOf(first), keys: undefined, options: {} };
    case "array":
    case "set":
      return { kind, item: outlineOf(first), options: {} };
    case "tuple":
      return { kind, items: parts.map(outlineOf), options: {} };
    case "taggedUnion":
      return {
        kind,
        tag,
        variants: parts.map(outlineOf),
        variantOf: (value) => outlineOf(variantOf(sketch, value) ?? first),
      };
    case "enum":
      return { kind, values };
    case "boolean":
      return { kind };
    case "opaque":
      return source ? { kind: "standard", schema: source } : { kind: "custom" };
    default:
      return { kind, options: {} };
  }
}

function modifiersOf(sketch: Sketch): Modifiers {
  const { kind, fallback, description } = sketch;
  // A default is the lowest layer of a merge, which a result that has been through transforms cannot be.
  const isInput = !(fallback?.isResult && (sketch.fields || sketch.parts) && hasTransform(sketch));
  const steps: Step[] = [];
  if (sketch.isOptional ? !fallback : !isInput) steps.push({ kind: "optional" });
  // To a schema of which nothing is known, null may be a value and not a way to say "unset".
  if (sketch.isNullable ?? (kind === "opaque" && sketch.isOptional)) steps.push({ kind: "nullable" });
  if (sketch.isReshaped) steps.push({ kind: "transform", fn: unchanged });
  const get = (): unknown => {
    const value = fallback?.get();
    return typeof value === "function" ? value() : value;
  };
  return {
    steps,
    description,
    isForeignField: sketch.isField,
    takesBlank: sketch.listsEmpty && !sketch.isField,
    keepsYamlType: kind === "opaque" || kind === "enum" || (sketch.coerces && kind !== "string"),
    default: fallback && isInput ? { get, isComputed: fallback.isComputed } : undefined,
  };
}

const outlines = new WeakMap<Sketch, Schema>();

/** The outline of a sketch. */
export function outlineOf(sketch: Sketch): Schema {
  let outline = outlines.get(sketch);
  if (!outline) {
    outline = described(typeOf(sketch), modifiersOf(sketch));
    if (sketch.isSecret)
      outline = described({ kind: "secret", inner: outline }, { description: sketch.description });
    outlines.set(sketch, outline);
  }
  return outline;
}

/** The sketch with its texts' defaults taken as computed, which keeps them out of generated files and help. */
export function withoutShownDefaults(sketch: Sketch): Sketch {
  const { kind, fallback, fields, parts } = sketch;
  const isHarmless = kind === "boolean" || kind === "enum" || kind === "int" || kind === "number";
  return {
    ...sketch,
    fallback: fallback && !isHarmless ? { ...fallback, isComputed: true } : fallback,
    fields: fields && mapValues(fields, withoutShownDefaults),
    parts: parts?.map(withoutShownDefaults),
  };
}

/** The sketch with a secret at a path, or nothing if it has no such field. A transform above may have `wrapped` it already. */
function withSecretAt(sketch: Sketch, path: readonly string[], wrapped: boolean): Sketch | undefined {
  const [key, ...rest] = path;
  const isLast = key === undefined || sketch.kind === "opaque";
  const wraps = !wrapped && (isLast || sketch.isReshaped);
  const marked = wraps ? { ...sketch, secretPaths: [...(sketch.secretPaths ?? []), path] } : sketch;
  if (isLast) return { ...marked, isSecret: true };
  const { fields, parts = [] } = sketch;
  const field = fields && Object.hasOwn(fields, key) && fields[key];
  const inner = field && withSecretAt(field, rest, wrapped || wraps === true);
  if (inner) return { ...marked, fields: { ...fields, [key]: inner } };
  const variants = sketch.tag
    ? parts.map((variant) => withSecretAt(variant, path, wrapped || wraps === true))
    : [];
  if (variants.some(Boolean))
    return { ...marked, parts: parts.map((variant, index) => variants[index] ?? variant) };
  // A transform has made the field, out of who knows what.
  return wraps ? withoutShownDefaults(marked) : undefined;
}

/** The sketch with a secret at a path. `written` is that path as the option `secrets` has it. */
export function withSecret(sketch: Sketch, path: readonly string[], written: string): Sketch {
  const marked = withSecretAt(sketch, path, false);
  if (marked) return marked;
  throw new DefinitionError(
    "unknown_field",
    `"secrets" names "${written}", which is no field of the schema.`,
  );
}
