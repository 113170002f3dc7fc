// Finds secrets in a stream of any length. Bytes are handled as Latin-1 text, so no file needs decoding.
import { append } from "../../base/objects.js";

/** The content of a file, piece by piece. */
export type Chunks = Iterable<Buffer> | AsyncIterable<Buffer>;

/** What to look for, and the setting that it belongs to. */
export interface Needle {
  setting: string;
  form: string;
}

function countLineEnds(text: string, start: number, end: number): number {
  let count = 0;
  for (let at = text.indexOf("\n", start); at >= 0 && at < end; at = text.indexOf("\n", at + 1)) count++;
  return count;
}

/** One regular expression finds the first bytes of any form, and only there are whole forms compared. */
export class SecretSearch {
  private readonly byHead = new Map<string, Needle[]>();
  private readonly heads: RegExp;
  /** How much of a chunk's end may be the start of a form. */
  private readonly overlap: number;

  constructor(needles: readonly Needle[]) {
    const encoded = needles.map(({ setting, form }) => ({
      setting,
      form: Buffer.from(form).toString("latin1"),
    }));
    const headLength = encoded.reduce((least, { form }) => Math.min(least, form.length), 16);
    for (const needle of encoded) append(this.byHead, needle.form.slice(0, headLength), needle);
    const escaped = (head: string): string =>
      Buffer.from(head, "latin1").toString("hex").replace(/../g, "\\x$&");
    this.heads = new RegExp([...this.byHead.keys()].map(escaped).join("|") || "(?!)", "g");
    this.overlap = encoded.reduce((most, { form }) => Math.max(most, form.length - 1), 0);
  }

  /** Calls `report` with the line at which each form starts, in order. */
  async search(chunks: Chunks, report: (line: number, setting: string) => void): Promise<void> {
    let [held, line] = ["", 1];
    const searchUpTo = (text: string, end: number): void => {
      let counted = 0;
      for (const [at, setting] of this.matches(text, end)) {
        line += countLineEnds(text, counted, at);
        counted = at;
        report(line, setting);
      }
      line += countLineEnds(text, counted, end);
      held = text.slice(end);
    };
    for await (const chunk of chunks) {
      const text = held + chunk.toString("latin1");
      searchUpTo(text, Math.max(0, text.length - this.overlap));
    }
    searchUpTo(held, held.length);
  }

  private *matches(text: string, end: number): Generator<[at: number, setting: string]> {
    const { heads } = this;
    heads.lastIndex = 0;
    for (let match = heads.exec(text); match && match.index < end; match = heads.exec(text)) {
      const { 0: head, index } = match;
      for (const { form, setting } of this.byHead.get(head) ?? [])
        if (text.startsWith(form, index)) yield [index, setting];
      // Forms may overlap.
      heads.lastIndex = index + 1;
    }
  }
}
