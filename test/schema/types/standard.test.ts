import { createEnv } from "@t3-oss/env-core";
import { type } from "arktype";
import { Model, Settings, secretsDir, t } from "basesettings";
import { yamlFile } from "basesettings/yaml";
import * as v from "valibot";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { folderWith } from "../../support/files.js";
import { issuesOf, mistakeOf, problemsOf } from "../outcomes.js";

describe.each([
  {
    name: "Zod",
    text: z.string().min(3),
    count: z.number().max(100),
    flag: z.boolean(),
    group: z.object({ ports: z.array(z.number()) }),
  },
  {
    name: "Valibot",
    text: v.pipe(v.string(), v.minLength(3)),
    count: v.pipe(v.number(), v.maxValue(100)),
    flag: v.boolean(),
    group: v.object({ ports: v.array(v.number()) }),
  },
  {
    name: "ArkType",
    text: type("string >= 3"),
    count: type("number <= 100"),
    flag: type("boolean"),
    group: type({ ports: "number[]" }),
  },
])("$name as a field", ({ text, count, flag, group }) => {
  const App = Settings({ text, count, flag, group });
  const data = { text: "123", count: 5, flag: true, group: { ports: [1] } };
  const env = { TEXT: "123", COUNT: "5", FLAG: "true", GROUP: '{"ports": [1]}' };

  test("validates, with its paths under the field's", () => {
    expect({ ...App.parse(data) }).toEqual(data);
    expect(problemsOf(() => App.parse({ text: "abc", count: "5", group: { ports: [1, "x"] } }))).toEqual([
      "count value_error",
      "flag missing",
      "group.ports.1 value_error",
    ]);
  });

  test("takes modifiers through t.field, and stands inside our types", () => {
    const schema = t.object({
      a: t.field(count).default(1).transform(String),
      b: t.array(count),
      c: t.union([flag, count]),
    });
    expect(schema.parse({ b: [2], c: 3 })).toEqual({ a: "1", b: [2], c: 3 });
  });

  test("is set from variables, whose text is read as JSON if it does not fit as it is", () => {
    expect({ ...App.load({}, { env }) }).toEqual(data);
    expect(Settings({ list: t.array(count) }).load({}, { env: { LIST: "1,2" } }).list).toEqual([1, 2]);
  });

  test("is set from a file", () => {
    const baseDir = folderWith({ "a.yaml": "text: 123\ncount: 5\nflag: true\ngroup:\n  ports: [1]\n" });
    expect({ ...App.load({}, { baseDir, sources: [yamlFile("a.yaml")] }) }).toEqual(data);
  });

  test("says what is wrong with the reading that has the right type, and where it came from", () => {
    const bad = { ...env, TEXT: "[]", COUNT: "500", GROUP: '{"ports": ["x"]}' };
    expect(issuesOf(() => App.load({}, { env: bad }))).toMatchObject([
      { message: expect.stringContaining("3"), origin: { name: "TEXT" } },
      { message: expect.stringContaining("100"), origin: { name: "COUNT" } },
      { path: ["group", "ports", 0], origin: { name: "GROUP" } },
    ]);
  });

  test("leaves the values from code unfrozen", () => {
    const init = structuredClone(data);
    expect(Object.isFrozen(App.load(init, { env: {} }).group.ports)).toBe(true);
    expect([init.group, init.group.ports].map(Object.isFrozen)).toEqual([false, false]);
  });

  test("never quotes a secret", () => {
    const sources = [secretsDir(folderWith({ plain: "987654" }))];
    const { error } = Settings({ pin: t.secret(count), plain: count }).safeLoad({ pin: 123456 }, { sources });
    expect(error.issues).toHaveLength(2);
    expect(JSON.stringify(error)).not.toMatch(/123456|987654/);
  });
});

test("another library's defaults and transforms apply", () => {
  const App = Settings({
    a: z.string().default("x"),
    b: v.optional(v.string()),
    c: z.string().transform((text) => text.length),
  });
  expect({ ...App.load({}, { env: { C: "abc" } }) }).toEqual({ a: "x", c: 3 });
});

test("an asynchronous schema is a DefinitionError", () => {
  const schema = t.object({ a: z.string().refine(async () => true) });
  expect(mistakeOf(() => schema.parse({ a: "" }))).toMatch(/^async_validator/);
});

describe("ours in another library", () => {
  class User extends Model({ age: t.int() }) {}

  test("a class gives its instance, or issues with paths", () => {
    expect(User["~standard"]).toMatchObject({ version: 1, vendor: "basesettings" });
    expect(User["~standard"].validate({ age: "1" }).value).toBeInstanceOf(User);
    expect(User["~standard"].validate({})).toMatchObject({
      issues: [{ message: "required", path: ["age"] }],
    });
  });

  test("t3-env validates an environment with them", () => {
    const server = { PORT: t.port(), WAIT: t.duration().default("1s"), KEY: t.secret() };
    const env = createEnv({ server, runtimeEnv: { PORT: "80", KEY: "k" } });
    expect([env.PORT, env.WAIT, env.KEY.reveal()]).toEqual([80, 1000, "k"]);
    const onValidationError = (issues) => {
      throw new Error(issues.map(({ path, message }) => `${path}: ${message}`).join("\n"));
    };
    expect(() => createEnv({ server, runtimeEnv: { PORT: "x" }, onValidationError })).toThrow(
      /^PORT: expected a whole number.*\nKEY: required$/,
    );
  });
});
