// Installs the package as users do, from its tarball and from a git URL, and runs it.
import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { checkProject, pack, projectWith, ROOT, run } from "./common.mjs";

function check(name, specifier) {
  const project = projectWith(specifier);
  const installed = readdirSync(join(project, "node_modules")).filter((entry) => !entry.startsWith("."));
  assert.deepEqual(installed.sort(), ["basesettings", "smol-toml", "yaml"]);
  // Git holds no dist/, so there `prepare` must have made it.
  assert.ok(existsSync(join(project, "node_modules/basesettings/dist/types/index.d.ts")), "it was not built");
  checkProject(project, process.execPath);
  assert.match(run("npm", ["exec", "--no", "--", "basesettings", "--help"], project), /^Usage: basesettings/);
  console.log(`Installed from ${name}: passed`);
}

check("the tarball", pack());
if (existsSync(join(ROOT, ".git"))) {
  const commit = run("git", ["rev-parse", "HEAD"], ROOT);
  check(`git, at ${commit.slice(0, 7)}`, `git+${pathToFileURL(ROOT)}#${commit}`);
} else {
  console.log("Installed from git: skipped, as this folder is not a repository");
}
