// A program written against 0.1.0 keeps working. examples/ and exports.json are that release's, and stay as they are.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { isRun, runBlock, typeCheck, useProject } from "../docs/examples.js";
import { readPage } from "../docs/markdown.js";
import { writeFiles } from "../support/files.js";
import { runNode } from "../support/project.js";
import released from "./exports.json" with { type: "json" };

const folder = join(import.meta.dirname, "examples");
const pages = readdirSync(folder).map((name) => readPage(folder, name));
const project = useProject();

test("its examples compile, and each of its exports is still declared", async () => {
  for (const [entry, { values, types }] of Object.entries(released))
    writeFiles(project, {
      [`typed/${entry}.ts`]: `export type { ${[...values, ...types]} } from "${entry}";`,
    });
  expect(await typeCheck(project, pages)).toMatchObject({ stdout: "", status: 0 });
});

test("each value that it exported is still there", async () => {
  const imports = Object.entries(released).map(
    ([entry, { values }]) => `import { ${values} } from "${entry}";`,
  );
  writeFiles(project, {
    "exports.js": `${imports.join("\n")}\nconsole.log(JSON.stringify(Object.keys(t)));`,
  });
  const { stdout, stderr } = await runNode(["exports.js"], project);
  expect(stderr).toBe("");
  expect(JSON.parse(stdout)).toEqual(expect.arrayContaining(released.basesettings.t));
});

const withRuns = pages.filter(({ blocks }) => blocks.some(isRun));

test.concurrent.for(withRuns)("the examples of $name run", { timeout: 180_000 }, async (page, { expect }) => {
  for (const block of page.blocks.filter(isRun))
    for (const { status, output, expected } of await runBlock(project, page, block)) {
      expect(status, `line ${block.line}: ${output}`).toBe(expected.status);
      // The wording of a report may improve. What a program prints when it succeeds may not change.
      if (status === 0 && expected.output !== undefined)
        expect(output, `line ${block.line}`).toBe(expected.output);
    }
});
