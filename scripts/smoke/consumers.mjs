// Installs the tarball beside Jest and an old compiler, with their default settings, and runs test/consumers.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pack, projectWith, ROOT, run, writeFiles } from "./common.mjs";

const tarball = pack();

function check(name, project, args, verify = () => {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: project, encoding: "utf8" });
  try {
    assert.equal(status, 0, stdout + stderr);
    verify();
    console.log(`${name}: passed`);
  } catch (error) {
    console.error(`${name}: failed\n${error.message}`);
    process.exitCode = 1;
  }
}

function checkJest(name, packages, files) {
  const project = projectWith(tarball, ...packages);
  cpSync(join(ROOT, "test/consumers/jest"), project, { recursive: true });
  writeFiles(project, files);
  for (const environment of ["node", "jsdom"])
    check(`${name}, in ${environment}`, project, [
      "node_modules/jest/bin/jest.js",
      "-i",
      `--env=${environment}`,
    ]);
}

function checkCompiler(version) {
  const project = projectWith(tarball, `typescript@${version}`, "@types/node@20");
  const app = readFileSync(join(ROOT, "test/consumers/tsc/app.ts"), "utf8");
  const { exports } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  const everyEntry = Object.keys(exports)
    .filter((path) => path !== "./package.json")
    .map((path, index) => `export * as entry${index} from "basesettings${path.slice(1)}";\n`)
    .join("");
  writeFiles(project, { "app.ts": app, "app.mts": app, "entries.ts": everyEntry, "entries.mts": everyEntry });
  for (const module of ["commonjs", "node16", "nodenext"]) {
    const kinds = module === "commonjs" ? [""] : ["", "m"];
    const files = kinds.flatMap((kind) => [`app.${kind}ts`, `entries.${kind}ts`]);
    const options = [
      "--module",
      module,
      "--target",
      "es2022",
      "--strict",
      "--declaration",
      "--outDir",
      module,
    ];
    check(
      `tsc ${version} with ${module}`,
      project,
      ["node_modules/typescript/bin/tsc", ...options, ...files],
      () => {
        for (const kind of kinds)
          assert.equal(run(process.execPath, [`${module}/app.${kind}js`], project, {}), "8080 true");
      },
    );
  }
}

checkJest(
  "Jest 29 with ts-jest",
  ["jest@29", "jest-environment-jsdom@29", "ts-jest@29", "typescript@5", "@types/jest@29", "@types/node@20"],
  {
    "jest.config.json": '{ "preset": "ts-jest" }',
    "tsconfig.json":
      '{ "compilerOptions": { "module": "commonjs", "target": "es2022", "strict": true, "esModuleInterop": true } }',
  },
);
checkJest(
  "Jest 30 with Babel",
  ["jest@30", "jest-environment-jsdom@30", "@babel/preset-env@7", "@babel/preset-typescript@7"],
  {
    "babel.config.json":
      '{ "presets": [["@babel/preset-env", { "targets": { "node": "current" } }], "@babel/preset-typescript"] }',
  },
);
checkCompiler("5.5");
