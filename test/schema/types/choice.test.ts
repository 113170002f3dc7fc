import { t } from "basesettings";
import { describe, expect, test } from "vitest";
import { keeps, messages, reads, refuses } from "./support.js";

describe("t.boolean", () => {
  reads(
    t.boolean(),
    [true, "true", "TRUE", " yes ", "On", "y", "t", "1", 1].map((input) => [input, true]),
  );
  reads(
    t.boolean(),
    [false, "false", "No", "off", "N", "f", "0", 0].map((input) => [input, false]),
  );
  refuses(t.boolean(), {
    bool_parsing: ["", "2", "1.0", "01", "enabled", 2, -1],
    bool_type: [0.5, 1e20, null, []],
  });
});

describe("t.enum", () => {
  const level = t.enum(["debug", "info", "1"]);
  reads(level, [
    ["info", "info"],
    ["INFO", "info"],
    [" Debug ", "debug"],
  ]);
  refuses(level, { enum: ["", "inf", 1, null, ["info"]] });

  test("the message lists the members", () => {
    expect(messages(level, "loud")).toEqual(['expected "debug", "info" or "1", got "loud"']);
  });

  describe("whose members differ only in case", () => {
    keeps(t.enum(["mb", "MB"]), ["mb", "MB"]);
    refuses(t.enum(["mb", "MB"]), { enum: ["Mb"] });
  });

  describe("with members that are not strings", () => {
    const mixed = t.enum([2, 0.5, 7n, false, null]);
    reads(mixed, [
      ["2", 2],
      ["02", 2],
      ["2.0", 2],
      ["0.50", 0.5],
      ["7", 7n],
      [7, 7n],
      ["off", false],
      ["null", null],
    ]);
    refuses(mixed, { enum: ["2e0", "3", 0, true] });
  });

  describe("from a TypeScript enum, by value and not by name", () => {
    enum Mixed {
      Low,
      High,
      Named = "named",
    }
    reads(t.enum(Mixed), [
      ["1", Mixed.High],
      [0, Mixed.Low],
      ["NAMED", Mixed.Named],
    ]);
    refuses(t.enum(Mixed), { enum: ["Low", 2] });
  });
});

describe("t.literal", () => {
  keeps(t.literal("a"), ["a"]);
  refuses(t.literal("a"), { literal_error: ["A", " a", null] });
  reads(t.literal(1), [["1", 1]]);
  refuses(t.literal(1), { literal_error: [true, 2] });
  reads(t.literal(true), [["yes", true]]);
  keeps(t.literal(null), [null]);
});

test.each([t.enum(["key-one", "key-two"]), t.literal("key-one")])(
  "the values that a secret may have are not listed",
  (inner) => {
    const { error } = t.secret(inner).safeParse("key-three");
    expect(error?.issues).toMatchObject([{ message: "expected another value, got **********" }]);
    expect(String(error)).not.toContain("key-");
  },
);
