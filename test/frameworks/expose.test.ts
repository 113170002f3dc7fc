import { DefinitionError, env, Model, Settings, SettingsError, secretsDir, t } from "basesettings";
import { dotenv } from "basesettings/dotenv";
import { nextPlugin } from "basesettings/next";
import { vitePlugin } from "basesettings/vite";
import { describe, expect, test, vi } from "vitest";
import { z } from "zod";
import { folderWith } from "../support/files.js";
import { exposed, refusal } from "./support.js";

const SECRET = "hunter2-hunter2";

const withGroup = (group, options = {}) =>
  class App extends Settings(
    { token: t.secret(), public: group },
    { envPrefix: "APP_", env: {}, ...options },
  ) {};

describe("the exposed group", () => {
  const App = withGroup(t.object({ size: t.int().default(10), note: t.string().optional() }));

  test("is validated, while the other fields are neither needed nor reported", async () => {
    const onWarning = vi.fn();
    expect(await exposed(App)).toEqual({ size: 10 });
    const env = { APP_PUBLIC__SIZE: "25", APP_TOKEN: SECRET };
    expect(await exposed(App, { env, onWarning })).toEqual({ size: 25 });
    expect(onWarning).not.toHaveBeenCalled();
  });

  test("fails with a report that names the class", async () => {
    const error = await refusal(App, { env: { APP_PUBLIC__SIZE: "many" } });
    expect(error).toBeInstanceOf(SettingsError);
    expect(error.message).toMatch(
      /^1 problem in App\n\n {2}public\.size: .*"many"\n {4}from APP_PUBLIC__SIZE/,
    );
  });

  test("warns of a misspelt variable", async () => {
    const onWarning = vi.fn();
    await exposed(App, { env: { APP_PUBLIC__SIZ: "1" }, onWarning });
    expect(onWarning.mock.calls).toMatchObject([[{ hint: "did you mean APP_PUBLIC__SIZE?" }]]);
  });

  test("may come from an asynchronous source", async () => {
    const remote = { name: "remote", read: async () => ({ tree: { public: { size: 3 } } }) };
    expect(await exposed(App, { sources: [remote] })).toEqual({ size: 3 });
  });

  test("has what its type shows: getters, and fields as they are whatever dumps do", async () => {
    class Links extends Model({
      site: t
        .string()
        .default("a.example")
        .serialize(() => "changed"),
    }) {
      get help() {
        return `https://${this.site}/help`;
      }
      open() {}
    }
    expect(await exposed(withGroup(Links))).toEqual({ site: "a.example", help: "https://a.example/help" });
  });

  test("keeps lists, nulls and every key of a record", async () => {
    const json = '{"list":[1,null,{"a":[]}],"__proto__":"own"}';
    const values = await exposed(withGroup(t.record(t.unknown())), { env: { APP_PUBLIC: json } });
    expect(JSON.stringify(values)).toBe(json);
  });
});

describe("a group that depends on other fields", () => {
  const derivedFrom = (title) =>
    Settings(
      { name: t.string(), token: t.secret(), public: t.object({ title: t.string() }) },
      { defaults: { public: { title } } },
    );

  test("has them loaded too, but not exposed", async () => {
    const App = derivedFrom((s) => `${s.name} Shop`);
    expect(await exposed(App, { env: { NAME: "Corner" } })).toEqual({ title: "Corner Shop" });
    expect((await refusal(App, { env: {} })).issues).toMatchObject([{ code: "missing", path: ["name"] }]);
  });

  test("has those loaded that a transform reads from ctx.data", async () => {
    const App = Settings({
      token: t.secret(),
      origin: t.string(),
      public: t.object({ path: t.string() }).transform(({ path }, ctx) => ({ api: ctx.data.origin + path })),
    });
    const env = { ORIGIN: "https://shop.example.test", PUBLIC__PATH: "/api" };
    expect(await exposed(App, { env })).toEqual({ api: "https://shop.example.test/api" });
  });

  test("is refused if one of them is a secret", async () => {
    const App = derivedFrom((s) => s.token.reveal().toUpperCase());
    const { message } = await refusal(App, { env: { TOKEN: SECRET } });
    expect(message).toMatch(/public\.title: cannot be exposed: .* made from a secret/);
  });

  test("is refused if it shares a variable with one", async () => {
    const App = withGroup(t.object({ key: t.string().env("APP_TOKEN") }));
    expect((await refusal(App, { env: { APP_TOKEN: SECRET } })).message).toContain(
      "both answer to APP_TOKEN",
    );
  });
});

