import { execFileSync, spawn } from "node:child_process";
import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll } from "vitest";
import { makeFolder, writeFiles } from "../support/files.js";
import { ROOT, runNode, unpackInto } from "../support/project.js";

const manifest = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));

/** Installs the packed package for one test file, and gives a function that makes an app beside it. */
export function installPackage() {
  const project = makeFolder();
  const bin = join(project, "node_modules/basesettings", manifest.bin.basesettings);
  const base = { PATH: process.env.PATH, GIT_CONFIG_NOSYSTEM: "1", GIT_CEILING_DIRECTORIES: project };
  beforeAll(() => unpackInto(project));
  afterAll(() => rmSync(project, { recursive: true, force: true }));
  let count = 0;
  return (files = {}) => {
    const folder = join(project, `app-${count++}`);
    writeFiles(folder, { ".keep": "", ...files });
    const words = (line) => [bin, ...(Array.isArray(line) ? line : line.split(" "))];
    return {
      folder,
      command: (line, env = {}) => runNode(words(line), folder, { ...base, ...env }),
      start: (line, env = {}) =>
        spawn(process.execPath, words(line), { cwd: folder, env: { ...base, ...env } }),
      git: (line) => execFileSync("git", line.split(" "), { cwd: folder, env: base, stdio: "pipe" }),
      write: (more) => writeFiles(folder, more),
      read: (name) => readFileSync(join(folder, name), "utf8"),
      has: (name) => existsSync(join(folder, name)),
    };
  };
}
