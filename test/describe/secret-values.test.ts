import { Settings, t } from "basesettings";
import { helpText } from "basesettings/cli";
import { envExample, jsonSchema, markdown } from "basesettings/describe";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { compile } from "../support/ajv.js";

const code = t.literal("hunter2");

test.each([
  ["a literal", code],
  ["an enum", t.enum(["hunter2", "other"])],
  ["a union", t.union([code, t.int()])],
  ["a group", t.object({ code, codes: t.array(code) })],
  ["the keys of a record", t.record(t.int(), { keys: code })],
  ["another library's literal", z.literal("hunter2")],
])("generated docs do not give away %s in a secret", (_, inner) => {
  const App = Settings({ key: t.secret(inner) });
  const schemas = ["input", "output", "file"].map((mode) => JSON.stringify(jsonSchema(App, { mode })));
  for (const text of [...schemas, envExample(App), markdown(App), helpText(App)]) {
    expect(text).toMatch(/key/i);
    expect(text).not.toContain("hunter2");
  }
});

test("a secret tagged union still takes its values", () => {
  const variants = [t.object({ kind: t.literal("a") }), t.object({ kind: t.literal("b") })];
  expect(
    compile(jsonSchema(t.secret(t.taggedUnion("kind", variants)), { mode: "input" }))({ kind: "a" }),
  ).toBe(true);
});

test("nor does the error for a wrong value give a secret literal away", () => {
  const { error } = t.secret(code).safeParse("guess");
  expect(error.issues).toMatchObject([{ code: "literal_error" }]);
  expect(error.message).not.toContain("hunter2");
});

describe("the tags of a secret tagged union", () => {
  const variants = [
    t.object({ kind: t.literal("tag-one").default("tag-one"), bucket: t.string() }),
    t.object({ kind: t.enum(["tag-two", "tag-three"]), folder: t.string().default(".") }),
  ] as const;
  const union = t.taggedUnion("kind", variants);

  test.each([
    ["wrapped in t.secret", t.secret(union)],
    ["with a default", t.secret(union).default({ kind: "tag-two" })],
    ["inside a secret group", t.secret(t.object({ inner: union }))],
    ["in a secret list", t.secret(t.array(union))],
    ["as the items of a list", t.array(t.secret(union))],
    ["whose variants are secrets", t.taggedUnion("kind", [t.secret(variants[0]), t.secret(variants[1])])],
  ])("%s are in no output", (_, store) => {
    const App = Settings({ store });
    const schemas = (["input", "output", "file"] as const).map((mode) => jsonSchema(App, { mode }));
    for (const text of [helpText(App), envExample(App), markdown(App), JSON.stringify(schemas)])
      expect(text).not.toContain("tag-");
  });

  test("leave a field's condition in place, without the value", () => {
    const App = Settings({ store: t.secret(union) });
    expect(envExample(App)).toContain("# (string; required when store.kind calls for it)");
    expect(helpText(App, { width: 200 })).toContain("[if --store.kind calls for it] [required]");
  });
});
