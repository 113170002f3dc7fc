// A test runs in a sandbox, where Node's modules and `structuredClone` make objects of another realm.
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { deserialize, serialize } from "node:v8";
import { copy, dump, Model, Settings, secretsDir, t } from "basesettings";
import { tomlFile } from "basesettings/toml";

const cloned = <Value>(value: Value): Value =>
  // jsdom has no `structuredClone`.
  typeof structuredClone === "function" ? structuredClone(value) : deserialize(serialize(value));

const MOMENT = "2026-01-02T03:04:05.000Z";
const json = (value: object) => JSON.parse(JSON.stringify(dump(value, { mode: "json" })));

test("a clone is of another realm", () => {
  expect(cloned({}) instanceof Object).toBe(false);
});

test("objects and arrays merge with other sources", () => {
  const App = Settings({
    db: t.object({ host: t.string(), port: t.port() }),
    tags: t.array(t.string()),
    limits: t.record(t.int()),
  });
  const init = cloned({ db: { host: "a" }, tags: ["x"], limits: { a: 1 } });
  expect(json(App.load(init, { env: { DB__PORT: "1", LIMITS__B: "2" } }))).toEqual({
    db: { host: "a", port: 1 },
    tags: ["x"],
    limits: { a: 1, b: 2 },
  });
});

test("a Date", () => {
  const App = Settings({ at: t.datetime() });
  expect(App.load(cloned({ at: new Date(MOMENT) })).at.toISOString()).toBe(MOMENT);
});

test("a Uint8Array and a Buffer", () => {
  expect(Array.from(t.bytes().parse(cloned(new Uint8Array([1, 2]))))).toEqual([1, 2]);
  expect(t.bytes().parse(readFileSync("secrets/db__password"))).toHaveLength(8);
});

test("a Set and a RegExp", () => {
  const App = Settings({ ids: t.set(t.int()), pattern: t.regexp() });
  const settings = App.load(cloned({ ids: new Set([1, 2]), pattern: /a+/ }));
  expect(Array.from(settings.ids)).toEqual([1, 2]);
  expect(settings.pattern.test("aa")).toBe(true);
});

test("a URL from node:url", () => {
  const App = Settings({ db: t.object({ password: t.secret() }) });
  const settings = App.load({}, { sources: [secretsDir(pathToFileURL("secrets"))] });
  expect(settings.db.password.reveal()).toBe("hunter2");
});

test("values that pass through unchecked are dumped as those of this realm are", () => {
  const Box = Model({ value: t.unknown() });
  const value = {
    at: new Date(MOMENT),
    ids: new Set([1]),
    byName: new Map([["a", 1]]),
    key: new Uint8Array([97]),
  };
  expect(json(Box.parse({ value: cloned(value) }))).toEqual(json(Box.parse({ value })));
});

test("a default, and a patch for a copy", () => {
  const Group = Model({ inner: t.object({ a: t.int(), b: t.int() }).default(cloned({ a: 1, b: 2 })) });
  expect(json(copy(Group.parse({}), cloned({ inner: { b: 3 } })))).toEqual({ inner: { a: 1, b: 3 } });
});

test("a secret file read as bytes", () => {
  const App = Settings({ db: t.object({ password: t.secret(t.bytes()) }) });
  const { password } = App.load({}, { sources: [secretsDir("secrets")] }).db;
  expect(Buffer.from(password.reveal()).toString()).toContain("hunter2");
});

test("TOML dates", () => {
  const App = Settings({ at: t.datetime(), day: t.date() }, { sources: [tomlFile("config.toml")] });
  expect(json(App.load())).toEqual({ at: MOMENT, day: "2026-01-02" });
});

test("a missing file is told from other errors of node:fs", () => {
  const App = Settings(
    { a: t.int().default(1) },
    { sources: [tomlFile("absent.toml", { missing: "error" })] },
  );
  expect(() => App.load()).toThrow(/absent\.toml/);
  expect(App.load({}, { sources: [tomlFile("absent.toml", { missing: "ok" })] }).a).toBe(1);
});
