// Ways to build and rewrite JSON Schemas.
import { type Dictionary, isObject, listOf, mapValues } from "../base/objects.js";
import { toData } from "./write/to-data.js";

/** What a JSON Schema describes: input to `parse`, a JSON dump, or a config file. */
export type Mode = "input" | "output" | "file";

/** The keywords that have a value. */
export function defined(keywords: Dictionary): Dictionary {
  return Object.fromEntries(Object.entries(keywords).filter(([, value]) => value !== undefined));
}

/** A schema that takes what any of these takes. */
export function anyOf(schemas: readonly Dictionary[]): Dictionary {
  const flat = schemas.flatMap((json) =>
    Array.isArray(json.anyOf) && Object.keys(json).length === 1 ? json.anyOf.filter(isObject) : [json],
  );
  return flat.length === 1 ? { ...flat[0] } : { anyOf: flat };
}

/** A schema that no longer lists the values it takes, and still takes all of them. */
export function withoutValues({ const: only, enum: choices, oneOf, ...rest }: Dictionary): Dictionary {
  return oneOf ? { anyOf: oneOf, ...rest } : rest;
}

/** A pattern that matches the text itself. */
export function escapePattern(text: string): string {
  return text.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&");
}

const HOLD_DATA = ["const", "default", "enum", "examples", "required", "dependentRequired"];
const HOLD_NAMED_SCHEMAS = ["$defs", "definitions", "dependentSchemas", "patternProperties", "properties"];

/** A copy of a schema in which `change` has replaced it and each schema inside it, innermost first. */
export function rewrite(json: Dictionary, change: (json: Dictionary) => Dictionary): Dictionary {
  const visit = (value: unknown): unknown =>
    Array.isArray(value) ? value.map(visit) : isObject(value) ? rewrite(value, change) : value;
  return change(
    mapValues(json, (value, keyword) => {
      if (HOLD_DATA.includes(keyword)) return value;
      return HOLD_NAMED_SCHEMAS.includes(keyword) && isObject(value) ? mapValues(value, visit) : visit(value);
    }),
  );
}

/** A draft 2020-12 schema in the words of draft 7. */
export function toDraft7(json: Dictionary): Dictionary {
  return rewrite(json, ({ $schema, $defs, $ref, prefixItems, contentSchema, ...rest }) => {
    const reference = typeof $ref === "string" && { $ref: $ref.replaceAll("/$defs/", "/definitions/") };
    // Draft 7 ignores whatever stands beside a reference.
    const isAlone = Object.keys(rest).length === 0 && !$defs;
    return defined({
      $schema: $schema && "http://json-schema.org/draft-07/schema#",
      ...rest,
      ...(reference && (isAlone ? reference : { allOf: [reference, ...listOf(rest.allOf ?? [])] })),
      ...(prefixItems ? { items: prefixItems, additionalItems: rest.items } : {}),
      definitions: $defs ?? rest.definitions,
    });
  });
}

/** Another library's JSON Schema, with its defaults and examples masked, or left out if it is a secret's. */
export function withoutSecrets({ $schema, $id, ...own }: Dictionary, isSecret: boolean): Dictionary {
  const shown = (data: unknown): unknown => (isSecret ? undefined : toData(data, undefined));
  return rewrite(own, (json) =>
    defined({
      ...(isSecret ? withoutValues(json) : json),
      default: shown(json.default),
      examples: json.examples && shown(listOf(json.examples)),
    }),
  );
}
