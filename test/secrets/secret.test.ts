import { deepEqual, deepStrictEqual } from "node:assert";
import { format, inspect } from "node:util";
import { serialize } from "node:v8";
import { dump, dumpJson, Model, Secret, t } from "basesettings";
import { describe, expect, test } from "vitest";

const MASK = "**********";
const VALUE = "hunter2-9f3a";
const secret = new Secret(VALUE);

test("reveal gives the value", () => {
  expect(secret.reveal()).toBe(VALUE);
});

test("every view is the mask", () => {
  const views = [
    String(secret),
    `${secret}`,
    [secret].join(),
    inspect(secret),
    format("%s", secret),
    dump(secret),
  ];
  expect(new Set(views)).toEqual(new Set([MASK]));
  expect([JSON.stringify(secret), dumpJson(secret)]).toEqual([`"${MASK}"`, `"${MASK}"`]);
});

test.each([{ showHidden: true }, { customInspect: false, showHidden: true, getters: true, showProxy: true }])(
  "inspect with %j does not find it",
  (options) => {
    expect(inspect({ secret }, { ...options, depth: null })).toMatch(
      /^{\s+secret: (?:\*{10}|Secret \[#\d+\] {(?: \S+: \[Getter: '#\d+'\] )?})\s+}$/,
    );
  },
);

test("copies and reflection hold nothing", () => {
  expect([structuredClone(secret), { ...secret }, Reflect.ownKeys(secret)]).toEqual([{}, {}, []]);
  expect(serialize(secret).includes(VALUE)).toBe(false);
});

test("a test runner's diff shows the mask", () => {
  let failure: unknown;
  try {
    expect({ secret, port: 1 }).toEqual({ secret: "other", port: 2 });
  } catch (error) {
    failure = error;
  }
  expect(inspect(failure, { depth: null })).toContain(MASK);
  expect(inspect(failure, { depth: null, showHidden: true })).not.toContain(VALUE);
  expect({ secret }).toMatchInlineSnapshot(`
    {
      "secret": "**********",
    }
  `);
});

test("equals takes a value or a secret", () => {
  expect([secret.equals(VALUE), secret.equals(new Secret(VALUE))]).toEqual([true, true]);
  for (const other of ["", VALUE.slice(0, -1), VALUE + VALUE, VALUE.toUpperCase()])
    expect(secret.equals(other)).toBe(false);
});

test("equals compares structures by value and type", () => {
  const structure = new Secret<unknown>({ a: [1], b: new Uint8Array([2]) });
  expect(structure.equals({ b: new Uint8Array([2]), a: [1] })).toBe(true);
  expect(structure.equals({ a: ["1"], b: new Uint8Array([2]) })).toBe(false);
});

test("a model does not print what a transform has made of a secret", () => {
  const key = t.secret().transform((secret) => secret.reveal());
  class Client extends Model(
    { name: t.string(), key, keys: t.array(key), group: t.object({ key }), either: t.union([t.int(), key]) },
    { mutable: true },
  ) {}
  const client = Client.parse({
    name: "billing",
    key: "hunter2",
    keys: ["hunter2"],
    group: { key: "hunter2" },
    either: "hunter2",
  });
  client.key = "hunter2-new";
  expect(client.key).toBe("hunter2-new");
  for (const text of [inspect(client), JSON.stringify(client)]) {
    expect(text).toContain("billing");
    expect(text).not.toContain("hunter2");
  }
});

describe("assertions", () => {
  const assertions: [string, (actual: unknown, expected: unknown) => void][] = [
    ["toEqual", (actual, expected) => expect(actual).toEqual(expected)],
    ["toStrictEqual", (actual, expected) => expect(actual).toStrictEqual(expected)],
    ["deepStrictEqual", deepStrictEqual],
    ["deepEqual", deepEqual],
  ];

  test.each(assertions)("%s tells secrets apart, and shows neither", (_, assertEqual) => {
    assertEqual({ key: new Secret(VALUE) }, { key: new Secret(VALUE) });
    assertEqual({ key: new Secret({ a: 1, b: 2 }) }, { key: new Secret({ b: 2, a: 1 }) });
    let failure: unknown;
    try {
      assertEqual({ key: new Secret(VALUE) }, { key: new Secret("another-one") });
    } catch (error) {
      failure = error;
    }
    expect(failure).toBeInstanceOf(Error);
    expect(inspect(failure, { depth: null, showHidden: true })).not.toMatch(/hunter2|another-one/);
  });

  test("a secret that holds itself can still be compared", () => {
    const circle: Record<string, unknown> = {};
    circle.self = circle;
    expect(new Secret(circle)).not.toEqual(new Secret({}));
  });
});
