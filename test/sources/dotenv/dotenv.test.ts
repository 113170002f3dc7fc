import { env, t } from "basesettings";
import { dotenv } from "basesettings/dotenv";
import { describe, expect, test } from "vitest";
import { scanDotenv } from "../../../src/sources/dotenv/scan.js";
import { linesOf, load, loadFile, type Options, SECRET } from "../support.js";

const fields = { v: t.string(), port: t.port().optional(), key: t.secret().optional() };
const read = (content: string | Uint8Array, options?: Options) => loadFile("env", content, fields, options);

describe("values", () => {
  test.each([
    ["V=plain text", "plain text"],
    ["  export  V = padded  ", "padded"],
    ["V: colon", "colon"],
    ["V=a=b=c", "a=b=c"],
    ["V=", ""],
    ["V= # fill in", ""],
    ["V=a # comment", "a"],
    ["V=a\t# comment", "a"],
    ['V=" a # b " # comment', " a # b "],
    ['V="a"#comment', "a"],
    ['V="a\\nb\\tc"', "a\nb\\tc"],
    ["V='a\\nb'", "a\\nb"],
    ["V=a\\nb", "a\\nb"],
    ['V=`it\'s "x"`', 'it\'s "x"'],
    ["V=it's", "it's"],
    ['V="{"a":"#fff"}"', '{"a":"#fff"}'],
    ["V=# fill in", ""],
    ["V=## fill in", ""],
    ['V="C:\\dir\\"\nOTHER="x"', "C:\\dir\\"],
    ['V="one\n\n# two\nthree"', "one\n\n# two\nthree"],
    ["V=ab$cd$(id)`id`$", "ab$cd$(id)`id`$"],
    ["OTHER=1\n\ufeffV=two files joined", "two files joined"],
  ])("%j gives %j", (content, v) => {
    expect(read(content)).toMatchObject({ value: { v }, warnings: [] });
  });

  test("reads .env by default, which need not exist, and leaves process.env alone", () => {
    expect(load(fields, [dotenv()], { files: { ".env": "V=1" } }).value.v).toBe("1");
    expect(process.env.V).toBeUndefined();
    expect(load({ v: t.string().default("d") }, [dotenv()])).toMatchObject({
      value: { v: "d" },
      warnings: [],
    });
  });

  test("each value knows its line, after multi-line values too", () => {
    expect(linesOf(read("# c\n\nV=\"a\nb\"\r\nKEY='c\n'\rPORT=1"))).toEqual({ v: 3, key: 5, port: 7 });
  });
});

describe("a # with no space before it", () => {
  test.each([
    ["V=pa#ss", "pa#ss"],
    ["V=#fff", "#fff"],
    ["V=#", "#"],
    ["V=a#b # comment", "a#b"],
  ])("stays in %j, with a warning", (content, v) => {
    expect(read(content)).toMatchObject({
      value: { v },
      warnings: [{ code: "ambiguous_comment", origin: { name: "V", file: "config.env", line: 1 } }],
    });
  });

  test("gives no warning for another program's variable or an overridden line", () => {
    expect(read("OTHER=a#b\nV=a#b\nV=1").warnings).toMatchObject([{ code: "ignored_value" }]);
  });
});

describe("a name that is assigned twice", () => {
  test.each([
    [`V=${SECRET}\nA=1\nV=last`, "last"],
    [`V=${SECRET}\nV=${SECRET}\nV=`, ""],
    [`V=\${A}\nA=${SECRET}\nA=last`, "last"],
  ])("takes the last value in %j, with a warning", (content, v) => {
    const { value, warnings, printed } = read(content);
    expect(value.v).toBe(v);
    expect(warnings).toMatchObject([{ code: "ignored_value", origin: { line: 3 } }]);
    expect(printed).not.toContain(SECRET);
  });

  test.each(["V=a\nV='a'", "V=\nV=a", "V=a\nA=1\nA=2\nB=${A}"])("gives none in %j", (content) => {
    expect(read(content)).toMatchObject({ value: { v: "a" }, warnings: [] });
  });
});

