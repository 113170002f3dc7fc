// The JSON Schema of each type that has no other schema inside it.
import type { Dictionary } from "../base/objects.js";
import type { Choice, NumberOptions, StringOptions, Type, TypeOf } from "../schema/core/definition.js";
import type { Schema } from "../schema/core/schema.js";
import { tryRegExp } from "../schema/types/string.js";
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

/** The kinds of type that `Converter` takes apart itself. */
type Container =
  | "secret"
  | "json"
  | "lazy"
  | "array"
  | "set"
  | "tuple"
  | "record"
  | "object"
  | "union"
  | "taggedUnion"
  | "standard";

/** The kinds of type that have no other schema inside them. */
type ScalarKind = Exclude<Type["kind"], Container>;

/** What a scalar's JSON Schema depends on, besides its type. */
export interface ScalarContext {
  schema: Schema;
  mode: Mode;
  /** The string options of its model. */
  strings: StringOptions | undefined;
}

/** These formats refuse values that are usual in a config file, where an editor would mark them as wrong. */
const unlessFile = (mode: Mode, format: string): string | undefined => (mode === "file" ? undefined : format);

/** A form that input may take, and that a dump never has. */
const asInput = (mode: Mode, json: Dictionary): Dictionary[] => (mode === "output" ? [] : [json]);

const someText = (): Dictionary => text({ minLength: 1 });
const anything = (): Dictionary => ({});

const SCALARS: { readonly [Kind in ScalarKind]: (type: TypeOf<Kind>, context: ScalarContext) => Dictionary } =
  {
    string: ({ options }, { mode, strings }) => stringJson({ ...strings, ...options }, mode),
    boolean: () => ({ type: "boolean" }),
    int: ({ options }) => numeric("integer", options),
    port: ({ options }) => numeric("integer", options),
    number: ({ options }) =>
      anyOf([
        numeric("number", options),
        ...(options.allowInfNan ? [text({ enum: ["Infinity", "-Infinity", "NaN"] })] : []),
      ]),
    bigint: ({ options }, { mode }) =>
      anyOf([...asInput(mode, numeric("integer", options)), text({ pattern: WHOLE_NUMBER })]),
    decimal: ({ options }, { mode }) =>
      anyOf([...asInput(mode, numeric("number", options)), text({ pattern: DECIMAL })]),
    duration: ({ options }, { mode }) =>
      anyOf([numeric("number", options), ...asInput(mode, text({ pattern: "^[+-]?[\\d.P]" }))]),
    byteSize: ({ options }, { mode }) =>
      anyOf([
        numeric("integer", { ...options, min: options.min ?? 0 }),
        ...asInput(mode, text({ pattern: "^[\\d.]" })),
      ]),
    literal: ({ values }, { mode }) => choiceJson(values, mode),
    enum: ({ values }, { mode }) => choiceJson(values, mode),
    hostname: (_, { mode }) => text({ format: unlessFile(mode, "hostname") }),
    ip: ({ options: { version } }) =>
      anyOf((version ? [version] : [4, 6]).map((it) => text({ format: `ipv${it}` }))),
    url: ({ options }, { schema, mode }) =>
      text({ format: unlessFile(mode, "uri"), pattern: schemePattern(schema, options.schemes) }),
    uuid: () => text({ format: "uuid" }),
    email: () => text({ format: "email" }),
    datetime: (_, { mode }) => text({ format: unlessFile(mode, "date-time") }),
    date: () => text({ format: "date" }),
    time: () => text({ pattern: TIME }),
    regexp: () => text({ format: "regex" }),
    // A dump gives bytes that are not UTF-8 as a list.
    bytes: ({ options: { encoding } }, { mode }) =>
      anyOf([
        text({ contentEncoding: ENCODINGS[encoding] }),
        ...(mode === "output" && encoding === "utf8" ? [{ type: "array", items: { type: "integer" } }] : []),
      ]),
    cidr: someText,
    nameEmail: someText,
    importable: someText,
    path: someText,
    pem: someText,
    instanceOf: anything,
    unknown: anything,
    custom: anything,
  };

/** The JSON Schema of a scalar type, without its schema's modifiers. */
export function scalarJson<Kind extends ScalarKind>(type: TypeOf<Kind>, context: ScalarContext): Dictionary {
  const kind: Kind = type.kind;
  return SCALARS[kind](type, context);
}
