// For any file that loads, the class compiles under `strict` and loads that file to the same values.
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { toUpperSnake } from "../../../src/base/names.js";
import { moduleFor } from "../../../src/bin/init/init.js";
import { readFiles } from "../../../src/bin/init/read-files.js";
import { folderWith, writeFiles } from "../../support/files.js";
import { linkProject, runNode, TSC } from "../../support/project.js";

const SEED = 19;
const RUNS = 150;

const WORDS =
  "DB DB DB APP HOST PORT URL PASSWORD KEY FILE A B 0 1 2FA S3 CONSTRUCTOR TO STRING PROTO THEN ID".split(
    " ",
  );
const word = fc.constantFrom(...WORDS);
const joiner = fc.constantFrom("_", "_", "_", "_", "_", "_", "__", "__", "___", ".", "-", "");
const name = fc
  .tuple(word, fc.array(fc.tuple(joiner, word), { maxLength: 3 }), fc.nat(30))
  .map(([first, others, style]) => {
    const upper = first + others.flat().join("");
    const odd = [
      upper.toLowerCase(),
      `_${upper}`,
      `${upper}_`,
      `${upper}x`,
      "__proto__",
      "toString",
      "toJSON",
    ];
    return odd[style] ?? upper;
  });

const HOSTILE = [
  '"); process.exit(9); ("',
  "*/ `${x}` \\",
  "a\u2028process.exit(9)",
  "@ts-expect-error",
  "\x1b[2J'\"",
];
const value = fc.oneof(
  fc.constantFrom(
    ..."true False 1 0 -0 01234 8080 70000 1.5 1.10 1e21 1_000 null NO 30s a,b [1] {} é $x".split(" "),
  ),
  fc.constantFrom(
    "",
    '""',
    '" "',
    '" 5"',
    '"a\n# b\nc"',
    "'${X}'",
    "${X:-7}",
    "https://a.example",
    "HTTP://A/ b",
  ),
  fc.constantFrom(
    "postgres://u:hunter22@h/d",
    "A@B.example",
    "ghp_hunter22aaaaaaaaaaaaaaa",
    "9007199254740993",
  ),
  fc.stringMatching(/^[a-z\d:/@.=+-]{0,12}$/),
);
const comment = fc.oneof(
  fc.constantFrom(...HOSTILE, "--- Part ---"),
  fc.string({ unit: "grapheme", maxLength: 8 }),
);
const line = (prefix) =>
  fc.oneof(
    { weight: 8, arbitrary: fc.tuple(name, value).map(([key, text]) => `${prefix}${key}=${text}`) },
    fc.tuple(name, value, comment).map(([key, text, note]) => `export ${key}=${text} # ${note}`),
    fc.tuple(name, value).map(([key, text]) => `# ${prefix}${key}=${text.replaceAll("\n", "\n# ")}`),
    comment.map((note) => `# ${note}`),
    comment.map((note) => `# ${note}\n`),
  );
const dotenvText = fc
  .constantFrom("", "", "APP_", "MY_APP_", "DB_", "LIST__")
  .chain((prefix) => fc.array(line(prefix), { minLength: 1, maxLength: 14, size: "max" }))
  .map((lines) => lines.join("\n"));

const key = fc.oneof(name, fc.constantFrom("poolSize", "pool_size", "a b", "é", "constructor", ...HOSTILE));
const { data } = fc.letrec((tie) => ({
  data: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(null, true, 1, 1.5, 80, "", " ", "1", "true", "https://a.example", "hunter22"),
    fc.array(tie("data"), { maxLength: 3 }),
    fc.dictionary(key, tie("data"), { maxKeys: 3 }),
  ),
}));
const jsonText = fc
  .uniqueArray(fc.tuple(key, data), { minLength: 1, maxLength: 5, selector: ([each]) => toUpperSnake(each) })
  .map((entries) => JSON.stringify(Object.fromEntries(entries)));

