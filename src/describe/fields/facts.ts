// All that help, `.env.example` and the Markdown say about one field. It is masked, and none of it is escaped.
import { getOwn, type Key } from "../../base/objects.js";
import type { Modifiers, TaggedUnionType } from "../../schema/core/definition.js";
import { innerOf, outlineIn } from "../../schema/core/inspect.js";
import type { Schema } from "../../schema/core/schema.js";
import { jsonSchemaOf } from "../../schema/types/foreign/readers.js";
import { tagsOf } from "../../schema/types/tagged-union.js";
import type { Declared } from "../../settings/plan/plan.js";
import { type Shape, shapeOf } from "../../settings/plan/shape.js";
import { toText } from "../write/to-text.js";
import {
  defaultOfField,
  defaultValue,
  type FieldDefault,
  isInSecret,
  isSecretField,
  type Need,
  needOf,
} from "./defaults.js";
import { foreignLimitsOf } from "./foreign.js";
import { hasSecretVariant, keywordsInWords } from "./limit-words.js";
import { allowedInWords, choicesOf, typeInWords } from "./type-words.js";

/** The variant of a tagged union that a field lies in. */
export interface Variant {
  union: TaggedUnionType;
  schema: Schema;
  /** The path of the union's tag. */
  tagPath: readonly Key[];
  /** The tags that choose it, unless they are secret. */
  tags: readonly string[] | undefined;
  /** The union's tag when none is set, unmasked. */
  assumedTag: unknown;
}

/** What the author has written about a field. */
export interface Remarks {
  description: string | undefined;
  deprecated: boolean | string | undefined;
}

/** One declaration of a field. */
export interface FieldFacts {
  path: readonly Key[];
  /** In order of precedence. */
  variables: readonly string[];
  /** What stands on the field itself, which is what help shows. */
  ownRemarks: Remarks;
  /** The same, or else what stands on a schema inside it. */
  remarks: Remarks;
  /** Its type: `list of host name`. */
  type: string;
  /** The values that it allows, as phrases. */
  allowed: readonly string[];
  /** All its values, if they are few and not secret. */
  choices: readonly string[] | undefined;
  examples: readonly string[];
  isSecret: boolean;
  default: FieldDefault | undefined;
  need: Need;
  /** Outermost first. */
  variants: readonly Variant[];
}

/** A modifier of a field, from the outermost schema that has it. */
function said<T>(schema: Schema | undefined, read: (modifiers: Modifiers) => T | undefined): T | undefined {
  return schema && (read(schema.modifiers) ?? said(innerOf(schema) ?? outlineIn(schema), read));
}

/** What a field, or the model that it holds, says it is for. */
export function ownDescriptionOf({ schema, type }: Shape): string | undefined {
  const { description = outlineIn(schema)?.modifiers.description } = schema.modifiers;
  return description ?? (type.kind === "object" ? type.options.description : undefined);
}

/** As `ownDescriptionOf`, but a title, a wrapped schema or another library's schema may say it too. */
export function descriptionOf(schema: Schema): string | undefined {
  const shape = shapeOf(schema);
  const { type } = shape;
  const foreign = type.kind === "standard" ? jsonSchemaOf(type.schema, "input")?.description : undefined;
  return (
    said(schema, ({ description, meta }) => description ?? meta?.title) ??
    (typeof foreign === "string" ? foreign : ownDescriptionOf(shape))
  );
}

function variantsOf({ parents }: Declared): Variant[] {
  return parents.flatMap((route, index) => {
    const union = route.shape.type;
    const schema = parents[index + 1]?.shape.schema;
    if (union.kind !== "taggedUnion" || !schema) return [];
    const declared = { route, parents: parents.slice(0, index) };
    const { variants, fallback } = tagsOf(union);
    const tags = [...variants].filter(([, each]) => each === schema).map(([tag]) => String(tag));
    return {
      union,
      schema,
      tagPath: [...route.path, union.tag],
      tags: isInSecret(declared) || hasSecretVariant(union) ? undefined : tags,
      assumedTag: getOwn(defaultValue(declared), union.tag) ?? fallback,
    };
  });
}

/** The facts of a field. No source is read, and no computed default is called. */
export function factsOf(field: Declared): FieldFacts {
  const { path, shape } = field.route;
  const { schema } = shape;
  const isSecret = isSecretField(field);
  const examples = isSecret ? [] : (said(schema, ({ meta }) => meta?.examples) ?? []);
  return {
    path,
    variables: field.variables,
    ownRemarks: { description: ownDescriptionOf(shape), deprecated: schema.modifiers.meta?.deprecated },
    remarks: { description: descriptionOf(schema), deprecated: said(schema, ({ meta }) => meta?.deprecated) },
    type: typeInWords(schema),
    allowed: [...keywordsInWords(foreignLimitsOf(field)), ...allowedInWords(schema, isInSecret(field))],
    choices: isInSecret(field) ? undefined : choicesOf(schema),
    examples: examples.flatMap((example) => toText(example, schema, { isInput: true }) ?? []),
    isSecret,
    default: defaultOfField(field),
    need: needOf(field),
    variants: variantsOf(field),
  };
}
