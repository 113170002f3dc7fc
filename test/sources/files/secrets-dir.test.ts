import { existsSync, renameSync } from "node:fs";
import { join } from "node:path";
import { type Source, secretsDir, t } from "basesettings";
import { expect, test } from "vitest";
import { type Files, folderWith } from "../../support/files.js";
import { load, SECRET } from "../support.js";

const fields = { db: t.object({ adminKey: t.secret() }) };
const inFolder = (files: Files) =>
  Object.fromEntries(Object.entries(files).map(([name, content]) => [`s/${name}`, content]));
const read = (files: Files, options?: Parameters<typeof secretsDir>[1]) =>
  load(fields, [secretsDir("s", options)], { files: inFolder(files), envPrefix: "APP_" });
const keyOf = (...args: Parameters<typeof read>) => read(...args).value?.db.adminKey.reveal();

test.each([
  "db__admin_key",
  "db.adminKey",
  "db/admin-key",
  "DB__ADMIN_KEY",
  "APP_DB__ADMIN_KEY",
  "app_db.admin_key",
  "app_db/admin_key",
  "app/db/admin_key",
])("%s sets db.adminKey", (name) => {
  expect(keyOf({ [name]: SECRET })).toBe(SECRET);
});

test("a name with the prefix wins", () => {
  expect(keyOf({ "DB/ADMIN_KEY": "bare", app_db__admin_key: "prefixed" })).toBe("prefixed");
});

test("has its own prefix, delimiter and letter case", () => {
  expect(keyOf({ svc_db__admin_key: "a", app_db__admin_key: "b" }, { prefix: "svc" })).toBe("a");
  expect(keyOf({ "db--admin_key": "a" }, { nestedDelimiter: "--" })).toBe("a");
  expect(keyOf({ Db__Admin_key: "a" })).toBe("a");
  expect(keyOf({ Db__Admin_key: "a" }, { caseSensitive: true })).toBeUndefined();
});

test.each<[string | Uint8Array, string]>([
  ["a\n", "a"],
  ["a\r\n\r\n", "a"],
  ["\n a\r\nb \t\n", "\n a\r\nb \t"],
  ['"a" # ${b}', '"a" # ${b}'],
  ["\ufeffü\r\n", "ü"],
  [Buffer.from("\ufeffü\r\n", "utf16le"), "ü"],
  [Buffer.from("ab\r\n", "utf16le"), "ab"],
])("the content %j is %j", (content, value) => {
  expect(keyOf({ db__admin_key: content })).toBe(value);
});

test("a line of spaces after a one-line secret is kept, with a warning", () => {
  const { value, warnings } = read({ db__admin_key: "a\n  \n" });
  expect(value.db.adminKey.reveal()).toBe("a\n  ");
  expect(warnings).toMatchObject([{ code: "suspicious_value", path: ["db", "adminKey"] }]);
});

test("t.bytes() gets the file untouched", () => {
  const bytes = new Uint8Array([0xff, 0xfe, 0, 0x80, 13, 10]);
  const { value } = load({ a: t.bytes(), b: t.secret(t.bytes()) }, [secretsDir("s")], {
    files: { "s/a": bytes, "s/b": bytes },
  });
  expect([value.a, value.b.reveal()]).toEqual([bytes, bytes]);
});

test("a blank file sets nothing, and the report says which file to fill in", () => {
  const { issues, message } = read({ db__admin_key: "\n" });
  expect(issues).toMatchObject([{ code: "missing" }]);
  expect(message).toMatch(/fill in s.db__admin_key/);
});

test.each<[string, Files[string], Parameters<typeof secretsDir>[1]]>([
  ["file_encoding", Buffer.from("Größe", "latin1"), {}],
  ["file_unreadable", { symlink: "db__admin_key" }, {}],
  ["limit_exceeded", "12345", { maxSize: 4 }],
])("a file that cannot be read is one %s", (code, content, options) => {
  expect(read({ db__admin_key: content }, options).issues).toMatchObject([
    {
      code,
      path: ["db", "adminKey"],
      origin: { source: "secrets", file: expect.stringContaining("db__admin_key") },
    },
  ]);
});

