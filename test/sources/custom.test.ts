import { join } from "node:path";
import { DefinitionError, env, explain, Settings, type Source, type SourceContext, t } from "basesettings";
import { describe, expect, test } from "vitest";
import { folderWith } from "../support/files.js";
import { load, SECRET } from "./support.js";

const fields = {
  port: t.port().default(80),
  db: t.object({ poolSize: t.int().default(5), key: t.secret().optional() }),
};
const source = (read: Source["read"], rest: Partial<Source> = {}): Source => ({
  name: "mine",
  read,
  ...rest,
});

describe("layers", () => {
  test("variables are named and decoded as those of the environment are", () => {
    const mine = source(() => ({ variables: { APP_DB__POOL_SIZE: "7", APP_PROT: "1", HOME: "/" } }));
    expect(load(fields, [mine], { envPrefix: "APP" })).toMatchObject({
      value: { port: 80, db: { poolSize: 7 } },
      warnings: [{ code: "unknown_key", origin: { source: "mine", name: "APP_PROT" } }],
    });
  });

  test("with naming, they are matched as the names of secrets are", () => {
    const mine = source(() => ({ variables: { "db/pool-size": "7", app_other: "1" }, naming: {} }));
    expect(load(fields, [mine], { envPrefix: "APP" })).toMatchObject({
      value: { db: { poolSize: 7 } },
      warnings: [],
    });
  });

  test("a tree takes any spelling, and earlier layers win", () => {
    const mine = source(() => [{ tree: { port: 1 } }, { tree: { port: 2, db: { pool_size: 3 } } }]);
    expect(load(fields, [mine]).value).toMatchObject({ port: 1, db: { poolSize: 3 } });
  });

  test("a layer's file and origin go into the report", () => {
    const mine = source(({ baseDir }) => ({
      tree: { port: "x" },
      file: join(baseDir, "a.ini"),
      origin: () => ({ line: 4 }),
    }));
    expect(load(fields, [mine]).issues).toMatchObject([
      { origin: { source: "mine", name: "port", file: "a.ini", line: 4 } },
    ]);
  });

  test("a problem is reported only for a name that a field takes", () => {
    const problem = { code: "locked", message: "is locked" };
    const mine = source(() => ({ variables: {}, problems: { PORT: problem, OTHER: problem } }));
    expect(load(fields, [mine]).issues).toMatchObject([{ ...problem, path: ["port"] }]);
  });

  test("the values of a secret source are never shown", () => {
    const { issues, printed } = load(fields, [
      source(() => ({ variables: { PORT: SECRET } }), { secret: true }),
    ]);
    expect(issues).toMatchObject([{ code: "int_parsing" }]);
    expect(printed).not.toContain(SECRET);
  });

  test("anything else is a DefinitionError", () => {
    expect(() => load(fields, [source(() => ({ PORT: "1" }) as never)])).toThrow(DefinitionError);
  });
});

describe("the context", () => {
  test("tells of the load, the fields and what earlier sources have set", () => {
    const baseDir = folderWith();
    let seen: Partial<SourceContext> = {};
    const mine = source(({ env, baseDir, profile, envPrefix, earlier, fields, match }) => {
      seen = { env, baseDir, profile, envPrefix, earlier, fields };
      return {
        variables: { APP_DB__POOL_SIZE: match("APP_DB__KEY")?.isSecret && !match("APP_X") ? "1" : "2" },
      };
    });
    const { value } = load(fields, [env(), mine], {
      env: { APP_PORT: "1" },
      envPrefix: "APP",
      profile: "dev",
      baseDir,
    });
    expect(value.db.poolSize).toBe(1);
    expect(seen).toMatchObject({
      env: { APP_PORT: "1" },
      baseDir,
      profile: "dev",
      envPrefix: "APP_",
      earlier: { port: "1" },
      fields: [
        { path: ["port"], variables: ["APP_PORT"], isSet: true },
        { path: ["db", "poolSize"], isSet: false, isSecret: false },
        { path: ["db", "key"], isSecret: true },
      ],
    });
  });

  test("takes warnings, failures and the places that were tried", () => {
    const mine = source(({ warn, fail, tried }) => {
      warn({ code: "stale", message: "the cache is stale" });
      fail({ code: "denied", message: "access was denied" });
      tried("vault/app", false);
      return [];
    });
    const { issues, warnings, message } = load({ key: t.string() }, [mine]);
    expect([issues, warnings]).toMatchObject([
      [{ code: "denied", origin: { source: "mine" } }],
      [{ code: "stale" }],
    ]);
    expect(message).toContain("Not found: vault/app.");
  });

  test("a hint says how to set a missing field", () => {
    const mine = source(() => [], { hint: ({ path }) => `store ${path.join("/")}` });
    expect(load({ key: t.string() }, [mine]).message).toContain("store key");
  });
});

test("what a source throws is one source_failed, and a parser's message is dropped", () => {
  const { issues, printed } = load({ key: t.string() }, [
    source(() => ({ tree: JSON.parse(`{"a": ${SECRET}}`) })),
  ]);
  expect(issues).toMatchObject([{ code: "source_failed", origin: { source: "mine" } }]);
  expect(printed).not.toContain(SECRET.slice(0, 6));
});

describe("an asynchronous source", () => {
  const later = source(async () => ({ variables: { PORT: "1", DB__POOL_SIZE: "2" } }));

  test("keeps its place in the order under loadAsync", async () => {
    const settings = await Settings(fields, { sources: [later, env()], env: { PORT: "3" } }).loadAsync();
    expect(settings).toMatchObject({ port: 1, db: { poolSize: 2 } });
    expect(explain(settings).entries[0].overridden).toContainEqual({ source: "env", name: "PORT" });
  });

  test.each([later, source(() => Promise.reject(new Error("late")))])(
    "makes load() say to use loadAsync",
    (mine) => {
      expect(() => load(fields, [mine])).toThrow(/loadAsync/);
    },
  );

  test("that rejects gives source_failed", async () => {
    const App = Settings(fields, { sources: [source(() => Promise.reject(new Error("no route")))] });
    await expect(App.loadAsync()).rejects.toMatchObject({
      issues: [{ code: "source_failed", message: expect.stringContaining("no route") }],
    });
  });

  test("that never answers is given up when the signal aborts", async () => {
    const controller = new AbortController();
    const silent = source(({ signal }) => {
      expect(signal).toBe(controller.signal);
      queueMicrotask(() => controller.abort());
      return new Promise(() => {});
    });
    await expect(
      Settings(fields, { sources: [silent] }).loadAsync({}, { signal: controller.signal }),
    ).rejects.toThrow(/abort/);
  });
});
