// What every file source does: finding a file, and reading it as people save it.
import { spawn, spawnSync } from "node:child_process";
import { homedir } from "node:os";
import { join, relative } from "node:path";
import { pathToFileURL } from "node:url";
import { DefinitionError, jsonFile, t } from "basesettings";
import { describe, expect, onTestFinished, test } from "vitest";
import { folderWith } from "../../support/files.js";
import { FORMATS, linesOf, load, loadFile, READERS } from "../support.js";

const isWindows = process.platform === "win32";
const fields = { v: t.string().default("unset") };
/** Files that set `v` on their second line. */
const TEXTS = {
  env: (v: string) => `# c\nV=${v}\n`,
  json: (v: string) => `{\n"v": "${v}"}\n`,
  toml: (v: string) => `# c\nv = "${v}"\n`,
  yaml: (v: string) => `# c\nv: ${v}\n`,
};
const utf16 = (text: string) => Buffer.from(text, "utf16le");

describe.each(FORMATS)("%s", (format) => {
  const reader = READERS[format];
  const text = TEXTS[format];

  test.each<[string, (text: string) => string | Uint8Array]>([
    ["UTF-8", (text) => text],
    ["UTF-8 with a mark", (text) => `\ufeff${text}`],
    ["UTF-16LE with a mark", (text) => utf16(`\ufeff${text}`)],
    ["UTF-16BE with a mark", (text) => utf16(`\ufeff${text}`).swap16()],
    ["UTF-16LE", utf16],
    ["UTF-16BE", (text) => utf16(text).swap16()],
    ["CRLF", (text) => text.replaceAll("\n", "\r\n")],
    ["CR", (text) => text.replaceAll("\n", "\r")],
    ["no last line end", (text) => text.trimEnd()],
  ])("reads %s", (_, save) => {
    const loaded = loadFile(format, save(text("ü€一😀")), fields);
    expect(loaded).toMatchObject({ value: { v: "ü€一😀" }, warnings: [] });
    expect(linesOf(loaded)).toEqual({ v: 2 });
  });

  test("a legacy byte in a value is an error that names the file, the line and the option", () => {
    const { issues, message } = loadFile(format, Buffer.from(text("Größe"), "latin1"), fields);
    expect(issues).toMatchObject([{ code: "file_encoding", origin: { file: `config.${format}`, line: 2 } }]);
    expect(message).toContain('"encoding"');
  });

  test("a legacy byte in a comment is harmless", () => {
    expect(
      loadFile(format, Buffer.from(`${format === "json" ? "//" : "#"} Größe\n${text("a")}`, "latin1"), fields)
        .value.v,
    ).toBe("a");
  });

  test("encoding names a code page, and a byte-order mark overrides it", () => {
    const files = {
      legacy: Buffer.from(text("\x80ö"), "latin1"),
      marked: `\ufeff${text("€ö")}`,
      wide: utf16(text("€ö")),
    };
    for (const [name, encoding] of [
      ["legacy", "windows-1252"],
      ["marked", "windows-1252"],
      ["wide", "utf16le"],
    ]) {
      expect(load(fields, [reader(name, { encoding })], { files }).value.v).toBe("€ö");
    }
  });

  test.each([
    ["UTF-16 appended to UTF-8", Buffer.concat([Buffer.from(text("ab")), utf16(text("c").repeat(3))])],
    ["UTF-32", Buffer.from(Uint32Array.from(text("a"), (char) => char.charCodeAt(0)).buffer)],
    [
      "UTF-32 with a mark",
      Buffer.from(Uint32Array.from(`\ufeff${text("a")}`, (char) => char.charCodeAt(0)).buffer),
    ],
  ])("refuses %s", (_, bytes) => {
    expect(loadFile(format, bytes, fields).issues).toMatchObject([{ code: "file_encoding" }]);
  });

  test.each(["", " \r\n\n", "\ufeff"])("the empty file %j is an empty layer", (content) => {
    expect(loadFile(format, content, fields)).toMatchObject({ value: { v: "unset" }, warnings: [] });
  });

  test("earlier paths win", () => {
    expect(load(fields, [reader(["a", "b"])], { files: { a: text("a"), b: text("b") } }).value.v).toBe("a");
  });

  test("a missing file is nothing, a warning or one error", () => {
    const issue = { code: "file_missing", origin: { file: "a" } };
    expect(load(fields, [reader("a", { missing: "ok" })])).toMatchObject({ issues: [], warnings: [] });
    expect(load(fields, [reader("a", { missing: "warn" })])).toMatchObject({ issues: [], warnings: [issue] });
    expect(load({ v: t.string() }, [reader("a", { missing: "error" })]).issues).toMatchObject([issue]);
    expect(load(fields, [reader("a")]).issues).toMatchObject(format === "env" ? [] : [issue]);
  });

  test("a folder, a dangling link and a path through a file count as missing", () => {
    const files = { "folder/x": "", link: { symlink: "nowhere" }, file: "" };
    const { issues } = load(fields, [reader(["folder", "link", "file/x"], { missing: "error" })], { files });
    expect(issues.map(({ code }) => code)).toEqual(["file_missing", "file_missing", "file_missing"]);
    expect(issues[0].hint).toContain("directory");
  });

  test("follows a symlink", () => {
    expect(load(fields, [reader("link")], { files: { a: text("a"), link: { symlink: "a" } } }).value.v).toBe(
      "a",
    );
  });

  test("a file that cannot be read is one error, even where it may be missing", () => {
    const files = { loop: { symlink: "loop" } };
    expect(load({ v: t.string() }, [reader("loop", { missing: "ok" })], { files }).issues).toMatchObject([
      { code: "file_unreadable", message: expect.stringContaining("loop"), origin: { file: "loop" } },
    ]);
  });

  test.skipIf(isWindows)("reads a named pipe, past its buffer", () => {
    const long = "x".repeat(200_000);
    const baseDir = folderWith({ content: text(long) });
    spawnSync("mkfifo", ["pipe"], { cwd: baseDir });
    const writer = spawn("sh", ["-c", "exec cat content > pipe"], { cwd: baseDir });
    onTestFinished(() => void writer.kill());
    expect(load(fields, [reader("pipe")], { baseDir }).value.v).toBe(long);
  });

  test.skipIf(isWindows)("reads a device", () => {
    expect(load(fields, [reader("/dev/null", { missing: "error" })]).value.v).toBe("unset");
  });

  test("maxSize is the last size that is read", () => {
    const files = { a: text("x".repeat(9000)) };
    const size = files.a.length;
    expect(load(fields, [reader("a", { maxSize: size })], { files }).issues).toEqual([]);
    expect(load(fields, [reader("a", { maxSize: size - 1 })], { files }).issues).toMatchObject([
      { code: "limit_exceeded", origin: { file: "a" } },
    ]);
  });

  test("searchUp takes the nearest file within its levels", () => {
    const root = folderWith({ f: text("top"), "a/f": text("near"), "a/b/f/folder": "", "a/b/c/x": "" });
    const within = (searchUp: number) =>
      load(fields, [reader("f", { searchUp, missing: "ok" })], { baseDir: join(root, "a/b/c") }).value.v;
    expect([0, 1, 2, 3, Infinity].map(within)).toEqual(["unset", "unset", "near", "near", "near"]);
  });

  test("{profile} is filled in, and with no profile its path is skipped", () => {
    const files = { "prod/f.prod": text("prod"), f: text("base") };
    const sources = [reader(["{profile}/f.{profile}", "f"], { missing: "error" })];
    expect(load(fields, sources, { files, profile: "prod" }).value.v).toBe("prod");
    expect(load(fields, sources, { files }).value.v).toBe("base");
  });
});

