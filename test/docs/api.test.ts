import { readFileSync } from "node:fs";
import { join } from "node:path";
import * as main from "basesettings";
import { expect, test } from "vitest";
import { ROOT, runNode } from "../support/project.js";

test("every export has a doc comment, and the API reference is made from today's", async () => {
  expect(await runNode(["scripts/api.mjs", "--check"], ROOT)).toMatchObject({ stderr: "", status: 0 });
});

test("the API reference has a row for each value of the main entry and each type of `t`", () => {
  const page = readFileSync(join(ROOT, "docs/api.md"), "utf8");
  const rows = [...page.matchAll(/^\| \[?`(\w+)/gm)].map(([, name]) => name);
  expect([...Object.keys(main), ...Object.keys(main.t)].filter((name) => !rows.includes(name))).toEqual([]);
});
