import { Model, t } from "basesettings";
import { describe, expect, test } from "vitest";
import { keeps, messages, problems, reads, refuses } from "./support.js";

describe("t.array", () => {
  const numbers = t.array(t.int());
  reads(numbers, [
    [[], []],
    [
      ["1", 2],
      [1, 2],
    ],
    [new Set(["1"]), [1]],
  ]);
  refuses(numbers, { list_type: ["1,2", "[1]", { 0: 1 }, null], "1: missing": [[1, undefined]] });

  test("reports every bad item, or with failFast the first", () => {
    expect(problems(numbers, [1, "x", null])).toEqual(["1: int_parsing", "2: int_type"]);
    expect(problems(t.array(t.int(), { failFast: true }), [1, "x", null])).toEqual(["1: int_parsing"]);
  });

  describe("with lengths", () => {
    const pair = t.array(t.int(), { minLength: 2, maxLength: 3 });
    keeps(pair, [
      [1, 2],
      [1, 2, 3],
    ]);
    refuses(pair, {
      too_short: [[1]],
      too_long: [
        [1, 2, 3, 4],
        ["x", 2, 3, 4],
      ],
      "0: int_parsing": [["x"]],
    });
    test("the message gives the count", () => {
      expect(messages(pair, [1])).toEqual(["must have at least 2 items, got 1"]);
    });
  });
});

describe("t.set", () => {
  reads(t.set(t.int()), [
    [[2, "2", 1], new Set([2, 1])],
    [new Set(["1"]), new Set([1])],
  ]);
  refuses(t.set(t.int(), { minLength: 2, maxLength: 2 }), {
    set_type: ["1", {}],
    too_short: [[1, "1"]],
    too_long: [[1, 2, 3]],
    "1: int_parsing": [[1, "x"]],
  });

  test("data with equal content counts once", () => {
    class Point extends Model({ x: t.int() }) {}
    expect(t.set(Point).parse([{ x: 1 }, { x: "1" }, { x: 2 }]).size).toBe(2);
    expect(t.set(t.datetime()).parse([0, "1970-01-01", 1]).size).toBe(2);
    expect(t.set(t.secret()).parse(["a", "a", "b"]).size).toBe(2);
    expect(t.set(t.unknown()).parse([{ a: 1, b: 2 }, { b: 2, a: 1 }, 1, "1"]).size).toBe(3);
  });

  test("functions and instances of other classes are told apart by identity", () => {
    class Client {
      self = this;
    }
    const client = new Client();
    expect(t.set(t.instanceOf(Client)).parse([client, client, new Client()]).size).toBe(2);
    expect(t.set(t.unknown()).parse([1, 2].map((value) => ({ get: () => value }))).size).toBe(2);
  });
});

describe("t.tuple", () => {
  const pair = t.tuple([t.string(), t.int()]);
  reads(pair, [
    [
      ["a", "1"],
      ["a", 1],
    ],
  ]);
  refuses(pair, {
    tuple_type: ["a,1"],
    "1: missing": [["a"]],
    too_long: [
      ["a", 1, 2],
      [1, 1, 1],
    ],
    "0: string_type": [[1, 1]],
  });
  reads(t.tuple([t.string(), t.port().default(80)]), [[["a"], ["a", 80]]]);
});

describe("t.record", () => {
  const counts = t.record(t.int());
  reads(counts, [
    [{}, {}],
    [{ "A b": "1" }, { "A b": 1 }],
    [Object.assign(Object.create(null), { a: 1 }), { a: 1 }],
  ]);
  refuses(counts, { dict_type: [[], "a=1", null, new Date(0)], "a: int_parsing": [{ a: "x", b: 2 }] });
  refuses(t.record(t.int(), { minLength: 1, maxLength: 1 }), { too_short: [{}], too_long: [{ a: 1, b: 2 }] });

  test("no key reaches a prototype", () => {
    const result = t.record(t.record(t.int())).parseJson('{ "__proto__": { "a": 1 }, "constructor": {} }');
    expect(Object.keys(result)).toEqual(["__proto__", "constructor"]);
    expect(Object.getPrototypeOf(result)).toBe(Object.prototype);
  });

  describe("with keys", () => {
    const byLevel = t.record(t.int(), { keys: t.enum(["low", "high"]) });
    reads(byLevel, [[{ LOW: 1 }, { low: 1 }]]);
    refuses(byLevel, { "top: enum": [{ top: 1 }], "LOW: conflict": [{ low: 1, LOW: 2 }] });

    test("a bad key is told from a bad value", () => {
      expect(messages(byLevel, { top: "x" })).toEqual([
        'bad key: expected "low" or "high", got "top"',
        'expected a whole number, got "x"',
      ]);
    });

    test("keys are converted in strict mode too", () => {
      expect(t.record(t.int(), { keys: t.int() }).parse({ "01": 1 }, { strict: true })).toEqual({ 1: 1 });
    });
  });
});
