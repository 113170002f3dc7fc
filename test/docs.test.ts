// Checks the links and examples in the README and docs/. The words after a fence's language say how:
//   ts                 a whole module: type-checked, then run in its page's folder with an empty environment
//   ts no-run          only type-checked
//   any file=NAME      written to the page's folder for the examples that follow; with `run`, a ts file is run too
//   sh run             run by `sh -e` in the page's folder. `basesettings` and `npx basesettings` are the build
//   console run        each `$ command` is run so, and must print the lines under it
//   … env=A=1          run with a variable set
//   … exit=1           expected to end with that status; `exit=0,1` for the commands of a console block
//   … in=examples/x    run in a copy of that folder, in place of the page's
//   text output        all that the example before it prints
// A shell block that calls `basesettings` must say `run` or `no-run`.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { isRun, isShell, runBlock, typeCheck, useProject } from "./docs/examples.js";
import { anchorsOf, linksOf, readPage } from "./docs/markdown.js";
import { ROOT } from "./support/project.js";

const inDocs = readdirSync(join(ROOT, "docs"), { recursive: true, encoding: "utf8" }).map(
  (name) => `docs/${name}`,
);
const pages = [...readdirSync(ROOT), ...inDocs]
  .filter((name) => name.endsWith(".md"))
  .map((name) => readPage(ROOT, name));
const project = useProject();

function leadsSomewhere(link: string, from: string) {
  const [path, anchor] = decodeURI(link).split("#");
  const target = path === "" ? join(ROOT, from) : join(ROOT, dirname(from), path);
  if (!existsSync(target)) return false;
  return (
    anchor === undefined ||
    !target.endsWith(".md") ||
    anchorsOf(readFileSync(target, "utf8")).includes(anchor)
  );
}

test("every TypeScript example compiles", async () => {
  expect(await typeCheck(project, pages)).toMatchObject({ stdout: "", status: 0 });
});

test("a link is broken if its file or its heading is missing", () => {
  const links = linksOf(
    "[a](cli.md#help) [`b`](#no-such-heading) [c](none.md) [d](https://example.com) `[e](f)`",
  );
  expect(links.map((link) => leadsSomewhere(link, "docs/cli.md"))).toEqual([true, false, false]);
});

describe.each(pages.map((page) => [page.name, page] as const))("%s", (name, page) => {
  test("links only to files and headings that exist", () => {
    expect(linksOf(page.text).filter((link) => !leadsSomewhere(link, name))).toEqual([]);
  });

  const callers = page.blocks.filter(
    (block) =>
      isShell(block) && !block.file && /(?:^|\$ |npx |&& |=\S* )basesettings [a-z-]/m.test(block.code),
  );
  if (callers.length > 0)
    test("says of each call of the command whether it runs", () => {
      const unmarked = callers.filter(({ words }) => !words.includes("run") && !words.includes("no-run"));
      expect(unmarked.map(({ line }) => `line ${line}`)).toEqual([]);
    });

  for (const block of page.blocks.filter(isRun))
    test(`the example at line ${block.line} runs`, async () => {
      const runs = await runBlock(project, page, block);
      expect(runs).not.toEqual([]);
      for (const { status, output, expected } of runs) {
        expect(status, output).toBe(expected.status);
        if (expected.output !== undefined) expect(output).toBe(expected.output);
      }
    });
});
