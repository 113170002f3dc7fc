import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { t } from "basesettings";
import { parse } from "dotenv";
import fc from "fast-check";
import { stringify as toToml } from "smol-toml";
import { expect, test } from "vitest";
import { stringify as toYaml } from "yaml";
import { folderWith } from "../support/files.js";
import { FORMATS, type Format, load, READERS, SECRET } from "./support.js";

const RUNS = { seed: 4, numRuns: Number(process.env.PROPERTY_RUNS ?? 300) };

/** Loads one text after another from the same file. */
function loader(format: Format, fields: Parameters<typeof load>[0]) {
  const baseDir = folderWith();
  return (content: string | Uint8Array) => {
    writeFileSync(join(baseDir, "f"), content);
    return load(fields, [READERS[format]("f")], { baseDir, extra: "ignore" });
  };
}

const textOf = (...units: string[]) => fc.string({ unit: fc.constantFrom(...units), maxLength: 8 });

test("a well-formed .env file gives what dotenv's parse gives", () => {
  const common = ["x", "é", "😀", " ", "=", ":", "$", "}", "\\n", "\\r", "\\t"];
  const quotes = ['"', "'", "`"];
  const value = fc.oneof(
    fc.constant(""),
    textOf(...common, ...quotes).map((text) => `x${text}`),
    ...quotes.map((quote) =>
      textOf(...common, "#", " #", "\n", ...quotes.map((each) => (each === quote ? `\\${each}` : each))).map(
        (text) => quote + text + quote,
      ),
    ),
  );
  const assignment = fc.tuple(
    fc.constantFrom("", "  ", "export "),
    fc.constantFrom("A", "B", "C_1"),
    fc.constantFrom("=", " = ", "=\t"),
    value,
    fc.constantFrom("", "  ", " # it's a \"comment"),
  );
  const line = fc.oneof(
    { arbitrary: assignment.map((parts) => parts.join("")), weight: 4 },
    fc.constantFrom("", " ", "# A=1"),
  );
  const text = t.string().optional();
  const read = loader("env", { A: text, B: text, C_1: text });
  fc.assert(
    fc.property(fc.array(line, { maxLength: 8 }), fc.constantFrom("\n", "\r\n", "\r"), (lines, end) => {
      const content = lines.join("\n").replaceAll("\n", end);
      const { value, warnings } = read(content);
      expect(value).toEqual(parse(content));
      expect(warnings.filter(({ code }) => code !== "suspicious_value" && code !== "ignored_value")).toEqual(
        [],
      );
    }),
    RUNS,
  );
});

test("whichever quotes are lost from a .env file, no assignment is dropped in silence", () => {
  const text = t.string().optional();
  const read = loader("env", { A: text, B: text, C: text });
  const quote = fc.constantFrom("", '"', "'");
  const value = fc.tuple(quote, fc.constantFrom("", "x", "#x", "x\\"), quote).map((parts) => parts.join(""));
  fc.assert(
    fc.property(value, value, value, (a, b, c) => {
      const { value, issues } = read(`A=${a}\nB=${b}\nC=${c}\n`);
      if (value) expect(Object.values(value).filter((each) => typeof each === "string")).toHaveLength(3);
      else expect(issues).toMatchObject([{ code: "file_syntax" }]);
    }),
    RUNS,
  );
});

const scalar = fc.oneof(
  fc.string({ unit: fc.constantFrom(..."a1 \n\"'\\#[]{}=:,.-é") }),
  fc.integer(),
  fc.boolean(),
);
const key = textOf(...'ab1 ."#=-');
const { tree } = fc.letrec((tie) => ({
  tree: fc.dictionary(key, tie("node"), { maxKeys: 3, noNullPrototype: true }),
  node: fc.oneof(
    { maxDepth: 3 },
    scalar,
    fc.array(tie("node"), { maxLength: 3 }),
    fc.array(tie("tree"), { maxLength: 2 }),
    tie("tree"),
  ),
}));

test.each([
  ["json", (data: object) => JSON.stringify(data, null, 1)],
  ["toml", toToml],
  // Its block scalars lose the spaces of a string that has nothing else.
  ["yaml", (data: object) => toYaml(data, { blockQuote: !/"( |\\n)+"/.test(JSON.stringify(data)) })],
] as const)(
  "any tree written as %s loads back equal, and the value after it has its line",
  (format, write) => {
    const read = loader(format, { any: t.unknown(), last: t.object({ mark: t.int() }) });
    fc.assert(
      fc.property(tree, (any) => {
        const text = write({ any, last: { mark: 1 } });
        const { value, explanation } = read(text);
        expect(value.any).toEqual(any);
        expect(explanation.entries.at(-1)?.origin?.line).toBe(
          text.split("\n").findIndex((line) => line.includes("mark")) + 1,
        );
      }),
      { ...RUNS, numRuns: RUNS.numRuns / 2 },
    );
  },
);

const SAMPLES = {
  env: `# c\nexport PORT=80\nKEY="${SECRET}"\nLIST=[{"n":1}]\nANY='a\nb'\nH=\${PORT:-1}\n`,
  json: `{"port": 80,\n"key": "${SECRET}",\n"list": [{"n": 1.0e0}, {"n": 2}], "any": [null, true, "\\u00e9"]}`,
  toml: `port = 80 # c\nkey = "${SECRET}"\nany = { a.b = [1979-05-27, 1.5], c = """\nx""" }\n[[list]]\nn = 1\n[[list]]\nn = 0x2\n`,
  yaml: `port: 80 # c\nkey: "${SECRET}"\nlist:\n  - &a {n: 1}\n  - <<: *a\nany:\n  - !!str 1\n  - |\n    x\n`,
};

test.each(FORMATS)("a mutated %s file ends in a value or a report that quotes no line", (format) => {
  const read = loader(format, {
    port: t.port(),
    key: t.secret(),
    list: t.array(t.object({ n: t.int() })),
    any: t.unknown(),
  });
  const insertion = fc.constantFrom(
    "",
    ..."\"'`\\#=:,.-?|>&*!%[]{}\n\r\t 0\0\xff",
    "${",
    "---\n",
    '"""',
    "<<: ",
  );
  const edit = fc.tuple(fc.nat(SAMPLES[format].length), fc.constantFrom(0, 0, 1, 3, 1000), insertion);
  expect(read(SAMPLES[format]).issues).toEqual([]);
  fc.assert(
    fc.property(fc.array(edit, { minLength: 1, maxLength: 3 }), (edits) => {
      const text = edits.reduce(
        (old, [at, cut, added]) => old.slice(0, at) + added + old.slice(at + cut),
        SAMPLES[format],
      );
      const { issues } = read(Buffer.from(text, "latin1"));
      // A reader that crashed would show as source_failed.
      expect(issues.map(({ code }) => code)).not.toContain("source_failed");
      for (const issue of issues.filter(({ code }) => code.startsWith("file_"))) {
        expect(JSON.stringify(issue)).not.toContain(SECRET.slice(0, 6));
      }
    }),
    RUNS,
  );
});
