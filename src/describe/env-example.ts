import { fileVariableOf } from "../base/names.js";
import { append } from "../base/objects.js";
import { alternatives, escapeControls } from "../base/text.js";
import type { AnySettings } from "../settings/settings-class.js";
import { dotenvValue } from "./dotenv-value.js";
import { sourceVariablesOf } from "./fields/source-variables.js";
import { type Row, type Section, sectionsOf, titleOfSubject } from "./reference.js";
import { type Subject, subjectOf } from "./subject.js";

/** Text as comment lines, none of which looks like an assignment that has been commented out. */
function comment(text: string | undefined): string[] {
  if (!text?.trim()) return [];
  return text
    .trim()
    .split(/\r\n|[\n\r]/)
    .map((line) => escapeControls(line.replaceAll("\t", " ")))
    .map((line) => `# ${/^\s*(?:export\s+)?[\w.-]+\s*=/.test(line) ? "> " : ""}${line}`.trimEnd());
}

/** The default as the file writes it, if setting it so changes nothing. */
function writtenDefault(row: Row): string | undefined {
  return row.default?.isExact ? dotenvValue(row.default.text) : undefined;
}

function needInWords(row: Row): string | undefined {
  const { isRequired, condition, default: fallback } = row;
  if (isRequired) return condition ? `required when ${condition}` : "required";
  if (!fallback) return "optional";
  if (fallback.kind !== "value")
    return fallback.kind === "secret" ? "has a default" : "its default is computed";
  return writtenDefault(row) === undefined ? `the default is ${escapeControls(fallback.text)}` : undefined;
}

function notesOf(row: Row): string[] {
  const { type, examples, isRequired, condition, deprecated } = row;
  const facts = [
    type,
    examples.length > 0 ? `for example ${alternatives(examples)}` : undefined,
    needInWords(row),
    condition && !isRequired ? `used when ${condition}` : undefined,
  ];
  return [
    ...comment(row.description),
    ...comment(deprecated ? `Deprecated${deprecated === true ? "." : `: ${deprecated}`}` : undefined),
    ...comment(escapeControls(`(${facts.filter(Boolean).join("; ")})`)),
  ];
}

/** The lines for one variable, which variants of a union may declare in different ways. */
function variableLines(rows: readonly Row[], ignoresEmpty: boolean): string[] {
  const [first] = rows;
  if (!first) return [];
  const name = first.variables.find((variable) => /^[\w.-]+$/.test(variable));
  const others = first.variables.filter((variable) => variable !== name);
  const notes = rows.flatMap(notesOf);
  if (name === undefined)
    return [
      ...notes,
      ...comment(
        escapeControls(`Set ${alternatives(others)} in the environment: a .env file cannot hold the name.`),
      ),
    ];
  if (first.fromFile.includes(name)) others.push(`${fileVariableOf(name)} (a path)`);
  if (others.length > 0) notes.push(...comment(escapeControls(`Also read from ${alternatives(others)}.`)));
  const isBlank = rows.some((row) => row.isNeeded);
  if (isBlank && !ignoresEmpty && rows.some((row) => row.takesBlank))
    notes.push("# Left blank, it is read as empty and not as missing.");
  const defaults = new Set(rows.map(writtenDefault));
  return [
    ...notes,
    isBlank ? `${name}=` : `# ${name}=${defaults.size === 1 ? ([...defaults][0] ?? "") : ""}`,
  ];
}

function blocksOf({ name, description, rows }: Section, title: string, ignoresEmpty: boolean): string[][] {
  const byVariable = new Map<string, Row[]>();
  for (const row of rows) append(byVariable, row.variables[0] ?? row.name, row);
  const heading = [...comment(`--- ${escapeControls(name || title)} ---`), ...comment(description)];
  return [heading, ...Array.from(byVariable.values(), (each) => variableLines(each, ignoresEmpty))];
}

/** Only comments: a source looks at the environment itself, and would not see a line of this file. */
function sourceBlocks({ classes }: Subject): string[][] {
  const lines = sourceVariablesOf(classes.map(({ options }) => options)).flatMap(({ name, purpose }) =>
    comment(escapeControls(`${name} ${purpose}.`)),
  );
  return lines.length > 0 ? [["# --- Read from the environment, and not from this file ---", ...lines]] : [];
}

/** As `envExample`, for settings that have been opened up. */
export function envExampleOf(subject: Subject): string {
  const ignoresEmpty = subject.classes.every(({ options }) => options.ignoreEmpty);
  const blocks = sectionsOf(subject).flatMap((section) =>
    blocksOf(section, titleOfSubject(subject), ignoresEmpty),
  );
  return `${[...blocks, ...sourceBlocks(subject)].map((lines) => lines.join("\n")).join("\n\n")}\n`;
}

/**
 * The text of a `.env.example` for a `Settings` class or a `oneOf` loader. Required variables are blank,
 * and the others are commented out with their default. It reads no source, and never holds a secret's default.
 */
export function envExample(settings: AnySettings): string {
  return envExampleOf(subjectOf(settings, "envExample"));
}