describe("references", () => {
  test.each([
    ["A=x\nV=${A}/${A}", "x/x"],
    ["V=${A}\nA=${B}\nB=x", "x"],
    ['A=x\nV="${A}"', "x"],
    ["A=x\nV=`${A}`", "x"],
    ["A=x\nV='${A}'", "${A}"],
    ["A='${B}'\nB=x\nV=${A}", "${B}"],
    ["A=x\nV=\\${A}", "${A}"],
    ["V=$A", "$A"],
    ["E=\nV=${U-a}|${E-b}|${U-http://x}|${U-1-2}", "a||http://x|1-2"],
    ["E=\nA=x\nV=${A:+a}|${E:+b}|${U:+${U}}|${A+<${A}>}|${E+e}|${U+f}", "a|||<x>|e|"],
    ["E=\nA=x\nV=${A:?m}|${A?m}|${E?m}", "x|x|"],
    ["my-key=x\nV=${my-key}|${no-key:-d}", "x|d"],
    ["V=${A:-x y}", "x y"],
    ["A=\nV=${A:-x}", "x"],
    ["A=\nV=<${A}>", "<>"],
    ["V=${A:-}", ""],
    ["V=${A:-${B:-x}}", "x"],
    ["A=x\nV=${A:-${UNSET}}", "x"],
    ['V=${A:-{"a":{}}}', '{"a":{}}'],
    ['A=x\nV=${A:-{"a":1}}', "x"],
    ["A=x\nV=}{${A}}", "}{x}"],
    ["V=a\nV=${V}:b", "a:b"],
    ["V=${V:-x}", "x"],
    ["A=$&$1\nV=${A}", "$&$1"],
    ["OTHER=${UNSET}\nLOOP=${LOOP2}\nLOOP2=${LOOP}\nV=1", "1"],
  ])("%j gives %j", (content, v) => {
    expect(read(content)).toMatchObject({ value: { v }, warnings: [] });
  });

  test("follow the order of the sources, and the environment's values are not expanded again", () => {
    const options = { env: { A: "${b}", C: "c" }, files: { ".env": "A=file\nb=x\nC=${C}!\nV=${A} ${C}" } };
    expect(load(fields, [env(), dotenv()], options).value.v).toBe("${b} c");
    expect(load(fields, [dotenv(), env()], options).value.v).toBe("file c!");
    expect(load(fields, [dotenv()], options).value.v).toBe("file c!");
  });

  test("come from every file of the source, the earlier first", () => {
    const files = { a: "A=a", b: "A=b\nV=${A}${B}", c: "B=c" };
    expect(load(fields, [dotenv(["a", "b", "c"])], { files }).value.v).toBe("ac");
  });

  test("are text with expand: false", () => {
    const files = { ".env": "V=${A}\\${B" };
    expect(load(fields, [dotenv(".env", { expand: false })], { files }).value.v).toBe("${A}\\${B");
  });

  test.each([
    ["V=${NOPE}", "${NOPE}, which is not set"],
    ["V=${A}\nA=${nope}", "${nope}, which is not set"],
    ["V=${constructor}", "which is not set"],
    ["V=${A}\nA=${V}", "leads back to itself"],
    ["V=${A", "neither"],
    ["V=${A:?must be set}", '${A}, which is not set: "must be set"'],
    ["V=${A:?}\nA=", "${A}, which is empty"],
    [`V=\${A?like \${KEY}}\nKEY=${SECRET}`, '"like ${KEY}"'],
    ["V=${-x}", "neither"],
    ["V=${A:-x", "neither"],
  ])("%j is one unresolved_reference", (content, text) => {
    expect(read(content).issues).toMatchObject([
      {
        code: "unresolved_reference",
        path: ["v"],
        message: expect.stringContaining(text),
        origin: { line: 1 },
      },
    ]);
  });

  test("one that is unresolved is harmless if a higher source sets the field", () => {
    const options = { env: { V: "env" }, files: { ".env": "V=${NOPE}" } };
    expect(load(fields, [env(), dotenv()], options).value.v).toBe("env");
  });

  test.each(["V=1\nKEY=ab${x9Qz}cd", "V=1\nKEY=ab${c?x9Qz}d", "V=postgres://u:ab${x9Qz}cd@h/db"])(
    "a piece of a password is not shown as a name: %j",
    (content) => {
      const { issues, printed } = read(content);
      expect(issues).toMatchObject([{ code: "unresolved_reference" }]);
      expect(printed).not.toContain("x9Qz");
    },
  );

  test("a value that a secret went into is secret", () => {
    const { value, printed } = read(`KEY=${SECRET}\nA=<\${KEY}>\nV=\${A}`);
    expect(value.v).toBe(`<${SECRET}>`);
    expect(printed).not.toContain(SECRET);
    expect(read(`KEY=${SECRET}\nV=1\nPORT=\${KEY}`).printed).not.toContain(SECRET);
  });
});

