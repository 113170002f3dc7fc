// The output of `npm pack`, in another folder. test/bin/command.test.ts runs the command from it too.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { exampleFiles, firstExample } from "../../scripts/smoke/readme.mjs";
import { writeFiles } from "../support/files.js";
import { runNode } from "../support/project.js";
import { MANIFEST, packedProject, runAlone } from "./support.js";

const project = packedProject();
const installed = join(project, "node_modules/basesettings");

test("holds the build, the README and the licence, and nothing else", () => {
  expect(readdirSync(installed).sort()).toEqual(["LICENSE", "README.md", "dist", "package.json"]);
});

test("installing it brings no SDK and runs no script", () => {
  const { dependencies, peerDependencies, peerDependenciesMeta, scripts } = MANIFEST;
  expect(Object.keys(dependencies)).toEqual(["smol-toml", "yaml"]);
  expect(Object.keys(peerDependencies).filter((name) => !peerDependenciesMeta[name]?.optional)).toEqual([]);
  expect(Object.keys(scripts).filter((name) => /^(?:pre|post)?install$/.test(name))).toEqual([]);
});

test("the command is an executable file", () => {
  const command = join(installed, MANIFEST.bin.basesettings);
  const env = { PATH: dirname(process.execPath) };
  expect(readFileSync(command, "utf8")).toMatch(/^#!\/usr\/bin\/env node\n/);
  expect(execFileSync(command, ["--version"], { env, encoding: "utf8" }).trim()).toBe(MANIFEST.version);
});

describe("the README's first example", () => {
  let example: ReturnType<typeof firstExample>;
  let forms: Record<string, string>;

  beforeAll(() => {
    example = firstExample();
    forms = exampleFiles(example, project);
    writeFiles(project, { ...example.files, ...forms });
  });

  function expectAsShown({ stdout, stderr, status }) {
    expect(status, stderr).toBe(example.status);
    expect((stdout + stderr).trim()).toBe(example.output);
  }

  test.each(["import.mjs", "require.cjs"])("runs as %s", async (name) => {
    expectAsShown(await runNode([name], project, example.env));
  });

  test.each(["bundle.mjs", "bundle.cjs"])("runs as %s, away from node_modules", async (name) => {
    expectAsShown(await runAlone(name, forms[name], example.env, example.files));
  });
});