describe("a class made from a Zod schema", () => {
  const schema = z.object({
    token: z.string(),
    public: z.object({ size: z.number(), key: z.string().optional() }),
  });
  const env = { PUBLIC__SIZE: "5" };

  test("exposes its group without the other fields, and refuses a path that is secret", async () => {
    expect(await exposed(Settings(schema, { env, secrets: ["token"] }))).toEqual({ size: 5 });
    expect((await refusal(Settings(schema, { env, secrets: ["public.key"] }))).message).toMatch(
      /it is a secret/,
    );
  });

  test("is loaded in full if a transform makes its result", async () => {
    const doubled = schema.transform((all) => ({ ...all, public: { size: all.public.size * 2 } }));
    expect(await exposed(Settings(doubled, { env: { ...env, TOKEN: "a" } }))).toEqual({ size: 10 });
  });
});

describe("a secret fails the build, and is not printed", () => {
  const text = t.object({ value: t.string() });
  const expectRefused = (error, reason) => {
    expect(error.issues).toMatchObject([{ code: "not_exposable", path: ["public", "value"] }]);
    expect(error.message).toMatch(reason);
    expect(error.stack + JSON.stringify(error)).not.toContain(SECRET);
  };

  test.each([
    ["required", t.secret()],
    ["optional", t.secret().optional()],
    ["in a list", t.array(t.secret()).default([])],
    ["revealed by a transform", t.secret().transform((secret) => secret.reveal())],
  ])("when it is declared and %s, even if it is not set", async (_, value) => {
    expectRefused(await refusal(withGroup(t.object({ value }))), /it is a secret/);
  });

  test("when it comes from a secret source", async () => {
    const baseDir = folderWith({ "secrets/public__value": SECRET });
    expectRefused(
      await refusal(withGroup(text, { baseDir, sources: [secretsDir("secrets")] })),
      /secret source/,
    );
  });

  test.each([`postgres://app:${SECRET}@db/shop`, `https://maps.example/?token=${SECRET}`])(
    "when it lies in the text %s",
    async (url) => {
      expectRefused(await refusal(withGroup(text), { env: { APP_PUBLIC__VALUE: url } }), /its text holds/);
    },
  );

  test("when a .env file refers to the variable of a secret field", async () => {
    const baseDir = folderWith({ ".env": "APP_PUBLIC__VALUE=key-${APP_TOKEN}\n" });
    const App = withGroup(text, { baseDir, env: { APP_TOKEN: SECRET }, sources: [env(), dotenv()] });
    expectRefused(await refusal(App), /made from a secret/);
  });

  test("when a getter puts a URL with a password together", async () => {
    class Links extends Model({}) {
      get value() {
        return `redis://app:${SECRET}@cache`;
      }
    }
    expectRefused(await refusal(withGroup(Links)), /its text holds/);
  });
});

describe("a value that JSON cannot carry fails the build", () => {
  test.each([
    ["an instance of Date", t.datetime(), "2030-01-01T00:00:00Z"],
    ["a bigint", t.bigint(), "1"],
    ["an instance of Set", t.set(t.string()), "a,b"],
    ["an instance of RegExp", t.regexp(), "a+"],
    ["an instance of Uint8Array", t.bytes(), "abc"],
    ["an instance of URL", t.string().transform((text) => new URL(text)), "https://a.example"],
    ["a function", t.string().transform((text) => () => text), "a"],
    ["a module to import", t.importable(), "./theme.js"],
    ["Infinity", t.number({ allowInfNan: true }), "inf"],
  ])("%s", async (words, value, text) => {
    const { issues } = await refusal(withGroup(t.object({ value })), { env: { APP_PUBLIC__VALUE: text } });
    const message = `cannot be exposed: JSON cannot carry ${words}`;
    expect(issues).toMatchObject([{ path: ["public", "value"], message }]);
  });

  test("at any depth, each with its path", async () => {
    const App = withGroup(t.object({ ids: t.array(t.bigint()).default([1n, 2n]) }));
    expect((await refusal(App)).issues.map(({ path }) => path.join("."))).toEqual([
      "public.ids.0",
      "public.ids.1",
    ]);
  });

  test("a getter that leads back to its group", async () => {
    class Loop extends Model({}) {
      get again() {
        return this;
      }
    }
    expect((await refusal(withGroup(Loop))).issues).toMatchObject([{ code: "limit_exceeded" }]);
  });
});

test.each([t.string().default("text"), t.object({ a: t.int() }).optional()])(
  "a field that gives no group is refused",
  async (field) => {
    expect((await refusal(withGroup(field))).message).toMatch(/public: cannot be exposed: it is not a group/);
  },
);

test.each([vitePlugin, nextPlugin])("$name refuses wrong arguments at once", (plugin) => {
  const App = withGroup(t.object({}));
  expect(() => plugin(Model({}), { expose: "public" })).toThrow(`${plugin.name}: expected a Settings class`);
  expect(() => plugin(App)).toThrow('"expose" must name one of the fields: token, public');
  expect(() => plugin(App, { expose: "pubic" })).toThrow(DefinitionError);
  expect(() => plugin(App, { exposed: "public" })).toThrow('Did you mean "expose"?');
});
