// Writes the module, laid out as Prettier would. Text from a file goes only into string literals and line comments.
import { escapeControls } from "../../base/text.js";
import { DEFAULT_DELIMITER } from "../../settings/plan/options.js";
import { joinLines } from "./comments.js";
import type { FoundField } from "./field.js";
import { guessType } from "./guess-type.js";
import type { Naming } from "./naming.js";
import type { Reader } from "./read-files.js";
import { isSecretName, mayQuoteSecret, secretTextsOf } from "./secrets.js";

/** A file for the class to read. */
export interface FileSource {
  reader: Reader;
  path: string;
  /** It has values that dotenvx encrypted. */
  isEncrypted: boolean;
}

/** A call of a function of `t`, or of a modifier. */
interface Call {
  name: string;
  args: string[];
}

/** The name of the class that is written. */
export const CLASS_NAME: string = "AppSettings";

const WIDTH = 80;
const ENTRY_POINTS: Readonly<Partial<Record<Reader, string>>> = {
  dotenv: "basesettings/dotenv",
  tomlFile: "basesettings/toml",
  yamlFile: "basesettings/yaml",
};

function literal(text: string): string {
  const double = escapeControls(JSON.stringify(text));
  if (text.split('"').length <= text.split("'").length) return double;
  return `'${double.slice(1, -1).replace(/\\.|'/g, (found) => (found === '\\"' ? '"' : found === "'" ? "\\'" : found))}'`;
}

/** A comment that starts with `@`, such as `@ts-nocheck`, would be an order to the compiler. */
function comment(text: string): string {
  return `// ${escapeControls(text.replace(/^[@\s]+/, ""))}`;
}

const indent = (lines: readonly string[]): string[] => lines.map((line) => line && `  ${line}`);
const inline = ({ name, args }: Call): string => `.${name}(${args.join(", ")})`;

/** Puts text before the first line and after the last. */
function enclose(before: string, lines: readonly string[], after: string): string[] {
  return `${before}${lines.join("\n")}${after}`.split("\n");
}

/** `t.a().b()` on one line if it has the room, or else a call to a line. */
function chain(calls: readonly Call[], room: number, depth: number): string[] {
  const oneLine = `t${calls.map(inline).join("")}`;
  if (oneLine.length <= room || calls.length === 1) return [oneLine];
  const lines = calls.flatMap((call, index) => {
    const width = 2 * (depth + 1) + inline(call).length + Number(index === calls.length - 1);
    if (width <= WIDTH) return [inline(call)];
    return [`.${call.name}(`, ...indent(call.args.map((arg) => `${arg},`)), ")"];
  });
  return ["t", ...indent(lines)];
}

class FieldWriter {
  fieldCount = 0;
  secretCount = 0;
  private readonly secrets: readonly string[];

  constructor(fields: readonly FoundField[]) {
    this.secrets = secretTextsOf(fields);
  }

  /** The lines between the braces of a group. `depth` is how far they will be indented. */
  members(fields: readonly FoundField[], outerName: string, depth: number): string[] {
    return fields.flatMap((field, index) => {
      const { key, kind } = field;
      const heading = this.withoutSecrets(field.heading);
      const description = this.withoutSecrets(field.description);
      const isScalar = kind === "scalar";
      const start = `${/^[A-Za-z_$][\w$]*$/.test(key) ? key : literal(key)}: `;
      const name = `${outerName}_${key}`;
      const schema = this.schema(field, name, isScalar ? description : [], start.length, depth);
      const comments = [...heading, ...(isScalar ? [] : description)].map(comment);
      if (kind !== "group") this.fieldCount++;
      return [...(comments.length > 0 && index > 0 ? [""] : []), ...comments, ...enclose(start, schema, ",")];
    });
  }

  private withoutSecrets(lines: readonly string[]): string[] {
    return lines.filter((line) => !mayQuoteSecret(line, this.secrets));
  }