describe("quotes that are not closed", () => {
  test.each([
    ["at the end of the file", `KEY="${SECRET}`],
    ["with only an escaped quote after it", `KEY="${SECRET}\\"x`],
    ["with another kind of quote after it", `KEY='${SECRET}"`],
    ["before a quoted value", `KEY="${SECRET}\nOTHER="x"`],
    ["before an empty quoted value", `KEY="${SECRET}\nOTHER=""`],
    ["before a value that ends in a quote", `KEY="${SECRET}\nPORT=1\nSIZE=5"`],
    ["before a value that lacks its first quote", `KEY="${SECRET}\nexport PORT=1"`],
    ["before a multi-line value", `KEY="${SECRET}\nV="\ntext\n"`],
    ["before a value that starts with #", `KEY="${SECRET}\nV="#fff"`],
    ["before a comment that ends in one", `KEY='${SECRET}\nPORT: 1\n# the users'`],
    ["before a _FILE variable", `OTHER="${SECRET}\nKEY_FILE=key"`],
  ])("are one file_syntax error %s", (_, content) => {
    const { issues, printed } = read(`V=1\n${content}\n`);
    expect(issues).toMatchObject([{ code: "file_syntax", origin: { file: "config.env", line: 2 } }]);
    expect(printed).not.toContain(SECRET);
  });

  test("give a warning where they swallow only another program's assignment", () => {
    expect(read('V="a\nOTHER=1\nSIZE=5"').warnings).toMatchObject([
      { code: "line_skipped", origin: { line: 2 } },
    ]);
  });

  test.each(["-----BEGIN KEY-----\nMIIB\nAQAB==\n-----END KEY-----", "QUJD\nQUI=", "[a]\nname=b\nport: 1"])(
    "are not suspected in %j",
    (v) => {
      expect(read(`V="${v}"`)).toMatchObject({ value: { v }, warnings: [] });
    },
  );
});

describe("lines that are no assignment", () => {
  test.each(["KEY=-----BEGIN RSA PRIVATE KEY-----", "KEY=\n-----BEGIN CERTIFICATE-----  "])(
    "a PEM block with no quotes is an error: %j",
    (start) => {
      const { issues, printed } = read(`V=1\n${start}\n${SECRET}=\n-----END KEY-----`, { envPrefix: "" });
      expect(issues).toMatchObject([{ code: "file_syntax", message: expect.stringContaining("PEM") }]);
      expect(printed).not.toContain(SECRET);
    },
  );

  test.each([SECRET, `[${SECRET}]`, `set KEY=${SECRET}`, `=${SECRET}`, `// ${SECRET}`])(
    "%j is skipped with a warning that does not quote it",
    (line) => {
      const { value, warnings, printed } = read(`V=1\n${line}\nPORT=2`);
      expect(value).toMatchObject({ v: "1", port: 2 });
      expect(warnings).toMatchObject([{ code: "line_skipped", origin: { line: 2 } }]);
      expect(printed).not.toContain(SECRET);
    },
  );

  test.each(["\u200bPORT=1", "PO\u200bRT=1", "PORT\u200b=1"])(
    "an invisible character is named in %j",
    (line) => {
      expect(read(`V=1\n${line}`).warnings).toMatchObject([
        { code: "line_skipped", message: expect.stringContaining("U+200B"), origin: { line: 2 } },
      ]);
    },
  );

  test("a flood of them gives twenty warnings", () => {
    const { warnings } = read(`V=1\n${"prose\n".repeat(50)}`);
    expect(warnings).toHaveLength(20);
    expect(warnings[19].message).toContain("30 more");
  });
});

test("undecodable bytes matter only in a value that a field takes", () => {
  const latin = (text: string) => read(Buffer.from(text, "latin1"));
  expect(latin("OTHER=ö\nV=1 # ö").value.v).toBe("1");
  expect(latin("OTHER=ö\nV=${OTHER}").issues).toMatchObject([{ code: "file_encoding", path: ["v"] }]);
});

describe("NAME_FILE", () => {
  test("names a file, from the folder of the .env file", () => {
    const files = { "sub/.env": "V=1\nKEY_FILE=key", "sub/key": `${SECRET}\n` };
    expect(load(fields, [dotenv("sub/.env")], { files }).value.key.reveal()).toBe(SECRET);
  });

  test("beside NAME is a conflict", () => {
    expect(read("V=1\nKEY=a\nKEY_FILE=key").issues).toMatchObject([{ code: "conflict", path: ["key"] }]);
  });
});

test("the scan keeps comments on request", () => {
  const text = '# top\nA=1 # one\nB="x\n# inside" # two\nC=# three\nD=a#b\n  #E=1';
  expect(scanDotenv(text, undefined, () => false, { keepsComments: true }).comments).toEqual([
    { line: 1, text: " top", isTrailing: false },
    { line: 2, text: " one", isTrailing: true },
    { line: 3, text: " two", isTrailing: true },
    { line: 5, text: " three", isTrailing: true },
    { line: 7, text: "E=1", isTrailing: false },
  ]);
});
