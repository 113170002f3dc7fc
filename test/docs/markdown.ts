// Reads the parts of a Markdown page that the tests check.
import { readFileSync } from "node:fs";
import { join } from "node:path";

const FENCE = /^(`{3,})(\w*)([^\n]*)\n(.*?)^\1$/gms;

function blocksOf(markdown: string) {
  return [...markdown.matchAll(FENCE)].map((match) => {
    const words = match[3].trim().split(/\s+/);
    const option = (name: string) =>
      words.filter((word) => word.startsWith(`${name}=`)).map((word) => word.slice(name.length + 1));
    const line = markdown.slice(0, match.index).split("\n").length;
    return { language: match[2], words, option, code: match[4], line, file: option("file")[0] };
  });
}

export function readPage(folder: string, name: string) {
  const text = readFileSync(join(folder, name), "utf8");
  return { name, text, blocks: blocksOf(text) };
}

export type Page = ReturnType<typeof readPage>;
export type Block = Page["blocks"][number];

/** The targets of the links that stay inside the repository. */
export function linksOf(markdown: string) {
  const prose = markdown.replace(FENCE, "").replace(/`[^`\n]*`/g, "code");
  return [...prose.matchAll(/\]\((?![a-z]+:)([^)\s]+)/g)].map(([, target]) => target);
}

/** The anchors that GitHub gives the headings. */
export function anchorsOf(markdown: string) {
  const anchors: string[] = [];
  for (const [, heading] of markdown.replace(FENCE, "").matchAll(/^#{1,6} +(.+)$/gm)) {
    const stem = heading
      .replace(/\]\([^)]*\)/g, "")
      .trim()
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, "")
      .replaceAll(" ", "-");
    let anchor = stem;
    for (let count = 1; anchors.includes(anchor); count++) anchor = `${stem}-${count}`;
    anchors.push(anchor);
  }
  return anchors;
}
