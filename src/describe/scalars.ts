// The JSON Schema of each type that has no other schema inside it.
import type { Dictionary } from "../base/objects.js";
import type { Choice, NumberOptions, StringOptions } from "../schema/core/definition.js";
import type { Schema } from "../schema/core/schema.js";
import { tryRegExp } from "../schema/types/regexp.js";
import { anyOf, defined, escapePattern, type Mode } from "./keywords.js";

const text = (keywords: Dictionary = {}): Dictionary => defined({ type: "string", ...keywords });

/** The text of a whole number. */
export const WHOLE_NUMBER: string = "^[+-]?\\d+$";
const DECIMAL = "^[+-]?(?:\\d+(?:\\.\\d*)?|\\.\\d+)(?:[eE][+-]?\\d+)?$";
// The format "time" demands seconds and a zone.
const TIME = "^(?:[01]\\d|2[0-3]):[0-5]\\d(?::[0-5]\\d(?:[.,]\\d+)?)?(?:[zZ]|[+-]\\d\\d(?::?\\d\\d)?)?$";
const ENCODINGS = { utf8: undefined, base64: "base64", hex: "base16" };

function numeric(type: "integer" | "number", options: NumberOptions<string | number | bigint>): Dictionary {
  const finite = (bound: unknown): number | undefined =>
    Number.isFinite(Number(bound)) ? Number(bound) : undefined;
  return defined({
    type,
    minimum: finite(options.min),
    maximum: finite(options.max),
    exclusiveMinimum: finite(options.gt),
    exclusiveMaximum: finite(options.lt),
    multipleOf: finite(options.multipleOf),
  });
}

/** A pattern as JSON Schema reads one, with the `u` flag and no other, if it can be written so. */
function portablePattern(pattern: RegExp | string | undefined): string | undefined {
  if (pattern === undefined || (typeof pattern === "object" && /[imsv]/.test(pattern.flags)))
    return undefined;
  const written = typeof pattern === "string" ? pattern : pattern.source;
  if (tryRegExp(written, "u")) return written;
  // With `u`, a backslash may only stand before a character that needs one.
  const source = written.replace(/\\(.)/g, (escaped, char: string) =>
    /[ !"#%&',:;<=>@_`~-]/.test(char) ? `\\x${char.charCodeAt(0).toString(16)}` : escaped,
  );
  return tryRegExp(source, "u") && source;
}

function stringJson({ minLength, maxLength, pattern, case: casing }: StringOptions, mode: Mode): Dictionary {
  // The pattern is held against the text after its letter case has been changed.
  return text({
    minLength,
    maxLength,
    pattern: casing && mode !== "output" ? undefined : portablePattern(pattern),
  });
}

function choiceJson(values: readonly Choice[], mode: Mode): Dictionary {
  const data = values.flatMap((value): unknown[] => {
    if (typeof value !== "bigint")
      return [typeof value === "number" && !Number.isFinite(value) ? String(value) : value];
    return mode !== "output" && Number.isSafeInteger(Number(value))
      ? [Number(value), String(value)]
      : [String(value)];
  });
  const types = new Set(data.map((value) => (value === null ? "null" : typeof value)));
  const [only] = types.size === 1 ? types : [];
  const type = only === "number" && data.every(Number.isInteger) ? "integer" : only;
  return defined(data.length === 1 ? { type, const: data[0] } : { type, enum: [...new Set(data)] });
}

function schemePattern(schema: Schema, schemes: readonly string[] | undefined): string | undefined {
  if (!schemes) return undefined;
  const bare = schema.modified({ steps: undefined });
  const takesDriver = bare.safeParse(`${schemes[0]}+driver://host`).ok;
  return `^(?:${schemes.map(escapePattern).join("|")})${takesDriver ? "[+:]" : ":"}`;
}

/** The JSON Schema of a schema's type, without its modifiers. `strings` are the model's string options. */
export function scalarJson(schema: Schema, mode: Mode, strings: StringOptions | undefined): Dictionary {
  const { type } = schema;
  const isOutput = mode === "output";
  // These formats refuse values that are usual in a config file, where an editor would mark them as wrong.
  const unlessFile = (format: string): string | undefined => (mode === "file" ? undefined : format);
  switch (type.kind) {
    case "string":
      return stringJson({ ...strings, ...type.options }, mode);
    case "int":
    case "port":
      return numeric("integer", type.options);
    case "number":
      return anyOf([
        numeric("number", type.options),
        ...(type.options.allowInfNan ? [text({ enum: ["Infinity", "-Infinity", "NaN"] })] : []),
      ]);
    case "bigint":
      return anyOf([
        ...(isOutput ? [] : [numeric("integer", type.options)]),
        text({ pattern: WHOLE_NUMBER }),
      ]);
    case "decimal":
      return anyOf([...(isOutput ? [] : [numeric("number", type.options)]), text({ pattern: DECIMAL })]);
    case "duration":
      return anyOf([
        numeric("number", type.options),
        ...(isOutput ? [] : [text({ pattern: "^[+-]?[\\d.P]" })]),
      ]);
    case "byteSize":
      return anyOf([
        numeric("integer", { ...type.options, min: type.options.min ?? 0 }),
        ...(isOutput ? [] : [text({ pattern: "^[\\d.]" })]),
      ]);
    case "boolean":
      return { type: "boolean" };
    case "literal":
    case "enum":
      return choiceJson(type.values, mode);
    case "hostname":
      return text({ format: unlessFile("hostname") });
    case "uuid":
    case "email":
    case "date":
      return text({ format: type.kind });
    case "ip":
      return anyOf(
        (type.options.version ? [type.options.version] : [4, 6]).map((it) => text({ format: `ipv${it}` })),
      );
    case "url":
      return text({ format: unlessFile("uri"), pattern: schemePattern(schema, type.options.schemes) });
    case "datetime":
      return text({ format: unlessFile("date-time") });
    case "time":
      return text({ pattern: TIME });
    case "regexp":
      return text({ format: "regex" });
    case "bytes":
      // A dump gives bytes that are not UTF-8 as a list.
      return anyOf([
        text({ contentEncoding: ENCODINGS[type.options.encoding] }),
        ...(isOutput && type.options.encoding === "utf8"
          ? [{ type: "array", items: { type: "integer" } }]
          : []),
      ]);
    case "cidr":
    case "nameEmail":
    case "importable":
    case "path":
      return text({ minLength: 1 });
    default:
      return {};
  }
}
