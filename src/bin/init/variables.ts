// The variables that `.env` files set or suggest, with their comments.
import { append, getOwn } from "../../base/objects.js";
import { type Assignment, type Scan, scanDotenv } from "../../sources/dotenv/scan.js";
import { namesTopic, remarksOf } from "./comments.js";
import { ACROSS_FILES, type FoundField, foundField, joinGroups } from "./field.js";
import type { InputFile } from "./read-files.js";
import { looksRandom } from "./secrets.js";

/** A variable, with what is known of its field. The key of that is yet to be chosen. */
export interface Variable {
  name: string;
  field: FoundField;
}

/** One line that sets a variable, or would without its `#`. */
interface Mention extends Variable {
  isActive: boolean;
}

const COMMENTED_OUT = /^[#\s]*(?:export\s+)?(?:[A-Z][A-Z\d_]* ?=(?!=)|[a-z][\w.-]*=[^\s=]*\s*$)/;
/** dotenvx writes this variable under a banner, and then the file's name as a comment. None of it is a setting. */
const PUBLIC_KEY = /^DOTENV_PUBLIC_KEY(?:_|$)/;
const FILE_NAME = /^\s*\.env[\w.-]*\s*$/;
/** The most lines that a commented-out value is followed for. */
const MAX_VALUE_LINES = 200;

function scan(text: string): Scan {
  return scanDotenv(text, undefined, () => false, { keepsComments: true });
}

function trailingComment({ comments }: Scan, line: number): string | undefined {
  const text = comments.find((comment) => comment.isTrailing && comment.line === line)?.text;
  // In `PASSWORD=abc #def`, what the reader takes for a comment was probably meant for the value.
  return text !== undefined && /^\s|\S\s+\S/.test(text) ? text : undefined;
}

/** Whether a comment reads as an assignment, and not as prose (`Note: …`, `true = on`) or a line of base64. */
function isCommentedOut(text: string): boolean {
  return COMMENTED_OUT.test(text) && !looksRandom(text.slice(0, text.indexOf("=")));
}

/** Walks through one file, and gives each variable the comments that have gathered above it. */
class MentionFinder {
  private readonly mentions: Mention[] = [];
  private readonly file: InputFile;
  private readonly scanned: Scan;
  private readonly comments: ReadonlyMap<number, string>;
  private above: (string | undefined)[] = [];
  /** The variable before, if all its description is a title above it. */
  private titled: FoundField | undefined;

  constructor(file: InputFile) {
    this.file = file;
    this.scanned = scan(file.text);
    const ownLines = this.scanned.comments.filter(({ isTrailing }) => !isTrailing);
    this.comments = new Map(ownLines.map(({ line, text }) => [line, text]));
  }

  find(): Mention[] {
    const assignments = new Map(this.scanned.assignments.map((each) => [each.line, each]));
    const lineCount = this.file.text.split("\n").length;
    for (let line = 1; line <= lineCount; line++) {
      const [assignment, comment] = [assignments.get(line), this.comments.get(line)];
      if (assignment && PUBLIC_KEY.test(assignment.name)) this.above = [];
      else if (assignment) this.addActive(assignment);
      else if (comment !== undefined && isCommentedOut(comment)) line = this.addCommentedOut(line);
      else if (comment?.includes("-----BEGIN")) line = this.endOfPem(line);
      else this.above.push(FILE_NAME.test(comment ?? "") ? undefined : comment);
    }
    return this.mentions;
  }

  private add(name: string, value: unknown, trailing: string | undefined, isActive: boolean): void {
    const field = foundField({
      key: "variable",
      kind: "scalar",
      samples: [{ value, isText: true }],
      isOptional: !isActive || value === "",
      ...remarksOf(this.above, trailing),
    });
    // A title over a run of variables heads them all.
    if (this.above.length === 0) this.titled?.heading.push(...this.titled.description.splice(0));
    const [only, ...more] = field.description;
    this.titled =
      only !== undefined && more.length === 0 && !trailing && namesTopic(only) ? field : undefined;
    this.mentions.push({ name, field, isActive });
    this.above = [];
  }

  /** With the value that counts: that of the last assignment to the name, with its references expanded. */
  private addActive({ name, value, line }: Assignment): void {
    const { layer } = this.file;
    const loaded = "variables" in layer ? getOwn(layer.variables, name) : undefined;
    this.add(name, loaded ?? value, trailingComment(this.scanned, line), true);
  }

  /** Gives the last line of the assignment, whose quoted value may go on over more comments. */
  private addCommentedOut(first: number): number {
    const start = (this.comments.get(first) ?? "").replace(/^[#\s]+/, "");
    let text = start;
    for (let line = first; ; text += `\n${this.comments.get(++line)}`) {
      const isLast = !this.comments.has(line + 1) || line - first >= MAX_VALUE_LINES;
      const whole = scan(text);
      if (whole.error && !isLast) continue;
      const [found] = (whole.error ? scan(start.replace(/=.*/s, "=")) : whole).assignments;
      if (found) this.add(found.name, found.value, trailingComment(whole, 1), false);
      return line;
    }
  }

  private endOfPem(first: number): number {
    let line = first;
    while (!this.comments.get(line)?.includes("-----END") && this.comments.has(line + 1)) line++;
    return line;
  }
}

/** Each variable once, in the order in which they first appear. Names that differ only in case are one. */
export function variablesOf(files: readonly InputFile[]): Variable[] {
  const hasRealFile = files.some(({ isExample }) => !isExample);
  const byName = new Map<string, Mention[]>();
  for (const file of files) {
    for (const mention of new MentionFinder(file).find()) {
      // The real file has done without it.
      if (file.isExample && hasRealFile) mention.field.isOptional = true;
      append(byName, mention.name.toUpperCase(), mention);
    }
  }
  return [...byName].flatMap(([upper, all]) => {
    const active = all.filter(({ isActive }) => isActive);
    const spellings = (active.length > 0 ? active : all).map(({ name }) => name);
    const name = spellings.includes(upper) ? upper : (spellings[0] ?? upper);
    const fields = all.map(({ name: spelling, field }) => [
      { ...field, isOptional: field.isOptional || spelling !== name },
    ]);
    return joinGroups(fields, ACROSS_FILES).map((field) => ({ name, field }));
  });
}
