// Runs the workloads that are named, or all of them, and prints Markdown tables. See docs/performance.md.
import { spawnSync } from "node:child_process";
import { cpus } from "node:os";
import { esbuildBundle, size, types } from "./footprint.mjs";
import { printTable, ROOT, race, write } from "./measure.mjs";
import { NAMES, NODE, refuse } from "./options.mjs";
import {
  BOUNDED_PARSERS,
  coldProgram,
  DEFAULTING_PARSERS,
  DOTENV_LOADERS,
  EMPTY,
  handlerProgram,
  hotProgram,
  LOADERS,
} from "./programs.mjs";
import { scaling } from "./scaling.mjs";
import { SERVICES } from "./service.mjs";
import {
  DEFAULTS,
  dotenvText,
  LEAVES,
  NESTED,
  OTHER_VARIABLES,
  OWN_VARIABLES,
  SERVICE,
} from "./workload.mjs";

const expected = LEAVES.map(({ value }) => value);
const allVariables = { ...OTHER_VARIABLES, ...OWN_VARIABLES };
const NOTHING = "an empty package";
const COLD_ROUNDS = 51;
const HOT_ROUNDS = 5;

const programsOf = (libraries, program) =>
  Object.fromEntries(
    Object.entries(libraries).map(([name, library], index) => [name, program(library, index)]),
  );

function compare(title, unit, programs, options) {
  const results = race(programs, { expected, ...options });
  const rows = Object.entries(results).map(([name, { time }]) => [
    name,
    `${time.toFixed(time < 10 ? 2 : 1)} ${unit}`,
    name === "basesettings" || name === NOTHING ? "" : (results.basesettings.time / time).toFixed(2),
  ]);
  printTable(title, ["Library", "Time", "Ours ÷ theirs"], rows);
}

function compareServices(title, program) {
  for (const [name, text] of Object.entries(SERVICE.files)) write(name, text);
  const { env, expected } = SERVICE;
  compare(title, "ms", programsOf(SERVICES, program), { rounds: COLD_ROUNDS, env, expected });
}

/** Bundles an app into one CommonJS file, and gives a program that times requiring it. */
function bundledProgram(library, index) {
  write(`bundle-${index}.cjs`, esbuildBundle(handlerProgram(library), "cjs"));
  return coldProgram({
    imports: { "node:module": "{ createRequire }" },
    declare: "",
    run: `createRequire(import.meta.url)("./bundle-${index}.cjs")`,
    read: "result.values",
  });
}

/** A workload that is a program of its own, and prints its own tables. */
const script = (name) => () => {
  console.log();
  const { status } = spawnSync(NODE, [`bench/${name}.mjs`], { cwd: ROOT, stdio: "inherit" });
  if (status !== 0) process.exitCode = 1;
};

const WORKLOADS = {
  service: () => compareServices("Cold start of the four-source service", coldProgram),
  bundled: () => compareServices("Cold start of the same service, as one minified file", bundledProgram),
  cold() {
    const programs = programsOf({ ...LOADERS, [NOTHING]: EMPTY }, coldProgram);
    compare("Cold start from the environment", "ms", programs, { rounds: COLD_ROUNDS, env: allVariables });
  },
  dotenv() {
    write(".env", dotenvText(LEAVES));
    const programs = programsOf(DOTENV_LOADERS, coldProgram);
    compare("Cold start from a .env file", "ms", programs, { rounds: COLD_ROUNDS, env: OTHER_VARIABLES });
  },
  repeat() {
    const programs = programsOf(LOADERS, (loader) => hotProgram(loader, allVariables, 200));
    compare("Repeated load from an object of 80 variables", "µs", programs, { rounds: HOT_ROUNDS });
  },
  parse() {
    const withoutDefaults = JSON.parse(
      JSON.stringify(NESTED, (key, value) => (Object.hasOwn(DEFAULTS, key) ? undefined : value)),
    );
    for (const [variant, parsers, input] of [
      ["with bounds on each string and number", BOUNDED_PARSERS, NESTED],
      ["with bounds, and four values left to their defaults", DEFAULTING_PARSERS, withoutDefaults],
    ]) {
      const programs = programsOf(parsers, (parser) => hotProgram(parser, input, 1500));
      compare(`Parsing a nested object of 30 values, ${variant}`, "µs", programs, { rounds: HOT_ROUNDS });
    }
  },
  memory() {
    const programs = programsOf({ ...LOADERS, [NOTHING]: EMPTY }, coldProgram);
    const { [NOTHING]: baseline, ...results } = race(programs, {
      rounds: 3,
      expected,
      env: allVariables,
      flags: ["--expose-gc"],
    });
    const rows = Object.entries(results).map(([name, { heap }]) => [
      name,
      `${Math.round((heap - baseline.heap) / 1000)} kB`,
    ]);
    printTable("Heap kept after a cold start, over that of an empty package", ["Library", "Heap"], rows);
  },
  scaling,
  size,
  types,
  redactor: script("redactor"),
  scan: script("scan"),
  etcd: script("etcd"),
};

const unknown = NAMES.find((name) => !Object.hasOwn(WORKLOADS, name));
if (unknown) refuse(`There is no workload "${unknown}". Choose from: ${Object.keys(WORKLOADS).join(", ")}.`);
const version = spawnSync(NODE, ["--version"], { encoding: "utf8" });
if (version.status !== 0) refuse(`${NODE} is not a Node binary that can be run.`);

const machine = `${process.platform} ${process.arch}, ${cpus().length} × ${cpus()[0]?.model}`;
console.log(`Node ${version.stdout.trim().slice(1)}, ${machine}`);
for (const name of NAMES.length > 0 ? NAMES : Object.keys(WORKLOADS)) await WORKLOADS[name]();
