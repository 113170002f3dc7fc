import { t } from "basesettings";
import { tomlFile } from "basesettings/toml";
import { expect, test } from "vitest";
import { linesOf, load, loadFile, SECRET } from "../support.js";

test("a bad value names its line, whatever stands before it", () => {
  const text = [
    /*  1 */ 'text = """',
    /*  2 */ '[decoy] \\""" # no comment',
    /*  3 */ 'n = 1"""" # [comment',
    /*  4 */ "raw = '''",
    /*  5 */ "n = 2\\'''",
    /*  6 */ 'n = "x"',
    /*  7 */ 'map . "a.\\u0062" = "x"',
    /*  8 */ "list = [ # ]",
    /*  9 */ "  1,",
    /* 10 */ '  "x",',
    /* 11 */ "]",
    /* 12 */ 'inline = { text = "}", n = "x" }',
    /* 13 */ "[[servers]]",
    /* 14 */ "n = 1",
    /* 15 */ "[[ servers ]]",
    /* 16 */ 'n = "x"',
    /* 17 */ "[servers.tls]",
    /* 18 */ 'n = "x"',
    /* 19 */ "[[servers.routes]]",
    /* 20 */ "[[servers.routes]]",
    /* 21 */ 'n = "x"',
  ].join("\n");
  const n = t.int().optional();
  const group = t.object({ n });
  const servers = t.array(t.object({ n, tls: group, routes: t.array(group).optional() }));
  const fields = { n, map: t.record(t.int()), list: t.array(t.int()), inline: group, servers };
  const { issues } = loadFile("toml", text, fields, { extra: "ignore" });
  expect(issues.map(({ origin }) => [origin?.name, origin?.line])).toEqual([
    ["n", 6],
    ['map["a.b"]', 7],
    ["list[1]", 10],
    ["inline.n", 12],
    ["servers[1].n", 16],
    ["servers[1].tls.n", 18],
    ["servers[1].routes[1].n", 21],
  ]);
});

test("dates and times are judged by the schema, as they were written", () => {
  const text =
    "at = 1979-05-27 07:32:00-01:00\nlocal = 1979-05-27T07:32:00\ndays = [1979-05-27]\ntime = 07:32:00";
  const fields = { at: t.datetime().strict(), local: t.datetime(), days: t.array(t.date()), time: t.time() };
  expect(loadFile("toml", text, fields).value).toEqual({
    at: new Date("1979-05-27T08:32:00Z"),
    local: new Date("1979-05-27T07:32:00Z"),
    days: ["1979-05-27"],
    time: "07:32:00",
  });
  expect(loadFile("toml", "day = 2023-02-30", { day: t.date() }).issues).toMatchObject([{ path: ["day"] }]);
});

test("numbers are read in all their spellings", () => {
  const text = "a = 0x1F\nb = 1_000\nc = +1_000.50\nd = 0xFF";
  expect(loadFile("toml", text, { a: t.int(), b: t.int(), c: t.decimal(), d: t.decimal() }).value).toEqual({
    a: 31,
    b: 1000,
    c: "1000.50",
    d: "255",
  });
});

test.each([
  `key = ${SECRET}`,
  `key = "${SECRET}`,
  `key = """${SECRET}\n\n`,
  `key = "\\${SECRET}"`,
  `${SECRET}`,
  "[a]",
])("%j is one file_syntax error that quotes no line", (line) => {
  const { issues, printed } = loadFile("toml", `a = "${SECRET}"\n${line}\nb = "${SECRET}"`, {
    key: t.string(),
  });
  expect(issues).toMatchObject([{ code: "file_syntax", origin: { line: 2 } }]);
  expect(printed).not.toContain(SECRET);
});

test.each([
  ['v = "C:\\Users\\me"', "single quotes"],
  ['v = "C:\\dir"', "single quotes"],
  ['v = "C:\\temp\\"\n', "single quotes"],
  ['v = "text\nw = 1', "a quote is not closed"],
  ["v = 'text", "a quote is not closed"],
  ["v = text", "put it in quotes"],
  ["v = { a = 1, b.c = 2, b.c = 3 }", "the key v.b.c is given twice"],
])("%j gets its cure", (text, cure) => {
  expect(loadFile("toml", text, { v: t.string() }).issues).toMatchObject([
    { code: "file_syntax", message: expect.stringContaining(cure), origin: { line: 1 } },
  ]);
});

test("outside the section, a fault of meaning is ignored and a fault of syntax is not", () => {
  const read = (f: string) => load({ n: t.int() }, [tomlFile("f", { section: "app" })], { files: { f } });
  const faults = "day = 2023-13-01\nx = { a = 1, a = 2 }\n[app]\nn = 1\n";
  expect(linesOf(read(faults))).toEqual({ n: 4 });
  expect(read(`${faults}[other]\nv = "open\n`).issues).toMatchObject([
    { code: "file_syntax", origin: { line: 6 } },
  ]);
});