  private schema(
    field: FoundField,
    name: string,
    description: string[],
    used: number,
    depth: number,
  ): string[] {
    const { kind, parts } = field;
    const type = kind === "scalar" || kind === "mixed" ? this.scalar(field, name) : undefined;
    // To a secret, empty text means "not set". A blank variable is optional already.
    const isUnset =
      type?.name === "secret" &&
      field.samples.some(({ value, isText }) => !isText && String(value).trim() === "");
    const modifiers = modifiersOf(isUnset ? { ...field, isOptional: true } : field, description);
    const suffix = modifiers.map(inline).join("");
    if (kind === "group")
      return ["t.object({", ...indent(this.members(parts, name, depth + 1)), `})${suffix}`];
    if (type) return chain([type, ...modifiers], WIDTH - 2 * depth - used - 1, depth);
    const opening = kind === "list" ? "t.array(" : "t.record(";
    const [part] = parts;
    const item = part ? this.schema(part, name, [], 0, depth + 1) : ["t.unknown()"];
    if (item.length === 1) return enclose(opening, item, `)${suffix}`);
    return [opening, ...indent(enclose("", item, ",")), `)${suffix}`];
  }

  private scalar({ kind, samples }: FoundField, name: string): Call {
    const { type, isSecret } =
      kind === "mixed" ? { type: "unknown", isSecret: isSecretName(name) } : guessType(name, samples);
    if (!isSecret) return { name: type, args: [] };
    this.secretCount++;
    return { name: "secret", args: type === "string" ? [] : [`t.${type}()`] };
  }
}

function modifiersOf({ samples, isOptional, variable, alias }: FoundField, description: string[]): Call[] {
  const calls: Call[] = [];
  if (samples.some(({ value }) => value === null)) calls.push({ name: "nullable", args: [] });
  if (isOptional) calls.push({ name: "optional", args: [] });
  if (alias !== undefined) calls.push({ name: "alias", args: [literal(alias)] });
  if (variable !== undefined) calls.push({ name: "env", args: [literal(variable), "{ only: true }"] });
  if (description.length > 0) calls.push({ name: "describe", args: [literal(joinLines(description))] });
  return calls;
}

/** The `.env` files are one source, so that one may refer to the variables of another. */
function sourceCalls(sources: readonly FileSource[]): string[] {
  const dotenvs = sources.filter(({ reader }) => reader === "dotenv");
  const paths = dotenvs.map(({ path }) => literal(path));
  const args = [paths.length > 1 ? `[${paths.join(", ")}]` : paths.join("")];
  if (dotenvs.some(({ isEncrypted }) => isEncrypted)) args.push("{ decrypt: true }");
  const others = sources.filter(({ reader }) => reader !== "dotenv");
  return [
    "env()",
    ...(dotenvs.length > 0 ? [`dotenv(${args.join(", ")})`] : []),
    ...others.map(({ reader, path }) => `${reader}(${literal(path)})`),
  ];
}

function optionLines({ prefix, delimiter }: Naming, sources: readonly FileSource[]): string[] {
  const calls = sourceCalls(sources);
  const oneLine = `sources: [${calls.join(", ")}],`;
  return [
    ...(prefix === "" ? [] : [`envPrefix: ${literal(prefix)},`]),
    ...(delimiter === DEFAULT_DELIMITER ? [] : [`nestedDelimiter: ${literal(delimiter)},`]),
    ...(oneLine.length + 4 <= WIDTH
      ? [oneLine]
      : ["sources: [", ...indent(calls.map((call) => `${call},`)), "],"]),
  ];
}

function importLines(sources: readonly FileSource[]): string[] {
  const readers = new Set<string>(sources.map(({ reader }) => reader));
  return [
    `import { env, ${readers.has("jsonFile") ? "jsonFile, " : ""}Settings, t } from "basesettings";`,
    ...Object.entries(ENTRY_POINTS)
      .filter(([reader]) => readers.has(reader))
      .map(([reader, entry]) => `import { ${reader} } from "${entry}";`),
  ];
}

/** The text of a module that exports the class, with how many settings and secrets that has. */
export function writeClass(
  naming: Naming,
  sources: readonly FileSource[],
): { text: string; settings: number; secrets: number } {
  const writer = new FieldWriter(naming.fields);
  const block = (lines: readonly string[]): string[] => indent(["{", ...indent(lines), "},"]);
  const lines = [
    ...importLines(sources),
    "",
    `export class ${CLASS_NAME} extends Settings(`,
    ...block(writer.members(naming.fields, "", 2)),
    ...block(optionLines(naming, sources)),
    ") {}",
  ];
  return { text: `${lines.join("\n")}\n`, settings: writer.fieldCount, secrets: writer.secretCount };
}
