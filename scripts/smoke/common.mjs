// What the checks of the installed package share. They need a registry, so `npm test` does not run them.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

import { exampleFiles, firstExample } from "./readme.mjs";

export const ROOT = join(import.meta.dirname, "../..");

/** A folder that is removed when the process ends. */
export const scratch = mkdtempSync(join(tmpdir(), "basesettings-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

/** Runs a command that must succeed, and gives what it printed. */
export function run(command, args, cwd, env = process.env) {
  return execFileSync(command, args, { cwd, env, encoding: "utf8", stdio: "pipe", timeout: 600_000 }).trim();
}

/** Writes files, given by their paths in a folder. */
export function writeFiles(folder, files) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
}

/** Builds and packs the package, and gives the tarball's path. */
export function pack() {
  return join(scratch, run("npm", ["pack", "--pack-destination", scratch], ROOT).split("\n").at(-1));
}

/** A new project after `npm install` with these arguments. It is removed when the process ends. */
export function projectWith(...installArgs) {
  const folder = mkdtempSync(join(scratch, "project-"));
  writeFiles(folder, { "package.json": '{ "private": true }\n' });
  run("npm", ["install", "--no-audit", "--no-fund", ...installArgs], folder);
  return folder;
}

/**
 * Runs the README's example in each of its forms, the smoke program and the command, on one runtime.
 * `prefix` and `baseEnv` are the arguments and variables that the runtime itself needs.
 */
export function checkProject(folder, runtime, prefix = [], baseEnv = {}) {
  const example = firstExample();
  const forms = exampleFiles(example, folder);
  writeFiles(folder, {
    ...example.files,
    ...forms,
    "program.mjs": readFileSync(new URL("program.mjs", import.meta.url)),
    "app.mjs":
      'import { Settings, t } from "basesettings";\nexport class App extends Settings({ port: t.port() }) {}',
  });
  const start = (args, env) =>
    spawnSync(runtime, [...prefix, ...args], {
      cwd: folder,
      env: { ...baseEnv, ...env },
      encoding: "utf8",
      timeout: 120_000,
    });
  const expectRun = (args, env, status, pattern) => {
    const { stdout, stderr, status: actual, error } = start(args, env);
    assert.ifError(error);
    assert.equal(actual, status, `${args.join(" ")} ended with status ${actual}:\n${stderr}`);
    assert.match(stdout + stderr, pattern);
    return status === 0 ? stdout : stderr;
  };
  const command = ["node_modules/.bin/basesettings", "check", "app.mjs"];
  expectRun(["program.mjs"], {}, 0, /\npassed\n$/);
  expectRun(command, { PORT: "80" }, 0, /^App is valid/);
  expectRun(command, { PORT: "http" }, 1, /port: expected/);
  // Each runtime lays out objects and quotes strings in its own way.
  const wordsOf = (text) => text.match(/[\w*]+/g);
  for (const name of Object.keys(forms))
    assert.deepEqual(wordsOf(expectRun([name], example.env, example.status, /./)), wordsOf(example.output));
}
