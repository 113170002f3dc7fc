// npm run bench [-- cold dotenv repeat parse memory scaling size types]
import { cpus } from "node:os";
import { size, types } from "./footprint.mjs";
import { printTable, race, write } from "./measure.mjs";
import {
  BOUNDED_PARSERS,
  coldProgram,
  DEFAULTING_PARSERS,
  DOTENV_LOADERS,
  EMPTY,
  hotProgram,
  LAYERED,
  LOADERS,
  TYPE_PARSERS,
  WITH_BINDER,
  WITH_INIT,
} from "./programs.mjs";
import { scaling } from "./scaling.mjs";
import { DEFAULTS, LEAVES, NESTED, OTHER_VARIABLES, OWN_VARIABLES } from "./workload.mjs";

const expected = LEAVES.map(({ value }) => value);
const allVariables = { ...OTHER_VARIABLES, ...OWN_VARIABLES };
const NOTHING = "an empty package";

const programsOf = (libraries, program) =>
  Object.fromEntries(Object.entries(libraries).map(([name, library]) => [name, program(library)]));

function compare(title, unit, programs, options) {
  const results = race(programs, { expected, ...options });
  const rows = Object.entries(results).map(([name, { time }]) => [
    name,
    `${time.toFixed(time < 10 ? 2 : 1)} ${unit}`,
    name.startsWith("basesettings") || name === NOTHING ? "" : (results.basesettings.time / time).toFixed(2),
  ]);
  printTable(title, ["Library", "Time", "Ours ÷ theirs"], rows);
}

const BENCHMARKS = {
  cold() {
    write("config.json", JSON.stringify(NESTED, undefined, 2));
    write("secrets/db__password", NESTED.db.password);
    const programs = programsOf({ ...LOADERS, ...LAYERED, [NOTHING]: EMPTY }, coldProgram);
    compare("Cold start: import, declare and load 30 fields among 80 variables", "ms", programs, {
      rounds: 101,
      env: allVariables,
    });
  },
  dotenv() {
    write(
      ".env",
      Object.entries(OWN_VARIABLES)
        .map(([name, value]) => `${name}=${value}\n`)
        .join(""),
    );
    compare("Cold start, with the 30 values in a .env file", "ms", programsOf(DOTENV_LOADERS, coldProgram), {
      rounds: 101,
      env: OTHER_VARIABLES,
    });
  },
  repeat() {
    compare(
      "Repeated load from an object of 80 variables",
      "µs",
      programsOf(
        {
          ...LOADERS,
          "basesettings, with a value from code": WITH_INIT,
          "basesettings, with the binder": WITH_BINDER,
        },
        (loader) => hotProgram(loader, allVariables, 300),
      ),
      { rounds: 9 },
    );
  },
  parse() {
    const reversed = (object) =>
      Object.fromEntries(
        Object.entries(object)
          .reverse()
          .map(([key, value]) => [key, typeof value === "object" ? reversed(value) : value]),
      );
    const withoutDefaults = (object) =>
      JSON.parse(JSON.stringify(object, (key, value) => (Object.hasOwn(DEFAULTS, key) ? undefined : value)));
    for (const [variant, parsers, input] of [
      ["with bounds on each string and number", BOUNDED_PARSERS, NESTED],
      ["with bounds, and the keys in another order than the schema's", BOUNDED_PARSERS, reversed(NESTED)],
      ["with bounds, and a default to fill in for each group", DEFAULTING_PARSERS, withoutDefaults(NESTED)],
      ["with types only", TYPE_PARSERS, NESTED],
    ]) {
      const programs = programsOf(parsers, (parser) => hotProgram(parser, input, 3000));
      compare(`Parsing a nested object of 30 values, ${variant}`, "µs", programs, { rounds: 7 });
    }
  },
  memory() {
    const programs = programsOf({ ...LOADERS, [NOTHING]: EMPTY }, coldProgram);
    const { [NOTHING]: baseline, ...results } = race(programs, {
      rounds: 5,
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
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS);
const unknown = names.find((name) => !Object.hasOwn(BENCHMARKS, name));
if (unknown) {
  console.error(`There is no benchmark "${unknown}". Choose from: ${Object.keys(BENCHMARKS).join(", ")}.`);
  process.exit(2);
}
console.log(
  `Node ${process.versions.node}, ${process.platform} ${process.arch}, ${cpus().length} × ${cpus()[0]?.model}`,
);
for (const name of names) BENCHMARKS[name]();
