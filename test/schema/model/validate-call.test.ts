import { t, validateCall } from "basesettings";
import { expect, test, vi } from "vitest";
import { problemsOf } from "../outcomes.js";

const repeat = validateCall([t.string(), t.int({ min: 0 }).default(2)], function repeat(text, times) {
  return text.repeat(times);
});

test("converts the arguments and fills in defaults", () => {
  expect([repeat("a", "3"), repeat("a"), repeat.name]).toEqual(["aaa", "aa", "repeat"]);
});

test("reports every bad argument by position, and does not call the function", () => {
  expect(problemsOf(() => repeat(undefined, -1))).toEqual(["0 missing", "1 greater_than_equal"]);
  expect(() => repeat("a", 1, 1)).toThrow("in the arguments of repeat");
  const fn = vi.fn();
  expect(problemsOf(() => validateCall([t.int()], fn)("x"))).toEqual(["0 int_parsing"]);
  expect(fn).not.toHaveBeenCalled();
});

test("passes this on, and takes fields by their names", () => {
  const counter = {
    base: 1,
    add: validateCall([t.object({ by: t.int().alias("step") })], function ({ by }) {
      return this.base + by;
    }),
  };
  expect(counter.add({ by: 2 })).toBe(3);
});

test("validates the result", () => {
  const echo = validateCall([t.unknown()], (value) => value, { returns: t.int() });
  expect(echo("1")).toBe(1);
  expect(() => echo("x")).toThrow("in the result of the function");
});

test("an async function rejects, for its arguments and for its result", async () => {
  const half = validateCall([t.int()], async (n) => n / 2, { returns: t.int() });
  await expect(half("4")).resolves.toBe(2);
  await expect(half("x")).rejects.toThrow("arguments");
  await expect(half(1)).rejects.toThrow("result");
});
