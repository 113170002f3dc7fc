import { reveal, Secret, Settings, t } from "basesettings";
import { expect, test } from "vitest";

class App extends Settings({
  url: t.url(),
  db: t.object({ hosts: t.set(t.string()), password: t.secret(), since: t.datetime() }),
  keys: t.secret(t.array(t.secret(t.bytes()))),
}) {
  get label() {
    return "app";
  }
}

const settings = App.load({
  url: "redis://:hunter2@cache",
  db: { hosts: ["a"], password: "hunter2", since: new Date(5) },
  keys: ["k"],
});

test("gives plain data with every secret in the clear, which survives structuredClone", () => {
  expect(structuredClone(reveal(settings))).toEqual(reveal(settings));
  expect(reveal(settings)).toStrictEqual({
    url: "redis://:hunter2@cache",
    db: { hosts: new Set(["a"]), password: "hunter2", since: new Date(5) },
    keys: [new Uint8Array([107])],
  });
  expect(JSON.stringify(reveal(settings))).toContain("redis://:hunter2@cache");
});

test("the copy is writable at every depth, and shares nothing with the settings", () => {
  const plain = reveal(settings);
  plain.db.hosts.add("b");
  plain.db.since.setTime(6);
  plain.keys[0].fill(0);
  expect([settings.db.hosts.size, settings.db.since.getTime(), reveal(settings.keys)[0][0]]).toEqual([
    1, 5, 107,
  ]);
});

test("an instance of another class is shared, and what holds itself still does", () => {
  const circle = { client: new AbortController(), map: new Map([["k", new Secret(1)]]), self: {} };
  circle.self = circle;
  const plain = reveal(circle);
  expect(plain.client).toBe(circle.client);
  expect(plain.self).toBe(plain);
  expect(plain.map.get("k")).toBe(1);
});
