import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { type BuildOptions, buildSync } from "esbuild";
import { afterAll, beforeAll } from "vitest";
import { folderWith, makeFolder } from "../support/files.js";
import { ROOT, runNode, unpackInto } from "../support/project.js";

export const MANIFEST = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));

/** What each entry point is imported as. */
export const SPECIFIERS = Object.keys(MANIFEST.exports)
  .filter((path) => path !== "./package.json")
  .map((path) => `basesettings${path.slice(1)}`);

/** A project that holds the packed package, its dependencies and no SDK, for the tests of one file. */
export function packedProject(alsoLinked: readonly string[] = []) {
  const project = makeFolder();
  beforeAll(() => unpackInto(project, alsoLinked));
  afterAll(() => rmSync(project, { recursive: true, force: true }));
  return project;
}

/** Bundles a program with esbuild's defaults for Node, unless the options say otherwise. */
export function bundle(project: string, contents: string, options: BuildOptions = {}) {
  const { outputFiles, metafile, warnings } = buildSync({
    stdin: { contents, resolveDir: project },
    absWorkingDir: project,
    platform: "node",
    logLevel: "silent",
    ...options,
    bundle: true,
    write: false,
    metafile: true,
  });
  return { code: outputFiles[0].text, inputs: Object.keys(metafile.inputs), warnings };
}

/** Runs a file in a folder that has no node_modules. */
export function runAlone(name: string, code: string, env = {}, files = {}) {
  return runNode([name], folderWith({ ...files, [name]: code }), env);
}
