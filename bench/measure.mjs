// Runs programs in fresh processes, in a project where the built package is installed as its peers are.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { MAX_ROUNDS, NODE } from "./options.mjs";

export const ROOT = resolve(import.meta.dirname, "..");
export const PROJECT = mkdtempSync(join(tmpdir(), "basesettings-bench-"));
process.on("exit", () => rmSync(PROJECT, { recursive: true, force: true }));

/** Writes a file of the project. */
export function write(name, content) {
  mkdirSync(dirname(join(PROJECT, name)), { recursive: true });
  writeFileSync(join(PROJECT, name), content);
}

/** Copies a package into the project, with those that it depends on. */
function install(name) {
  const [from, to] = [ROOT, PROJECT].map((folder) => join(folder, "node_modules", name));
  if (existsSync(to) || !existsSync(from)) return;
  cpSync(from, to, { recursive: true });
  Object.keys(JSON.parse(readFileSync(join(from, "package.json"))).dependencies ?? {}).forEach(install);
}

const PEERS = ["@t3-oss/env-core", "convict", "envalid", "valibot", "zod", "zod-config"];
for (const name of [...PEERS, "dotenv", "smol-toml", "yaml"]) install(name);
for (const name of ["package.json", "dist"])
  cpSync(join(ROOT, name), join(PROJECT, "node_modules/basesettings", name), { recursive: true });
write("package.json", '{ "type": "module" }');
write("node_modules/empty/package.json", '{ "type": "module", "exports": "./index.js" }');
write("node_modules/empty/index.js", "export {};");

export const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

/**
 * Runs each program `rounds` times, taking turns and starting each round with another, and gives the
 * median of each figure that it printed. Every run must print the `expected` values.
 */
export function race(programs, { rounds, expected, env = {}, flags = [] }) {
  const entrants = Object.entries(programs).map(([name, source], index) => {
    write(`program-${index}.js`, source);
    return { name, file: `program-${index}.js`, runs: [] };
  });
  for (let round = 0; round < Math.min(rounds, MAX_ROUNDS); round++) {
    for (const turn of entrants.keys()) {
      const { name, file, runs } = entrants[(round + turn) % entrants.length];
      const { values, ...figures } = JSON.parse(
        execFileSync(NODE, [...flags, file], { cwd: PROJECT, env, encoding: "utf8" }),
      );
      assert.deepEqual(
        values,
        typeof expected === "function" ? expected(name) : expected,
        `${name} gave a wrong result`,
      );
      runs.push(figures);
    }
  }
  return Object.fromEntries(
    entrants.map(({ name, runs }) => [
      name,
      Object.fromEntries(
        Object.keys(runs[0]).map((figure) => [figure, median(runs.map((run) => run[figure]))]),
      ),
    ]),
  );
}

/** Prints a Markdown table. */
export function printTable(title, header, rows) {
  console.log(`\n${title}:\n`);
  for (const row of [header, header.map(() => "---"), ...rows]) console.log(`| ${row.join(" | ")} |`);
}
