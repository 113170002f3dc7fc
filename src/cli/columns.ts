// Lays help out in columns that fit the terminal.
import { currentProcess, processEnvironment } from "../base/platform.js";
import { escapeControls } from "../base/text.js";

/** One flag, argument or command. */
export interface HelpRow {
  label: string;
  description: string | undefined;
  /** Short facts, each kept on one line if it fits. */
  notes: readonly string[];
}

/** Rows under a heading. */
export interface HelpSection {
  title: string;
  description?: string | undefined;
  rows: readonly HelpRow[];
}

const DEFAULT_WIDTH = 80;
/** The labels' column is no wider than this. A longer label gets a line of its own. */
const MAX_LABEL = 34;
/** With less room than this beside the labels, all the descriptions go under them. */
const MIN_TEXT = 30;
const INDENT = 2;
const GAP = 2;
const STACKED_INDENT = 8;

/** The columns of the terminal, or of `COLUMNS`, or 80. */
export function terminalWidth(): number {
  const columns = currentProcess()?.stdout?.columns || Number(processEnvironment().COLUMNS);
  return columns > 0 ? columns : DEFAULT_WIDTH;
}

const wordsOf = (text: string): string[] => text.split(/[ \t]+/).filter((word) => word !== "");

/** Fills lines with the pieces. One that is too long for a line is broken at its spaces, and nowhere else. */
function fill(pieces: readonly string[], width: number): string[] {
  const lines: string[] = [];
  for (const piece of pieces.map(escapeControls)) {
    for (const word of piece.length > width ? wordsOf(piece) : [piece]) {
      const last = lines.at(-1);
      if (last !== undefined && last.length + 1 + word.length <= width) lines[lines.length - 1] += ` ${word}`;
      else lines.push(word);
    }
  }
  return lines;
}

/** Text as lines of at most `width`, with its own line breaks kept and the notes after it. */
export function wrap(text: string, width: number, notes: readonly string[] = []): string[] {
  const paragraphs = text.trim().split(/\r?\n/).map(wordsOf);
  paragraphs.at(-1)?.push(...notes);
  return paragraphs.flatMap((pieces) => (pieces.length > 0 ? fill(pieces, width) : [""]));
}

/** Pieces as lines of at most `width`, all but the first indented. */
export function hang(pieces: readonly string[], width: number, indent: number): string[] {
  return fill(pieces, width - indent).map((line, at) => (at > 0 ? " ".repeat(indent) + line : line));
}

const indented = (lines: readonly string[], columns: number): string[] =>
  lines.map((line) => line && " ".repeat(columns) + line);

function rowLines({ label, description = "", notes }: HelpRow, column: number, width: number): string[] {
  const padding = INDENT + label.length - label.trimStart().length;
  const labels = indented(hang([label.trimStart()], width - padding, GAP), padding);
  if (description === "" && notes.length === 0) return labels;
  const text = indented(wrap(description, width - column, notes), column);
  const [only = ""] = labels;
  if (labels.length > 1 || only.length + GAP > column) return [...labels, ...text];
  return [only + (text[0] ?? "").slice(only.length), ...text.slice(1)];
}

/** Each section that has rows as a block of text, with one column for the descriptions of all. */
export function inColumns(sections: readonly HelpSection[], width: number): string[] {
  const lengths = sections.flatMap(({ rows }) => rows.map(({ label }) => label.length));
  const beside = INDENT + Math.max(0, ...lengths.filter((length) => length <= MAX_LABEL)) + GAP;
  const column = width - beside < MIN_TEXT ? STACKED_INDENT : beside;
  return sections
    .filter(({ rows }) => rows.length > 0)
    .map(({ title, description, rows }) =>
      [
        ...wrap(`${title}: ${description ?? ""}`, width),
        ...rows.flatMap((row) => rowLines(row, column, width)),
      ].join("\n"),
    );
}
