import { parse, TomlError } from "smol-toml";
import { type Document, DocumentError, DuplicateKeyError, positionAt } from "../../base/document.js";
import { MAX_DEPTH } from "../../base/limits.js";
import { isDate, isPlainObject, type Key, mapValues } from "../../base/objects.js";
import type { Paths } from "../files/locate.js";
import type { Source } from "../source.js";
import { type ConfigFileOptions, configFile, type IsRead } from "./config-file.js";
import { type Outline, pathOf, scanToml } from "./toml-scan.js";

/** A line with as many dots as a key that nests too deeply has. */
const MANY_DOTS = new RegExp(`(?:\\.[^.\\n]*){${MAX_DEPTH}}`);

/** Errors in a statement that is well formed, which say nothing against the rest of the file. */
const FAULT_OF_MEANING = /^(?:trying to redefine|invalid date$)/;

/** The first line of smol-toml's message gives the reason; the rest quotes the file. */
function reasonOf({ message }: TomlError): string {
  return message.split("\n", 1)[0]?.replace("Invalid TOML document: ", "") ?? "";
}

/** The reason with its cure, for the mistakes that people make most. */
function explained(reason: string, text: string, offset: number): string {
  if (/escape/.test(reason))
    return "a backslash in double quotes starts an escape; put a Windows path or a pattern in single quotes";
  const isUnclosed =
    reason === "unfinished string" || (reason.startsWith("control characters") && text[offset] === "\n");
  if (!isUnclosed) return reason === "invalid value" ? `${reason}; if it is text, put it in quotes` : reason;
  return text.endsWith('\\"', offset)
    ? "a quote is not closed, as a backslash escapes the last one; put a Windows path in single quotes"
    : "a quote is not closed; close it, or use three quotes for text of several lines";
}

/** One TOML text. It is scanned for positions only when a date, a decimal or a report needs them. */
class TomlReader {
  private readonly text: string;
  private readonly path: Key[] = [];
  private scanned: Outline | undefined;

  constructor(text: string) {
    this.text = text;
  }

  document(isRead: IsRead): Document {
    // The scan refuses a key with a million dots, all of whose tables smol-toml would build.
    if (MANY_DOTS.test(this.text)) this.outline();
    return { value: this.withDatesAsText(this.parseAll(isRead)), positions: () => this.outline().root };
  }

  private outline(): Outline {
    this.scanned ??= scanToml(this.text);
    return this.scanned;
  }

  private parseAll(isRead: IsRead): unknown {
    const parsed = this.parse(this.text, 0);
    if (!(parsed instanceof TomlError)) return parsed;
    // The fault may lie outside the section. Statements out there need only be well formed, each on its own.
    const { statements, inlinePairs } = this.outline();
    const kept = statements.map((statement, index) => {
      const { offset } = statement;
      const written = this.text.slice(offset, statements[index + 1]?.offset);
      if (isRead(pathOf(statement))) return written;
      this.parse(written, offset);
      return `${" ".repeat(written.length - 1)}\n`;
    });
    const text = " ".repeat(statements[0]?.offset ?? 0) + kept.join("");
    const section = this.parse(text, 0);
    if (!(section instanceof TomlError)) return section;
    const offset = offsetOf(section, text);
    const second =
      inlinePairs.find((pair) => pair.offset === offset) ??
      statements.findLast((each) => each.offset <= offset);
    throw second && reasonOf(section).includes("redefine")
      ? new DuplicateKeyError(pathOf(second), offset)
      : new DocumentError(reasonOf(section), offset);
  }

  /** Parses text that starts at `start` in the file. Throws for a fault of syntax, and returns one of meaning. */
  private parse(text: string, start: number): unknown {
    try {
      return parse(text, { integersAsBigInt: "asNeeded" });
    } catch (error) {
      if (!(error instanceof TomlError)) throw error;
      // Nesting past the limit comes first, as it is the scan that words it.
      this.outline();
      if (FAULT_OF_MEANING.test(reasonOf(error))) return error;
      const offset = offsetOf(error, text);
      throw new DocumentError(explained(reasonOf(error), text, offset), start + offset);
    }
  }

  /** Gives dates and times back as they were written, for the schema to judge. */
  private withDatesAsText(value: unknown): unknown {
    if (this.path.length >= MAX_DEPTH) this.outline();
    if (isDate(value)) return positionAt(this.outline().root, this.path)?.literal ?? value.toISOString();
    const visit = (item: unknown, key: Key): unknown => {
      this.path.push(key);
      const converted = this.withDatesAsText(item);
      this.path.pop();
      return converted;
    };
    if (Array.isArray(value)) return value.map(visit);
    return isPlainObject(value) ? mapValues(value, visit) : value;
  }
}

function offsetOf({ line, column }: TomlError, text: string): number {
  return text.split("\n", line - 1).reduce((offset, each) => offset + each.length + 1, 0) + column - 1;
}

/** TOML files; earlier wins. A missing file is an error unless `missing` says otherwise. */
export function tomlFile(paths: Paths, options: ConfigFileOptions = {}): Source {
  return configFile("tomlFile", paths, options, {
    name: "toml",
    parse: (text, isRead) => new TomlReader(text).document(isRead),
    literals: "numeral",
  });
}