const LOAD_ALL = `import { explain, reveal } from "basesettings";
const results = [];
for (let index = 0; index < Number(process.argv[2]); index++) {
  const warnings = [];
  try {
    const { AppSettings } = await import("./out/settings-" + index + ".js");
    const settings = AppSettings.load({}, { env: {}, onWarning: ({ code }) => warnings.push(code) });
    const values = reveal(settings);
    const names = explain(settings).entries.map(({ path, origin }) => [origin.name, path.reduce((part, key) => part[key], values)]);
    results.push({ values, names, warnings });
  } catch (error) {
    results.push({ error: String(error), warnings });
  }
}
console.log(JSON.stringify(results, (_, value) => (value === undefined ? "" : value)));`;

/** The scalars in some data, in an order that the spelling of keys does not change. */
function scalarsOf(value, path = "") {
  // To a secret, blank text means "not set".
  if (typeof value === "string" && value.trim() === "") return [];
  if (typeof value !== "object" || value === null) return [`${path}=${JSON.stringify(value)}`];
  const plain = (each) => toUpperSnake(each).replace(/_VALUE$/, "");
  return Object.entries(value)
    .flatMap(([each, part]) => scalarsOf(part, `${path}/${plain(each)}`))
    .sort();
}

function expectSameVariables({ variables }, { names, values }, context) {
  const loaded = new Map(names);
  for (const [variable, text] of Object.entries(variables)) {
    const spellings = Object.keys(variables).filter((each) => each.toUpperCase() === variable.toUpperCase());
    // Of several spellings, the library reads one.
    if (spellings.length > 1 || (text === "" && !loaded.has(variable))) continue;
    const isItem = /__\d+$/.test(variable) && !loaded.has(variable);
    const found = loaded.get(variable);
    if (isItem)
      expect(JSON.stringify(values).toLowerCase(), context).toContain(
        JSON.stringify(text).slice(1, -1).toLowerCase(),
      );
    else
      expect(String(found), `${variable} in\n${context}`).toBe(
        typeof found === "boolean" ? text.toLowerCase() : text,
      );
  }
}

test("a written class compiles, and loads its file to the same values with no unknown name", {
  timeout: 180_000,
}, async () => {
  const folder = folderWith();
  linkProject(folder);
  const texts = [
    ...fc.sample(dotenvText, { seed: SEED, numRuns: RUNS }).map((text) => ["env", text]),
    ...fc.sample(jsonText, { seed: SEED, numRuns: RUNS / 3 }).map((text) => ["json", text]),
  ];
  const cases = texts.map(([extension, text], index) => {
    writeFiles(folder, { [`${index}.${extension}`]: text });
    const { files } = readFiles([join(folder, `${index}.${extension}`)]);
    const module = moduleFor(files).text;
    writeFiles(folder, { [`settings-${index}.ts`]: module });
    return { layer: files[0].layer, module, context: `${text}\n\n${module}` };
  });
  const compilerOptions = {
    strict: true,
    module: "nodenext",
    target: "es2022",
    outDir: "out",
    skipLibCheck: true,
    types: [],
  };
  writeFiles(folder, { "tsconfig.json": JSON.stringify({ compilerOptions }), "load.js": LOAD_ALL });
  expect(await runNode([TSC, "-p", "."], folder)).toMatchObject({ status: 0, stdout: "" });

  const results = JSON.parse((await runNode(["load.js", String(cases.length)], folder)).stdout);
  expect(results).toHaveLength(cases.length);
  for (const [index, { layer, module, context }] of cases.entries()) {
    const result = results[index];
    expect(module, context).not.toContain("hunter22");
    expect(result.error, context).toBeUndefined();
    expect(result.warnings, context).not.toContain("unknown_key");
    if ("tree" in layer) expect(scalarsOf(result.values), context).toEqual(scalarsOf(layer.tree));
    else expectSameVariables(layer, result, context);
  }
});
