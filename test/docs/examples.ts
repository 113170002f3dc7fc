// Compiles and runs the examples of Markdown pages against the built package. docs.test.ts lists the fence words.
import { spawnSync } from "node:child_process";
import { chmodSync, cpSync, mkdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { transformSync } from "esbuild";
import { afterAll, beforeAll } from "vitest";
import { makeFolder, writeFiles } from "../support/files.js";
import { linkProject, ROOT, runNode, TSC } from "../support/project.js";
import type { Block, Page } from "./markdown.js";

const COMPILER_OPTIONS = {
  strict: true,
  module: "nodenext",
  target: "esnext",
  types: ["node"],
  noEmit: true,
  skipLibCheck: true,
  moduleDetection: "force",
};

/** Commands for shell examples. `npx` runs only the built command, and nothing reaches a registry. */
function writeCommands(folder: string) {
  const { bin } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  const refuse = 'echo "An example that runs cannot use a registry: $0 $*" >&2; exit 127';
  const scripts = {
    basesettings: `exec node "\${0%/*}/../node_modules/basesettings/${bin.basesettings}" "$@"`,
    npx: `[ "$1" = basesettings ] && exec "$@"\n${refuse}`,
    npm: refuse,
  };
  for (const [name, script] of Object.entries(scripts)) {
    writeFiles(folder, { [name]: `#!/bin/sh\n${script}\n` });
    chmodSync(join(folder, name), 0o755);
  }
  symlinkSync(process.execPath, join(folder, "node"));
}

/** A project that can import the package, for as long as the tests of this file run. */
export function useProject() {
  const project = makeFolder();
  beforeAll(() => {
    linkProject(project);
    writeCommands(join(project, "commands"));
  });
  afterAll(() => rmSync(project, { recursive: true, force: true }));
  return project;
}

/** Type-checks the TypeScript blocks of all the pages in one run of the compiler. */
export function typeCheck(project: string, pages: readonly Page[]) {
  for (const { name, blocks } of pages) {
    const sources = blocks.filter(({ language }) => language === "ts");
    writeFiles(
      join(project, "typed", name),
      Object.fromEntries(sources.map(({ file, line, code }) => [file ?? `line-${line}.ts`, code])),
    );
  }
  const config = { compilerOptions: COMPILER_OPTIONS, include: ["typed"] };
  writeFiles(project, { "tsconfig.json": JSON.stringify(config) });
  return runNode([TSC, "-p", "."], project);
}

export const isShell = ({ language }: Block) => language === "sh" || language === "console";

export function isRun(block: Block) {
  const { language, words, file } = block;
  if (language === "ts") return file ? words.includes("run") : !words.includes("no-run");
  return isShell(block) && words.includes("run");
}

const compile = (code: string) => transformSync(code, { loader: "ts", target: "node20", format: "esm" }).code;

/** The folder that a block runs in, with the files that its page has given so far. */
function folderFor(project: string, { name, blocks }: Page, block: Block) {
  const [copied] = block.option("in");
  const folder = join(project, "run", copied ? `${name}-${block.line}` : name);
  mkdirSync(folder, { recursive: true });
  if (copied) cpSync(join(ROOT, copied), folder, { recursive: true });
  for (const { file, code } of copied ? [] : blocks.slice(0, blocks.indexOf(block))) {
    if (file) writeFiles(folder, { [file]: code });
    if (file?.endsWith(".ts")) writeFiles(folder, { [file.replace(/ts$/, "js")]: compile(code) });
  }
  return folder;
}

/** The commands of a block, each with the output that the page shows for it, if any. */
function commandsOf({ blocks }: Page, block: Block) {
  const next = blocks[blocks.indexOf(block) + 1];
  if (block.language !== "console")
    return [{ code: block.code, shown: next?.words.includes("output") ? next.code : undefined }];
  return block.code
    .split(/^\$ /m)
    .slice(1)
    .map((part) => part.split(/(?<!\\)\n(.*)/s))
    .map(([code, shown]) => ({ code, shown }));
}

async function runModule(code: string, folder: string, env: Record<string, string>) {
  writeFiles(folder, { "example.js": compile(code) });
  const { stdout, stderr, status } = await runNode(["example.js"], folder, env);
  return { status, output: stdout + stderr };
}

function runShell(code: string, cwd: string, env: Record<string, string>, project: string) {
  const { stdout, status } = spawnSync("/bin/sh", ["-ec", `exec 2>&1\n${code}`], {
    cwd,
    env: { PATH: `${join(project, "commands")}:/usr/bin:/bin`, ...env },
    encoding: "utf8",
    timeout: 60_000,
  });
  return { status, output: stdout };
}

/** Runs a block, and gives for each of its commands what happened and what the page says will. */
export async function runBlock(project: string, page: Page, block: Block) {
  const folder = folderFor(project, page, block);
  const env = Object.fromEntries(block.option("env").map((pair) => pair.split(/=(.*)/)));
  const statuses = block.option("exit")[0]?.split(",") ?? [];
  const runs = [];
  for (const [index, { code, shown }] of commandsOf(page, block).entries()) {
    const { status, output } = isShell(block)
      ? runShell(code, folder, env, project)
      : await runModule(code, folder, env);
    runs.push({
      status,
      output: output.trim(),
      expected: { status: Number(statuses[index] ?? 0), output: shown?.trim() },
    });
  }
  return runs;
}
