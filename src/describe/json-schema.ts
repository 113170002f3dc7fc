import { checkOptions } from "../base/check-options.js";
import { DefinitionError } from "../base/definition-error.js";
import type { Dictionary } from "../base/objects.js";
import { schemaOf } from "../schema/core/field.js";
import type { Field, Infer, Input } from "../schema/core/infer.js";
import type { Schema } from "../schema/core/schema.js";
import type { StandardProps } from "../schema/core/standard.js";
import type { AnySettings } from "../settings/settings-class.js";
import { Converter } from "./converter.js";
import { type Mode, toDraft7 } from "./keywords.js";
import { findSubject } from "./subject.js";

/** Options of `jsonSchema`. */
export interface JsonSchemaOptions {
  /**
   * What to describe. `"input"`, the default, is what `parse` takes. `"output"` is a JSON dump, with
   * computed fields. `"file"` is a config file: nothing is required, and keys take any spelling.
   */
  mode?: "input" | "output" | "file" | undefined;
  /** Describes a dump that is made with `byAlias`. Only for the mode `"output"`. */
  byAlias?: boolean | undefined;
}

/** Gives a JSON Schema in the dialect `"draft-2020-12"` or `"draft-07"`, and throws for any other. */
type Convert = (options: { readonly target: string }) => Record<string, unknown>;

/** A JSON Schema, draft 2020-12. It is plain data, but for one property that JSON leaves out. */
export interface JsonSchema<Out = unknown, In = unknown> {
  [keyword: string]: unknown;
  /** Standard Schema and Standard JSON Schema, for libraries that want both a validator and its description. */
  readonly "~standard": StandardProps<Out, In> & {
    readonly jsonSchema: { readonly input: Convert; readonly output: Convert };
  };
}

function documentOf(schema: Schema, mode: Mode, byAlias: boolean = false): Dictionary {
  return {
    $schema: "https://json-schema.org/draft/2020-12/schema",
    ...new Converter(mode, byAlias).document(schema),
  };
}

function converterOf(schema: Schema, mode: Mode, byAlias?: boolean): Convert {
  return ({ target }) => {
    if (target === "draft-2020-12") return documentOf(schema, mode, byAlias);
    if (target === "draft-07") return toDraft7(documentOf(schema, mode, byAlias));
    throw new DefinitionError(
      "invalid_option",
      `The target must be "draft-2020-12" or "draft-07", not "${target}".`,
    );
  };
}

/** The JSON Schema of a schema or a class. It reads no source, and never holds a secret's default. */
export function jsonSchema<F extends Field>(
  schema: F,
  options?: JsonSchemaOptions,
): JsonSchema<Infer<F>, Input<F>>;
/** The JSON Schema of a `Settings.oneOf` loader: the tagged union of its classes. */
export function jsonSchema(loader: AnySettings, options?: JsonSchemaOptions): JsonSchema;
export function jsonSchema(described: unknown, options: JsonSchemaOptions = {}): JsonSchema {
  checkOptions("jsonSchema", options, { mode: ["input", "output", "file"], byAlias: "boolean" });
  const { mode = "input", byAlias } = options;
  if (byAlias !== undefined && mode !== "output")
    throw new DefinitionError("invalid_option", 'jsonSchema: "byAlias" is only for the mode "output"');
  const schema = findSubject(described)?.schema ?? schemaOf(described, "The argument of jsonSchema");
  const converters = { input: converterOf(schema, "input"), output: converterOf(schema, "output", byAlias) };
  const json = {
    ...documentOf(schema, mode, byAlias),
    "~standard": { ...schema["~standard"], jsonSchema: converters },
  };
  return Object.defineProperty(json, "~standard", {
    enumerable: false,
    writable: false,
    configurable: false,
  });
}