test("files that match no field are not opened", () => {
  const loaded = read(
    { db__admin_key: "a", other: { symlink: "other" }, "db/other": { symlink: "other" }, app_x: "12345" },
    { maxSize: 4 },
  );
  expect(loaded).toMatchObject({ issues: [], warnings: [] });
});

test("reads a Kubernetes volume, with folders", () => {
  const files = {
    "..2026_01/db/admin_key": "old",
    "..2026_02/db/admin_key": "new",
    "..data": { symlink: "..2026_02" },
    db: { symlink: "..data/db" },
  };
  expect(keyOf(files)).toBe("new");
});

test("keys that the kubelet has not linked or unlinked yet follow ..data, beside files that are mounted there", () => {
  const files = {
    ...{ "..2/password": "new", "..2/user": "new", "..data": { symlink: "..2" }, mounted: "own" },
    ...{ password: { symlink: "..data/password" }, gone: { symlink: "..data/gone" } },
  };
  const text = t.string().default("default");
  const loaded = load({ user: text, password: text, gone: text, mounted: text }, [secretsDir(".")], {
    files,
  });
  expect(loaded.value).toEqual({ user: "new", password: "new", gone: "default", mounted: "own" });
  expect(loaded.explanation.entries[0].origin?.file).toBe("user");
});

test("a volume that Kubernetes swaps during the read is read again, so that values are not mixed", () => {
  const baseDir = folderWith({
    ...{ "..1/a": "old", "..1/b": "old", "..2/a": "new", "..2/b": "new" },
    ...{
      "..data": { symlink: "..1" },
      "..next": { symlink: "..2" },
      a: { symlink: "..data/a" },
      b: { symlink: "..data/b" },
    },
  });
  const secrets = secretsDir(".");
  const next = join(baseDir, "..next");
  // The source asks what `b` is for after it has read `a`.
  const swapping: Source = {
    ...secrets,
    read: (ctx) =>
      secrets.read({
        ...ctx,
        baseDir,
        env: {},
        envPrefix: "",
        match(name, naming) {
          if (name === "b" && existsSync(next)) renameSync(next, join(baseDir, "..data"));
          return ctx.match(name, naming);
        },
      }),
  };
  expect(load({ a: t.string(), b: t.string() }, [swapping]).value).toEqual({ a: "new", b: "new" });
});

test("a folder fills a record or a list, and a link back up is not followed", () => {
  const files = inFolder({
    "map/a": "1",
    "map/.hidden": "2",
    "list/0": "3",
    "any/a": "4",
    "any/up": { symlink: "." },
  });
  const { value } = load(
    { map: t.record(t.int()), list: t.array(t.int()), any: t.unknown() },
    [secretsDir("s")],
    { files },
  );
  expect(value).toEqual({ map: { a: 1 }, list: [3], any: { a: "4" } });
});

test("a folder where a value's file should be sets nothing", () => {
  expect(read({ "db__admin_key/x": "a" }).issues).toMatchObject([{ code: "missing" }]);
});

test("every value is secret, whatever its field's type", () => {
  const files = { "s/v": SECRET };
  expect(load({ v: t.string() }, [secretsDir("s")], { files }).printed).not.toContain(SECRET);
  expect(load({ v: t.int() }, [secretsDir("s")], { files }).printed).not.toContain(SECRET);
});

test("earlier directories win, and they need not exist", () => {
  const files = { "prod/v": "1", "base/v": "2", "base/w": "3" };
  const loaded = load({ v: t.int(), w: t.int() }, [secretsDir(["none", "{profile}", "base"])], {
    files,
    profile: "prod",
  });
  expect(loaded).toMatchObject({ value: { v: 1, w: 3 }, warnings: [] });
});

test("a directory that is missing or cannot be read is one error", () => {
  expect(load(fields, [secretsDir("s", { missing: "error" })]).issues).toMatchObject([
    { code: "file_missing" },
  ]);
  expect(load(fields, [secretsDir("s")], { files: { s: { symlink: "s" } } }).issues).toMatchObject([
    { code: "file_unreadable", message: expect.stringContaining("directory"), origin: { file: "s" } },
  ]);
});
