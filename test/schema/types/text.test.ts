import { t } from "basesettings";
import { describe, expect, test } from "vitest";
import { keeps, problems, reads, refuses } from "./support.js";

describe("t.string", () => {
  keeps(t.string(), ["", " a ", "007"]);
  refuses(t.string(), { string_type: [7, true, null, ["a"]] });

  describe("counts code points", () => {
    const short = t.string({ minLength: 2, maxLength: 3 });
    keeps(short, ["ab", "😀😀😀", "e\u0301"]);
    refuses(short, { string_too_short: ["a", "😀"], string_too_long: ["abcd"] });
  });

  describe("trims and changes case before it checks", () => {
    const code = t.string({ trim: true, case: "upper", maxLength: 2, pattern: /^[A-Z]+$/ });
    reads(code, [[" de ", "DE"]]);
    refuses(code, { string_pattern_mismatch: ["d1", " "], string_too_long: ["deu"] });
  });

  test("a pattern matches anywhere, and a global one keeps no state", () => {
    const schema = t.string({ pattern: /b/g });
    expect([schema.parse("abc"), schema.parse("abc")]).toEqual(["abc", "abc"]);
  });

  test("a pattern given as text knows Unicode and allows needless escapes", () => {
    expect(t.string({ pattern: "^\\p{L}.$" }).parse("é😀")).toBe("é😀");
    expect(t.string({ pattern: "^\\w\\-\\d$" }).parse("a-1")).toBe("a-1");
    expect(problems(t.string({ pattern: "^\\w\\-\\d$" }), "a-1\n")).toEqual(["string_pattern_mismatch"]);
  });
});

describe("t.regexp", () => {
  reads(t.regexp(), [
    ["^a+$", /^a+$/],
    ["/^a+$/i", /^a+$/i],
    ["/a\\/b/", /a\/b/],
    ["/[/]/", /[/]/],
    ["/api/v1/", /\/api\/v1\//],
    ["/api/users", /\/api\/users/],
    [/a/g, /a/g],
  ]);
  refuses(t.regexp(), { pattern_regex: ["(", "/a/gg"], pattern_type: [1, null] });
});

describe("t.bytes", () => {
  const of = (...bytes: number[]) => new Uint8Array(bytes);
  reads(t.bytes(), [
    ["é ", of(195, 169, 32)],
    ["😀", of(240, 159, 152, 128)],
    [Buffer.from("a"), of(97)],
    [[255, 0], of(255, 0)],
  ]);
  refuses(t.bytes(), { bytes_type: [1, null, [256], [1.5], ["a"]], bytes_invalid_encoding: ["\ud800"] });

  describe("in base64", () => {
    reads(t.bytes({ encoding: "base64" }), [
      ["+/8=", of(251, 255)],
      ["-_8", of(251, 255)],
      ["YW\nJj\n", of(97, 98, 99)],
    ]);
    refuses(t.bytes({ encoding: "base64" }), { bytes_invalid_encoding: ["a", "a*bc", "YQ==YQ=="] });
  });

  describe("in hex, where lengths count bytes", () => {
    const key = t.bytes({ encoding: "hex", minLength: 2, maxLength: 2 });
    reads(key, [[" 00fF ", of(0, 255)]]);
    refuses(key, {
      bytes_invalid_encoding: ["abc", "0xff"],
      bytes_too_short: ["00"],
      bytes_too_long: ["000000"],
    });
  });

  test("the result shares no memory with the input", () => {
    const input = Buffer.from("a");
    t.bytes().parse(input).fill(0);
    expect(input.toString()).toBe("a");
  });
});
