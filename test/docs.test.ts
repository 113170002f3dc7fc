// Checks the examples in the README and docs/. The words after a fence's language say how:
//   ts                 a whole module: type-checked, then run in its page's folder with an empty environment
//   ts no-run          only type-checked
//   ts env=A=1 exit=1  run with a variable set, and expected to end with that status
//   any file=NAME      written to the page's folder for the examples that follow, and not run
//   text output        all that the example before it prints
import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { transformSync } from "esbuild";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { makeFolder, writeFiles } from "./support/files.js";
import { linkProject, ROOT, runNode, TSC } from "./support/project.js";

function blocksOf(markdown: string) {
  return [...markdown.matchAll(/^(`{3,})(\w*)([^\n]*)\n(.*?)^\1$/gms)].map((match) => {
    const words = match[3].trim().split(/\s+/);
    const option = (name: string) =>
      words.filter((word) => word.startsWith(`${name}=`)).map((word) => word.slice(name.length + 1));
    const line = markdown.slice(0, match.index).split("\n").length;
    return { language: match[2], words, option, code: match[4], line, file: option("file")[0] };
  });
}

const pages = ["README.md", ...readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`)]
  .filter((name) => name.endsWith(".md"))
  .map((name) => {
    const text = readFileSync(join(ROOT, name), "utf8");
    return { name, text, blocks: blocksOf(text) };
  });

const project = makeFolder();
beforeAll(() => linkProject(project));
afterAll(() => rmSync(project, { recursive: true, force: true }));

test("every TypeScript example compiles", async () => {
  for (const { name, blocks } of pages) {
    const sources = blocks.filter(({ language }) => language === "ts");
    writeFiles(
      join(project, "typed", name),
      Object.fromEntries(sources.map(({ file, line, code }) => [file ?? `line-${line}.ts`, code])),
    );
  }
  const compilerOptions = {
    strict: true,
    module: "nodenext",
    target: "esnext",
    types: ["node"],
    noEmit: true,
    skipLibCheck: true,
    moduleDetection: "force",
  };
  writeFiles(project, { "tsconfig.json": JSON.stringify({ compilerOptions, include: ["typed"] }) });
  expect(await runNode([TSC, "-p", "."], project)).toMatchObject({ stdout: "", status: 0 });
});

describe.each(pages)("$name", ({ name, text, blocks }) => {
  const folder = join(project, "run", name);
  const compile = (code: string) =>
    transformSync(code, { loader: "ts", target: "node20", format: "esm" }).code;

  test("links only to files that exist", () => {
    const targets = [...text.replace(/^(`{3,}).*?^\1$/gms, "").matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(
      ([, path]) => path,
    );
    expect(targets.filter((path) => !existsSync(join(ROOT, dirname(name), path)))).toEqual([]);
  });

  for (const [index, { language, words, option, code, line, file }] of blocks.entries()) {
    if (language !== "ts" || file || words.includes("no-run")) continue;
    test(`the example at line ${line} runs`, async () => {
      for (const { file: path, code: content } of blocks.slice(0, index)) {
        if (path)
          writeFiles(
            folder,
            path.endsWith(".ts") ? { [path.replace(/ts$/, "js")]: compile(content) } : { [path]: content },
          );
      }
      writeFiles(folder, { "example.js": compile(code) });
      const env = Object.fromEntries(option("env").map((pair) => pair.split(/=(.*)/)));
      const { stdout, stderr, status } = await runNode(["example.js"], folder, env);
      expect(status, stderr).toBe(Number(option("exit")[0] ?? 0));
      const next = blocks[index + 1];
      if (next?.words.includes("output")) expect((stdout + stderr).trim()).toBe(next.code.trim());
    });
  }
});
