import { inspect } from "node:util";
import { copy, dump, Model, Settings, secretsDir, t } from "basesettings";
import { expect, test } from "vitest";
import { folderWith } from "../../support/files.js";
import { issuesOf, problemsOf } from "../outcomes.js";

class Job extends Model(
  {
    name: t
      .string()
      .alias("job")
      .transform((name) => `${name}!`),
    wait: t.duration().default("1s"),
    retry: t.object({ min: t.int().default(1), max: t.int().default(5) }).check(({ min, max }) => min <= max),
    store: t.taggedUnion("kind", [
      t.object({ kind: t.literal("disk"), dir: t.string(), size: t.int() }),
      t.object({ kind: t.literal("s3"), bucket: t.string() }),
    ]),
    token: t.secret().optional(),
  },
  { check: ({ wait }) => wait < 60_000 },
) {}

const job = Job.parse({ job: "a", retry: {}, store: { kind: "disk", dir: "d", size: 1 } });

test("validates the changes, and only them, into a new frozen instance", () => {
  const changed = copy(job, { wait: "2s", token: "t" });
  expect(changed).toBeInstanceOf(Job);
  expect(Object.isFrozen(changed)).toBe(true);
  expect([changed.name, changed.wait, changed.token.reveal(), job.wait]).toEqual(["a!", 2000, "t", 1000]);
  expect(copy(job, { name: "b" }).name).toBe("b!");
});

test("lays changes over a group, but replaces a variant whose tag changes", () => {
  expect(copy(job, { retry: { max: 9 } }).retry).toEqual({ min: 1, max: 9 });
  expect(copy(job, { store: { size: 2 } }).store).toEqual({ kind: "disk", dir: "d", size: 2 });
  expect(copy(job, { store: { kind: "s3", bucket: "b" } }).store).toEqual({ kind: "s3", bucket: "b" });
});

test("undefined puts a field back to its default", () => {
  expect(copy(copy(job, { wait: 5, token: "t" }), { wait: undefined, token: undefined })).toEqual(job);
});

test("reports every bad change, and runs the rules again", () => {
  expect(problemsOf(() => copy(job, { wait: "soon", retry: { min: 6 } }))).toEqual([
    "wait time_delta_parsing",
    "retry value_error",
  ]);
  expect(problemsOf(() => copy(job, { wait: "1h" }))).toEqual(["value_error"]);
  expect(problemsOf(() => copy(job, null))).toEqual(["model_type"]);
  expect(issuesOf(() => copy(job, { wiat: 1 }))).toMatchObject([
    { code: "extra_forbidden", hint: "did you mean wait?" },
  ]);
});

test("keeps extra keys, but lets none hide a method", () => {
  const open = Model({}, { extra: "allow" }).parse({ a: 1 });
  expect(dump(copy(open, { b: 2 }))).toEqual({ a: 1, b: 2 });
  expect(problemsOf(() => copy(open, { toJSON: 1 }))).toEqual(["toJSON extra_forbidden"]);
});

test("counts changed fields as set", () => {
  expect(dump(copy(job, { retry: { max: 5 } }), { excludeUnset: true, include: ["wait", "retry"] })).toEqual({
    retry: { max: 5 },
  });
});

test("a copy of settings is deeply frozen, and masks what they masked", () => {
  const App = Settings({
    db: t.object({ user: t.string(), port: t.port().default(1) }),
    hosts: t.array(t.string()).default([]),
  });
  const settings = App.load({}, { sources: [secretsDir(folderWith({ db__user: "hunter2" }))] });
  const changed = copy(settings, { db: { port: 2 }, hosts: ["a"] });
  expect(changed.db.user).toBe("hunter2");
  expect([changed.db, changed.hosts].map(Object.isFrozen)).toEqual([true, true]);
  expect(inspect(changed) + inspect(changed.db) + JSON.stringify(changed)).not.toContain("hunter2");
});

test("a strict group is strict for the changes laid over it, and its neighbours are not", () => {
  class App extends Model({ db: t.object({ port: t.port() }).strict(), port: t.port() }) {}
  const app = App.parse({ db: { port: 1 }, port: 1 });
  expect(() => copy(app, { db: { port: "2" } })).toThrow("db.port: expected a whole number");
  expect(copy(app, { db: { port: 2 }, port: "3" })).toEqual({ db: { port: 2 }, port: 3 });
});