describe("paths", () => {
  const text = TEXTS.json;

  test("may be file: URLs, with spaces and a profile", () => {
    const url = new URL("a b/{profile}.json", `${pathToFileURL(folderWith({ "a b/dev.json": text("a") }))}/`);
    expect(load(fields, [jsonFile(url)], { profile: "dev" }).value.v).toBe("a");
    expect(load(fields, [jsonFile(url.href)], { profile: "dev" }).value.v).toBe("a");
  });

  test("~ is the home folder of the load's environment, or else the user's", () => {
    const home = folderWith({ f: text("a") });
    expect(load(fields, [jsonFile("~/f")], { env: { HOME: home, USERPROFILE: home } }).value.v).toBe("a");
    expect(load(fields, [jsonFile(`~/${relative(homedir(), home)}/f`)]).value.v).toBe("a");
    expect(load(fields, [jsonFile("~f")], { files: { "~f": text("b") } }).value.v).toBe("b");
  });

  test("a profile cannot lead out of the folder", () => {
    const files = { "other.json": text("a"), "config/x": "" };
    expect(
      load(fields, [jsonFile("config/{profile}.json")], { files, profile: "../other" }).issues,
    ).toHaveLength(1);
  });

  test("the report says what was read and what was not found", () => {
    const { message } = load({ n: t.int() }, [jsonFile(["a", "b"], { missing: "ok" })], {
      files: { b: "{}" },
    });
    expect(message).toContain("Read: b. Not found: a.");
  });
});

test.each<[unknown, unknown]>([
  ["", {}],
  [undefined, {}],
  [{ missing: "ok" }, {}],
  [new URL("https://example.com/a.json"), {}],
  ["a", { missing: "maybe" }],
  ["a", { searchup: 1 }],
  ["a", { searchUp: -1 }],
  ["a", { searchUp: 1.5 }],
  ["a", { maxSize: "4MB" }],
  ["a", { encoding: "klingon" }],
  ["a", { section: "" }],
  ["a", { section: [1] }],
  ["a", null],
])("the path %j with the options %j is a DefinitionError", (path, options) => {
  expect(() => jsonFile(path as string, options as object)).toThrow(DefinitionError);
});
