import { Settings, t } from "basesettings";
import { describe, expect, test } from "vitest";
import { problems } from "./support.js";

const strict = { strict: true };

describe.each([
  { name: "int", schema: t.int(), exact: 1, lax: "1", code: "int_type", inJson: false },
  { name: "number", schema: t.number(), exact: 1.5, lax: "1.5", code: "float_type", inJson: false },
  { name: "boolean", schema: t.boolean(), exact: true, lax: "true", code: "bool_type", inJson: false },
  { name: "enum", schema: t.enum(["a"]), exact: "a", lax: "A", code: "enum", inJson: false },
  { name: "literal", schema: t.literal(1), exact: 1, lax: "1", code: "literal_error", inJson: false },
  { name: "bigint", schema: t.bigint(), exact: 1n, lax: "1", code: "int_type", inJson: true },
  {
    name: "datetime",
    schema: t.datetime(),
    exact: new Date(0),
    lax: "1970-01-01",
    code: "datetime_type",
    inJson: true,
  },
  { name: "duration", schema: t.duration(), exact: 1000, lax: "1s", code: "time_delta_type", inJson: true },
  { name: "byteSize", schema: t.byteSize(), exact: 1000, lax: "1kB", code: "byte_size", inJson: true },
  {
    name: "bytes",
    schema: t.bytes(),
    exact: new Uint8Array([97]),
    lax: "a",
    code: "bytes_type",
    inJson: true,
  },
  { name: "regexp", schema: t.regexp(), exact: /a/, lax: "a", code: "pattern_type", inJson: true },
])("a strict t.$name", ({ schema, exact, lax, code, inJson }) => {
  test("takes only the exact type from code", () => {
    expect(schema.parse(exact, strict)).toEqual(exact);
    expect(problems(schema, lax, strict)).toEqual([code]);
    expect(problems(schema.strict(), lax)).toEqual([code]);
    expect(schema.strict().parse(lax, { strict: false })).toEqual(exact);
  });

  test(`${inJson ? "takes" : "refuses"} a string in JSON`, () => {
    const parse = () => schema.parseJson(JSON.stringify(lax), strict);
    if (inJson) expect(parse()).toEqual(exact);
    else expect(parse).toThrow(`got "${lax}"`);
  });

  test("converts the text of a variable", () => {
    expect(Settings({ value: schema.strict() }).load({}, { env: { VALUE: lax } }).value).toEqual(exact);
  });
});

test.each([
  { schema: t.boolean(), input: 1, code: "bool_type" },
  { schema: t.int(), input: 1n, code: "int_type" },
  { schema: t.decimal(), input: 1.5, code: "decimal_type" },
  { schema: t.date(), input: new Date(0), code: "date_type" },
  { schema: t.time(), input: 60, code: "time_type" },
  { schema: t.url(), input: new URL("https://example.com"), code: "url_type" },
  { schema: t.array(t.int()), input: new Set([1]), code: "list_type" },
  { schema: t.set(t.int()), input: [1], code: "set_type" },
  { schema: t.json(), input: {}, code: "json_type" },
  { schema: t.record(t.array(t.int())), input: { a: ["1"] }, code: "a.0: int_type" },
  { schema: t.union([t.int(), t.boolean()]), input: "1", code: "union_no_match" },
])("$input passes only in lax mode, and is $code in strict mode", ({ schema, input, code }) => {
  expect(problems(schema, input)).toEqual([]);
  expect(problems(schema, input, strict)).toEqual([code]);
});
