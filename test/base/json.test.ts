import fc from "fast-check";
import { expect, test } from "vitest";
import { DocumentError, positionAt } from "../../src/base/document.js";
import { readJson } from "../../src/base/json.js";

const RUNS = { seed: 4, numRuns: 1000 };

/** Rounds big integers, as `JSON.parse` does. */
function rounded(value: unknown): unknown {
  if (typeof value === "bigint") return Number(value);
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(rounded);
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, rounded(item)]));
}

test("gives what JSON.parse gives", () => {
  fc.assert(
    fc.property(fc.jsonValue({ stringUnit: "binary" }), fc.constantFrom("", " ", "\t\r"), (value, indent) => {
      const text = JSON.stringify(value, null, indent);
      expect(rounded(readJson(text).value)).toEqual(JSON.parse(text));
    }),
    RUNS,
  );
});

test("refuses what JSON.parse refuses, and nothing else", () => {
  const unit = fc.constantFrom(
    ...'{}[],:"\\ \n\t\f-+.eE01/u',
    '"a"',
    '{"a":',
    "true",
    "null",
    "nul",
    "\\u00e9",
  );
  const outcomes = new Set<boolean>();
  fc.assert(
    fc.property(
      fc.string({ unit, maxLength: 5 }),
      fc.constantFrom("@", "[@]", '"@"', '{"k":@}', "1@"),
      (part, frame) => {
        const text = frame.replace("@", part);
        let expected: unknown;
        try {
          expected = JSON.parse(text);
        } catch {}
        outcomes.add(expected === undefined);
        if (expected === undefined) expect(() => readJson(text)).toThrow(DocumentError);
        else expect(readJson(text).value).toEqual(expected);
      },
    ),
    { ...RUNS, numRuns: 5000 },
  );
  expect(outcomes.size).toBe(2);
});

test("keeps integers past 2^53 exact", () => {
  expect(readJson("[9007199254740991, -9007199254740993, 1e21]").value).toEqual([
    9007199254740991,
    -9007199254740993n,
    1e21,
  ]);
});

test("refuses a duplicate key, however it is escaped", () => {
  expect(() => readJson('{"a": 1, "\\u0061": 2}')).toThrow("a key is given twice");
});

test("takes 64 levels and no more", () => {
  const nested = (depth: number) => "[".repeat(depth) + "]".repeat(depth);
  expect(readJson(nested(64)).value).toEqual(JSON.parse(nested(64)));
  expect(() => readJson(nested(65))).toThrow(expect.objectContaining({ isLimit: true }));
});

test("knows where a value stands and how a number was written", () => {
  expect(positionAt(readJson('{"a": [0, 1.50]}').positions(), ["a", 1])).toEqual({
    offset: 10,
    literal: "1.50",
  });
});

test.each([
  ["[1,]", "no comma after the last item"],
  ['{"a":1,}', "no comma after the last item"],
  ["[1] // c", "no comments"],
  ["[a,b]", 'text needs double quotes, as in ["a","b"]'],
  ["[/a]", "text needs double quotes"],
  ['{\\"a\\":1}', 'write " and not \\"'],
  ['[\\"a\\"]', 'write " and not \\"'],
])("refuses %s with its cure", (text, cure) => {
  expect(() => readJson(text)).toThrow(cure);
});
