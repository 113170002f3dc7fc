import { join, resolve } from "node:path";
import { describe, expect, test } from "vitest";
import { lineFinder } from "../../src/base/document.js";
import { nearest } from "../../src/base/nearest.js";
import { copyData, getOwn, isPlainObject, isTooDeep, setOwn } from "../../src/base/objects.js";
import { displayPath } from "../../src/base/paths.js";
import { hidingVariables } from "../../src/base/runtime.js";
import { cut, escapeControls, formatPath } from "../../src/base/text.js";

test("a line's end belongs to that line", () => {
  expect([0, 1, 2, 3, 4, 99].map(lineFinder("a\n\nbc"))).toEqual([1, 1, 2, 3, 3, 3]);
});

test.each([
  ["PROT", "port"],
  ["pool_sise", "poolSize"],
  ["pasword", "password"],
  ["passwd", "password"],
  ["host", undefined],
  ["x", undefined],
])("the name nearest to %s is %s", (name, expected) => {
  expect(nearest(name, ["port", "poolSize", "password", "y"])).toBe(expected);
});

describe("objects", () => {
  test("keys never reach a prototype", () => {
    const target = {};
    setOwn(target, "__proto__", { polluted: true });
    expect(Object.getPrototypeOf(target)).toBe(Object.prototype);
    expect(getOwn(target, "__proto__")).toEqual({ polluted: true });
    expect(getOwn(target, "constructor")).toBeUndefined();
  });

  test("only literals and objects with no prototype are plain", () => {
    expect([{}, Object.create(null), [], new Date(), null].map(isPlainObject)).toEqual([
      true,
      true,
      false,
      false,
      false,
    ]);
  });

  test("a copy shares instances and nothing else", () => {
    const original = { list: [new Set([1])], url: new URL("file:///a") };
    const copy = copyData(original) as typeof original;
    expect(copy).toEqual(original);
    expect(copy.list[0]).not.toBe(original.list[0]);
    expect(copy.url).toBe(original.url);
  });

  test("data is too deep past 64 levels or if it holds itself, however much of it is shared", () => {
    const nested = (depth: number): unknown => (depth === 0 ? 1 : Array(2).fill(nested(depth - 1)));
    const cyclic = new Map();
    cyclic.set("self", cyclic);
    expect([nested(64), nested(65), cyclic].map(isTooDeep)).toEqual([false, true, true]);
  });
});

describe("text", () => {
  test("control and direction characters are escaped", () => {
    expect(escapeControls("é\n\x1b[0m\x9b\u202e")).toBe("é\\n\\u001b[0m\\u009b\\u202e");
  });

  test("a cut splits no character", () => {
    expect([cut("ab", 2), cut("a😀b", 2)]).toEqual(["ab", "a…"]);
  });

  test("a path is written as code would write it", () => {
    expect(formatPath(["servers", 0, "x-id", "a.b", "\n"])).toBe('servers[0].x-id["a.b"]["\\n"]');
  });
});

describe("platform", () => {
  test("a path is shown relative only inside the base", () => {
    const base = resolve("/app");
    const outside = resolve("/application/a");
    expect([join(base, "..a"), outside, base].map((path) => displayPath(path, base))).toEqual([
      "..a",
      outside,
      base,
    ]);
  });

  test("hidden variables come back, also after a throw", () => {
    const { env } = process;
    const run = () => {
      throw new Error(`PATH is ${process.env.PATH}`);
    };
    expect(() => hidingVariables(["PATH"], run)).toThrow("PATH is undefined");
    expect(process.env).toBe(env);
  });
});
