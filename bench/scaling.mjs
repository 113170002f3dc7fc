// How the time of one load grows with the number of keys, in each format.
import { printTable, race, write } from "./measure.mjs";

const SIZES = [1000, 30_000];

/** Every batch reads as many keys, so that each size has its share of garbage collection. */
const KEYS_PER_BATCH = 30_000;

const FORMATS = {
  ".env": ["/dotenv", "dotenv", (keys) => keys.map((key) => `LIMITS__KEY_${key}=${key}`).join("\n")],
  JSON: [
    "",
    "jsonFile",
    (keys) => `{"limits": {\n${keys.map((key) => `"key_${key}": ${key}`).join(",\n")}\n}}`,
  ],
  TOML: ["/toml", "tomlFile", (keys) => `[limits]\n${keys.map((key) => `key_${key} = ${key}`).join("\n")}`],
  YAML: ["/yaml", "yamlFile", (keys) => `limits:\n${keys.map((key) => `  key_${key}: ${key}`).join("\n")}`],
};

const program = (entry, source, file, loads) => `import { Settings, t } from "basesettings";
import { ${source} } from "basesettings${entry}";
const App = Settings({ limits: t.record(t.int()) }, { sources: [${source}("${file}")] });
const times = [];
let result;
for (let round = 0; round < 3; round++) {
  const start = process.hrtime.bigint();
  for (let load = 0; load < ${loads}; load++) result = App.load();
  times.push(Number(process.hrtime.bigint() - start) / 1e6 / ${loads});
}
const sum = Object.values(result.limits).reduce((total, value) => total + value);
console.log(JSON.stringify({ time: Math.min(...times), values: sum }));
`;

export function scaling() {
  const rows = Object.entries(FORMATS).map(([format, [entry, source, content]]) => {
    const programs = SIZES.map((size) => {
      write(`keys-${size}`, content([...Array(size).keys()]));
      return [size, program(entry, source, `keys-${size}`, KEYS_PER_BATCH / size)];
    });
    const results = race(Object.fromEntries(programs), {
      rounds: 1,
      expected: (size) => (size * (size - 1)) / 2,
    });
    return [format, ...SIZES.map((size) => `${((results[size].time / size) * 1000).toFixed(1)} µs`)];
  });
  printTable(
    "Time for each key in one load of a record, by its number of keys",
    ["Format", ...SIZES.map((size) => size.toLocaleString("en"))],
    rows,
  );
}
