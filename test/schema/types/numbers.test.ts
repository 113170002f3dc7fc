import { t } from "basesettings";
import { describe, expect, test } from "vitest";
import { keeps, messages, problems, reads, refuses } from "./support.js";

describe("t.int", () => {
  reads(t.int(), [
    ["1", 1],
    [" +1\n", 1],
    ["-007", -7],
    ["1_000", 1000],
    ["1.00", 1],
    ["-0", 0],
    [-0, 0],
    [5n, 5],
    ["9007199254740991", 2 ** 53 - 1],
  ]);
  refuses(t.int(), {
    int_parsing: [
      "",
      "1.5",
      "1.",
      "1e3",
      "0x10",
      "12abc",
      "1,000",
      "1__0",
      "_1",
      "1_",
      "1.0_0",
      "1 0",
      "--1",
      "１２",
    ],
    int_from_float: [1.5],
    finite_number: [NaN, Infinity],
    int_parsing_size: ["9007199254740993", 2 ** 53, -(2n ** 53n)],
    int_type: [true, null, undefined, [], {}, new Date(0)],
  });

  test("a big integer in JSON is refused, not rounded, in strict mode too", () => {
    for (const strict of [false, true]) {
      expect(() => t.int().parseJson("9007199254740993", { strict })).toThrow("too large to hold exactly");
    }
  });

  describe("with min and max", () => {
    const schema = t.int({ min: 1, max: 10 });
    keeps(schema, [1, 10]);
    refuses(schema, { greater_than_equal: [0], less_than_equal: [11, "11"] });
    test("the message gives the bound and the value", () => {
      expect(messages(schema, "500")).toEqual(["must be at most 10, got 500"]);
    });
  });

  describe("with gt, lt and multipleOf, which is checked first", () => {
    const schema = t.int({ gt: 0, lt: 100, multipleOf: 5 });
    keeps(schema, [5, 95]);
    refuses(schema, { greater_than: [0], less_than: [100], multiple_of: [7, 101, -1] });
  });
});

describe("t.port", () => {
  reads(t.port(), [
    ["0", 0],
    ["65535", 65535],
  ]);
  refuses(t.port(), { greater_than_equal: [-1], less_than_equal: [65536], int_parsing: ["80a", ":80"] });

  test("bounds narrow the range but cannot widen it", () => {
    expect(problems(t.port({ min: 1024 }), 80)).toEqual(["greater_than_equal"]);
    expect(problems(t.port({ max: 70_000 }), 65_536)).toEqual(["less_than_equal"]);
  });
});

describe("t.number", () => {
  reads(t.number(), [
    ["1.5", 1.5],
    [".5", 0.5],
    ["5.", 5],
    ["-2.5E-1", -0.25],
    [" 1_000.5 ", 1000.5],
    [2n, 2],
  ]);
  refuses(t.number(), {
    float_parsing: ["", ".", "1,5", "0x10", "1.2.3", "1e", "50%", "1_.0"],
    finite_number: ["inf", "-Infinity", "NaN", "1e400", NaN, Infinity],
    float_type: [true, null, []],
  });

  describe("with allowInfNan", () => {
    reads(t.number({ allowInfNan: true }), [
      ["inf", Infinity],
      ["-INFINITY", -Infinity],
      ["nan", NaN],
    ]);
    refuses(t.number({ allowInfNan: true, max: 5 }), { less_than_equal: [NaN, Infinity] });
  });

  describe("with a step that binary cannot hold", () => {
    keeps(t.number({ multipleOf: 0.1 }), [0, 0.3, 0.1 + 0.2, -0.7, 123_456.7]);
    refuses(t.number({ multipleOf: 0.1 }), { multiple_of: [0.35, 0.300_000_01, 1e9 + 0.15] });
  });
});

describe("t.bigint", () => {
  reads(t.bigint(), [
    ["9007199254740993", 9007199254740993n],
    ["-1_000", -1000n],
    [5, 5n],
    [5n, 5n],
  ]);
  refuses(t.bigint(), {
    int_parsing: ["1n", "1e3", ""],
    int_from_float: [1.5],
    int_parsing_size: [1e20],
    int_type: [true],
  });
  refuses(t.bigint({ min: 0, max: 2n ** 64n, multipleOf: 2 }), {
    greater_than_equal: [-2n],
    less_than_equal: [2n ** 64n + 2n],
    multiple_of: [2n ** 60n + 1n],
  });

  test("text may have 4300 digits", () => {
    expect(t.bigint().parse(`-${"9".repeat(4300)}`)).toBe(1n - 10n ** 4300n);
    expect(problems(t.bigint(), "9".repeat(4301))).toEqual(["int_parsing_size"]);
  });
});

describe("t.decimal", () => {
  reads(t.decimal(), [
    ["19.90", "19.90"],
    [" +007.5 ", "7.5"],
    [".5", "0.5"],
    ["5.", "5"],
    ["1_000", "1000"],
    ["1.5e3", "1500"],
    ["15E-3", "0.015"],
    [0.1, "0.1"],
    [1e21, `1${"0".repeat(21)}`],
    [5n, "5"],
  ]);
  refuses(t.decimal(), {
    decimal_parsing: ["", ".", "1,5", "$5", "1e9999"],
    finite_number: [" nan", "-inf", Infinity],
    decimal_type: [true, null],
  });

  describe("with digits", () => {
    const price = t.decimal({ maxDigits: 4, decimalPlaces: 2 });
    keeps(price, ["99.99", "-0.12", "12.3400"]);
    refuses(price, {
      decimal_max_digits: ["12.345", "0.00001"],
      decimal_max_places: ["1.234"],
      decimal_whole_digits: ["100"],
    });
  });

  describe("with bounds, which are compared exactly", () => {
    refuses(t.decimal({ gt: "-0.5", max: "0.1" }), {
      less_than_equal: ["0.10000000000000000001"],
      greater_than: ["-0.50", "-1"],
    });
    keeps(t.decimal({ multipleOf: "0.05" }), ["1.15", "-3"]);
    refuses(t.decimal({ multipleOf: "0.05" }), { multiple_of: ["1.151"] });
  });

  test("a number in JSON keeps every digit", () => {
    expect(t.array(t.decimal()).parseJson("[0.10000000000000000001, 19.90]")).toEqual([
      "0.10000000000000000001",
      "19.90",
    ]);
  });

  test("a number in JSON that a validator has changed is not read back from the text", () => {
    expect(
      t
        .decimal()
        .before((value: number) => value * 100)
        .parseJson("1.5"),
    ).toBe("150");
  });
});
