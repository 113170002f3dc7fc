import { fileVariableOf } from "../base/names.js";
import { escapeControls } from "../base/text.js";
import type { AnySettings } from "../settings/settings-class.js";
import { sourceVariablesOf } from "./fields/source-variables.js";
import { type Row, type Section, sectionsOf, titleOfSubject } from "./reference.js";
import { type Subject, subjectOf } from "./subject.js";

const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;" };
const COLUMNS = ["Setting", "Variable", "Type", "Default", "Description"];

/** Text on one line, in which nothing is markup. An underscore inside a word never is. */
function plain(text: string): string {
  return escapeControls(
    text.trim().replace(/\s+/g, (space) => (/[\t\n\r]/.test(space) ? " " : space)),
  ).replace(/[&<>\\`*[\]|~$#{}]|(?<![a-z\d])_|_(?![a-z\d])/gi, (char) => ENTITIES[char] ?? `\\${char}`);
}

/** As `plain`, where the text starts a line and so could start a list or a rule. */
function paragraph(text: string): string {
  return plain(text).replace(/^(\d*)([-+=.)])/, "$1\\$2");
}

/** A name or a value, exactly. Renderers disagree on pipes and backticks in a code span, so those get none. */
function code(text: string): string {
  const isUnclear = text === "" || text !== text.trim() || escapeControls(text) !== text;
  const shown = isUnclear ? escapeControls(JSON.stringify(text)) : text;
  return /[`|<]/.test(shown) ? plain(shown) : `\`${shown}\``;
}

function defaultCell({ isRequired, condition, default: fallback }: Row): string {
  if (isRequired) return condition ? `**required** when ${plain(condition)}` : "**required**";
  if (!fallback) return "*not set*";
  return fallback.kind === "computed" ? "*computed*" : code(fallback.text);
}

function descriptionCell({ description, deprecated, examples, condition, isRequired }: Row): string {
  const parts = [
    deprecated && `**Deprecated**${deprecated === true ? "" : `: ${plain(deprecated)}`}`,
    description && plain(description),
    condition && !isRequired && `Used when ${plain(condition)}`,
    examples.length > 0 && `For example ${examples.map(code).join(", ")}`,
  ].filter((part) => typeof part === "string" && part !== "");
  return parts
    .map((part, index) => (index < parts.length - 1 && !/[.!?]$/.test(`${part}`) ? `${part}.` : part))
    .join(" ");
}

function cellsOf(row: Row): string[] {
  const { name, variables, type } = row;
  return [code(name), variables.map(code).join(", "), plain(type), defaultCell(row), descriptionCell(row)];
}

/** The columns are aligned, as a formatter would leave them. */
function table(rows: readonly Row[]): string {
  const body = rows.map(cellsOf);
  const widths = COLUMNS.map((title, column) =>
    body.reduce((widest, cells) => Math.max(widest, cells[column]?.length ?? 0), title.length),
  );
  return [COLUMNS, widths.map((width) => "-".repeat(width)), ...body]
    .map((cells) => `| ${cells.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join(" | ")} |`)
    .join("\n");
}

function profileNote({ classes }: Subject): string[] {
  const profile = classes[0]?.options.profile;
  if (typeof profile !== "object") return [];
  const fallback = profile.default ? `, which is ${code(profile.default)} by default` : "";
  return [`The environment variable ${code(profile.from)} names the profile${fallback}.`];
}

function variableNotes({ classes }: Subject): string[] {
  const options = classes.map((each) => each.options);
  const notes = sourceVariablesOf(options).map(
    ({ name, purpose }) => `The environment variable ${code(name)} ${plain(purpose)}.`,
  );
  if (options.every(({ fileVariables }) => fileVariables === "all"))
    notes.push(
      `For any variable \`NAME\`, ${code(fileVariableOf("NAME"))} may name a file that holds the value.`,
    );
  return notes;
}

function blocksOf({ name, description, rows }: Section, subject: Subject): string[] {
  return [
    name === "" ? `# ${plain(titleOfSubject(subject))}` : `## ${plain(name)}`,
    ...(description?.trim() ? [paragraph(description)] : []),
    ...(name === "" ? [...profileNote(subject), ...variableNotes(subject)] : []),
    ...(rows.length > 0 ? [table(rows)] : []),
  ];
}

/** As `markdown`, for settings that have been opened up. */
export function markdownOf(subject: Subject): string {
  const blocks = sectionsOf(subject).flatMap((section) => blocksOf(section, subject));
  return `${blocks.join("\n\n")}\n`;
}

/**
 * A Markdown reference for a `Settings` class or a `oneOf` loader, with a table for each group. It reads
 * no source, and never holds a secret's default.
 */
export function markdown(settings: AnySettings): string {
  return markdownOf(subjectOf(settings, "markdown"));
}
