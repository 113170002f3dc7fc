import { env, t } from "basesettings";
import { dotenv } from "basesettings/dotenv";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { linesOf, load, type Options, SECRET } from "../support.js";

const fields = { v: t.string(), key: t.secret().optional(), port: t.port().optional() };
const reader =
  (dialect: "node" | "compose") =>
  (content: string, options?: Options, expand = true) =>
    load(fields, [env(), dotenv(".env", { dialect, expand })], { ...options, files: { ".env": content } });

describe("node: what other readers take differently is kept, with a warning", () => {
  const read = reader("node");

  test.each([
    ["HOST=h\nV=//$HOST/", "//$HOST/", "${HOST}"],
    ['V="$FROM_ENV"', "$FROM_ENV", "${FROM_ENV}"],
    ['V="a\\"b"', 'a\\"b', "dialect"],
    ['V="a\\\\b"', "a\\\\b", "dialect"],
    ['V="pa\\$word"', "pa\\$word", "dialect"],
    ["V=pa\\$word", "pa\\$word", "dialect"],
    ["V='it\\'s'", "it\\'s", "dialect"],
    ['V="C:\\repos\\new"', "C:\repos\new", "Windows path"],
    ['V="..\\data\\new"', "..\\data\new", "Windows path"],
    ['V="CORP\\robert"', "CORP\robert", "carriage return"],
    ['V="k1",', '"k1",', "closing quote"],
    ["V='k1';", "'k1';", "closing quote"],
    ['V="a", "b"', 'a", "b', "closing quote"],
  ])("%j", (content, v, text) => {
    const { value, warnings } = read(content, { env: { FROM_ENV: "x" } });
    expect(value.v).toBe(v);
    expect(warnings).toMatchObject([{ code: "suspicious_value", path: ["v"], origin: { file: ".env" } }]);
    expect(`${warnings[0].message} ${warnings[0].hint}`).toContain(text);
  });

  test.each([
    "V=$UNSET/$_/$1",
    "V=$V",
    "HOST=h\nV='$HOST \\\\ \\$ \\\"'",
    "V=\\\\server\\new",
    'V="C:\\Users\\me"',
    "V='C:\\new'",
    'V="one\\r\\ntwo\\nthree"',
    'V="{"a": "", "b": ["c", "d"]}"',
    'V={"a":"b\\"c"}',
    "V=^\\d+\\$",
    "V=$2b$10$abcdefghijklmnopqrstuv",
    'V=1\nOTHER="a\\"b",\nOTHER=a#b',
  ])("there is none for %j", (content) => {
    expect(read(content, { env: { _: "/usr/bin/node" } })).toMatchObject({ issues: [], warnings: [] });
  });

  test("there is none for a value that loses, for a verbatim field, or for $NAME with expand: false", () => {
    expect(read('V="k1",', { env: { V: "x" } }).warnings).toEqual([]);
    expect(load({ v: t.string().verbatim() }, [dotenv()], { files: { ".env": 'V="k1",' } }).warnings).toEqual(
      [],
    );
    expect(read("A=1\nV=$A", {}, false).warnings).toEqual([]);
  });

  test.each([
    ["PW=ab#cd", "ambiguous_comment"],
    ['PW="ab\\"cd"', "suspicious_value"],
  ])("the doubt about %j follows references, and names the line to mend", (line, code) => {
    expect(read(`V=<\${MID}>\nMID=\${PW}\n${line}`).warnings).toMatchObject([
      { code, path: ["v"], origin: { name: "PW", line: 3 } },
    ]);
  });

  test("a piece of a secret is not shown as a name", () => {
    const { warnings, printed } = read("V=1\nx9Qz=1\nKEY=ab$x9Qz");
    expect(warnings).toMatchObject([{ path: ["key"] }]);
    expect(printed).not.toContain("x9Qz");
  });

  test("random passwords give none in single quotes, and fewer than 1 in 1,000 with no quotes", () => {
    const printable = Array.from({ length: 94 }, (_, index) => String.fromCharCode(33 + index));
    const unit = fc.constantFrom(...printable.filter((char) => char !== "'"));
    const passwords = fc.sample(fc.noBias(fc.string({ unit, minLength: 20, maxLength: 20 })), {
      seed: 4,
      numRuns: 4000,
    });
    const warningsFor = (values: string[]) => {
      const files = { ".env": values.map((value, index) => `KEYS__K${index}=${value}`).join("\n") };
      const { issues, warnings } = load({ keys: t.record(t.secret()) }, [dotenv()], { files });
      expect(issues).toEqual([]);
      return warnings.length;
    };
    expect(
      warningsFor(
        passwords.filter((password) => !password.endsWith("\\")).map((password) => `'${password}'`),
      ),
    ).toBe(0);
    // These need quotes, and the rules above say so.
    const bare = passwords.filter((password) => !/^["`]|#|\$\{/.test(password));
    expect(warningsFor(bare)).toBeLessThan(bare.length / 1000);
  });
});

describe("compose", () => {
  const read = reader("compose");

  test.each([
    ["V=a # comment", "a"],
    ["V=a# no comment", "a# no comment"],
    ['V="a # b" # comment', "a # b"],
    ["V:a", "a"],
    ["export V = a", "a"],
    ["V=`a`", "`a`"],
    ["V=a\\tb", "a\\tb"],
    ["V='a\\tb\\\\'", "a\\tb\\\\"],
    ["V='Let\\'s go'", "Let's go"],
    ['V="{\\"a\\": \\"b\\"}"', '{"a": "b"}'],
    ['V="a\\a\\b\\f\\n\\r\\t\\v\\0123\\x41\\q"', "a\x07\b\f\n\r\t\vS\\x41\\q"],
    ['V="a\\\\n\\\\"', "a\\n\\"],
    ["V='one\ntwo'", "one\ntwo"],
    ["A=x\nV=$A/${A}/$A-b/$A.b", "x/x/x-b/x.b"],
    ["A=x\nV=$$A/$$$A", "$A/$x"],
    ['A=x\nV="\\$A/\\\\$A"', "$A/\\x"],
    ["A=x\nV=\\$A", "\\x"],
    ["A=x\nV='$A$$'", "$A$$"],
    ["V=$1 $(id) $", "$1 $(id) $"],
    ["E=\nA=x\nV=${U-a}|${E-b}|${E:-$A}|${A:+c}|${E:+d}|${E+e}|${E?}", "a||x|c||e|"],
    ["A-b=x\nV=${A-b}", "b"],
    ["A=1\nV=$A\nA=2", "1"],
    ["FROM_ENV=file\nV=$FROM_ENV", "env"],
    ["FROM_ENV\nexport UNSET # passed on\nlist[0]=1\nV=a", "a"],
  ])("%j gives %j", (content, v) => {
    expect(read(content, { env: { FROM_ENV: "env" } })).toMatchObject({ value: { v }, warnings: [] });
  });

  test("a name alone takes the environment's value", () => {
    const options = { env: { V: "$x" }, files: { ".env": "V\nPORT" } };
    expect(load(fields, [dotenv(".env", { dialect: "compose" })], options).value).toEqual({ v: "$x" });
  });

  test("a reference sees the files that its own overrides", () => {
    const files = { a: "V=$A$B\nC=late", b: "A=1\nB=${C-2}" };
    expect(load(fields, [dotenv(["a", "b"], { dialect: "compose" })], { files }).value.v).toBe("12");
  });

  test.each([
    ["V=a$LATER\nLATER=x", { v: "a" }],
    ["V=${UNSET}", { v: "" }],
    ["PORT=${UNSET}\nV=a", { v: "a" }],
  ])("a name that is not set above %j is empty, with a warning", (content, value) => {
    expect(read(content)).toMatchObject({
      value,
      warnings: [{ code: "unresolved_reference", origin: { line: 1 } }],
    });
  });

  test("that warning does not show a piece of a password", () => {
    const { warnings, printed } = read("V=1\nKEY=ab$x9Qz");
    expect(warnings).toMatchObject([{ hint: expect.stringContaining("$$") }]);
    expect(printed).not.toContain("x9Qz");
  });

  test("a Windows path that an escape has changed gives a warning", () => {
    expect(read('V="C:\\temp"').warnings).toMatchObject([{ code: "suspicious_value" }]);
  });

  test.each([
    [`V="${SECRET}`, "file_syntax"],
    [`V="${SECRET}\\"`, "file_syntax"],
    [`V="${SECRET}",`, "file_syntax"],
    [`V="${SECRET}\nOTHER="x"`, "file_syntax"],
    ["V=${A.b}", "unresolved_reference"],
    ["V=${A:?}", "unresolved_reference"],
  ])("%j is one %s", (content, code) => {
    const { issues, printed } = read(content);
    expect(issues).toMatchObject([{ code, origin: { line: 1 } }]);
    expect(printed).not.toContain(SECRET);
  });

  test("with expand: false, escapes still work", () => {
    expect(read('V="$A $$ \\$\\t."', {}, false).value.v).toBe("$A $$ $\t.");
  });

  test("each value knows its line", () => {
    expect(linesOf(read('V="a\nb"\nPORT=1'))).toMatchObject({ v: 1, port: 3 });
  });
});
