// 0.1.0 listed another library's object as one value. Its files still pass `--check`, though new ones say more.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "../support/files.js";
import { linkProject, ROOT, runNode } from "../support/project.js";

const SOURCE = readFileSync(join(import.meta.dirname, "foreign-settings.mjs"), "utf8");

async function check(command: string, name: string, source: string) {
  const folder = folderWith({ "settings.mjs": source });
  linkProject(folder);
  const file = join(import.meta.dirname, "generated", `foreign.${name}.txt`);
  const args = [...command.split(" "), "settings.mjs", "--check", "--out", file];
  return runNode([join(ROOT, "dist/bin.mjs"), ...args], folder);
}

test.each([
  ["example", "env"],
  ["docs", "markdown"],
  ["schema --mode input", "input-schema"],
  ["schema --mode output", "output-schema"],
  ["schema --mode file", "file-schema"],
])("what %s wrote passes until the declaration changes", async (command, name) => {
  expect(await check(command, name, SOURCE)).toMatchObject({ status: 0, stderr: "" });
  expect(await check(command, name, SOURCE.replace("The main", "The only"))).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("is out of date"),
  });
});
