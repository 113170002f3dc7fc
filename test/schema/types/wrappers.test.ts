import { type Schema, Secret, t } from "basesettings";
import { describe, expect, test } from "vitest";
import { keeps, messages, problems, reads, refuses } from "./support.js";

const cyclic: unknown[] = [];
cyclic.push(cyclic);
const nested = (levels: number) => Array.from({ length: levels - 1 }).reduce((inner) => [inner], []);

describe("t.secret", () => {
  test("wraps a string, or what its inner type gives", () => {
    expect(t.secret().parse(" a ").reveal()).toBe(" a ");
    expect(t.secret(t.int()).parse("7").reveal()).toBe(7);
  });

  test("validates what is inside a Secret that it is given", () => {
    expect(t.secret(t.int()).parse(new Secret("7")).reveal()).toBe(7);
    expect(problems(t.secret(t.int()), new Secret("x"))).toEqual(["int_parsing"]);
  });

  test("an issue has the inner type's code and no input", () => {
    expect(messages(t.secret(t.int()), "hunter2")).toEqual(["expected a whole number, got **********"]);
    expect(JSON.stringify(t.secret(t.record(t.int())).safeParse({ hunter2: "hunter2" }))).not.toContain(
      "hunter2",
    );
  });
});

describe("t.json", () => {
  reads(t.json(), [
    ['{"a": [1, null]}', { a: [1, null] }],
    ['"a"', "a"],
    ["9007199254740993", 9007199254740993n],
  ]);
  reads(t.json(t.array(t.int())), [
    ['["1"]', [1]],
    [Buffer.from("[1]"), [1]],
    [["1"], [1]],
  ]);
  refuses(t.json(t.array(t.int())), {
    json_invalid: ["", "[1,]", "1,2", '{"a":1,"a":2}', new Uint8Array([255])],
    "0: int_parsing": ['["x"]'],
    list_type: ["1"],
    limit_exceeded: ["[".repeat(65)],
  });
});

describe("t.lazy", () => {
  const tree: Schema = t.array(t.lazy<unknown>(() => tree));
  keeps(tree, [[[], [[]]]]);
  refuses(tree, { "0.0: list_type": [[[1]]] });

  test("stops at 64 levels, and so at input that holds itself", () => {
    expect(problems(tree, nested(64))).toEqual([]);
    for (const input of [nested(65), nested(20_000), cyclic]) {
      expect(problems(tree, input)).toEqual([expect.stringMatching(/limit_exceeded$/)]);
    }
  });
});

describe("t.unknown", () => {
  test.each([[null], ["1"], [{ a: [1] }], [new Map()], [() => 1]])("passes %o through", (input) => {
    expect(t.unknown().parse(input)).toBe(input);
  });

  test("refuses data that is too deep or holds itself", () => {
    expect([nested(64), nested(65), cyclic].map((input) => problems(t.unknown(), input))).toEqual([
      [],
      ["limit_exceeded"],
      ["limit_exceeded"],
    ]);
  });
});

describe("t.instanceOf", () => {
  test("passes an instance of the class or a subclass through", () => {
    const error = new RangeError();
    expect(t.instanceOf(Error).parse(error)).toBe(error);
  });
  refuses(t.instanceOf(Map), { is_instance_of: [{}, new Set(), null] });
});

describe("t.custom", () => {
  const colour = t.custom((value, ctx) => {
    if (typeof value !== "string") throw new Error("expected text");
    return /^#[\da-f]{6}$/.test(value)
      ? Number.parseInt(value.slice(1), 16)
      : ctx.fail("expected #rrggbb", { code: "colour" });
  });
  reads(colour, [["#0000ff", 255]]);
  refuses(colour, { value_error: [1], colour: ["blue"] });
});
