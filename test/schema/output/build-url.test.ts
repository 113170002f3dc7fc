import { buildUrl, Secret } from "basesettings";
import fc from "fast-check";
import { expect, test } from "vitest";

test.each([
  [{ scheme: "https", host: "example.test" }, "https://example.test"],
  [
    {
      scheme: "postgres://",
      user: "app",
      password: new Secret("p@ss/1"),
      host: "db",
      port: 5432,
      path: "shop",
    },
    "postgres://app:p%40ss%2F1@db:5432/shop",
  ],
  [{ scheme: "redis", password: "pw", host: "::1", port: 0, path: "/0" }, "redis://:pw@[::1]:0/0"],
  [{ scheme: "postgres", host: "/run/postgresql", user: null }, "postgres://%2Frun%2Fpostgresql"],
  [
    { scheme: "https", host: "h", path: "a b/c?", query: { a: "1&2", b: undefined, c: false } },
    "https://h/a%20b/c%3F?a=1%262&c=false",
  ],
])("%j", (parts, url) => {
  expect(buildUrl(parts)).toBe(url);
});

test("no text in a part can reach into another", () => {
  const text = fc.string({ minLength: 1 });
  fc.assert(
    fc.property(text, text, text, (user, password, value) => {
      const url = new URL(buildUrl({ scheme: "https", user, password, host: "h", query: { value } }));
      const read = [url.username, url.password].map(decodeURIComponent);
      expect([...read, url.host, url.searchParams.get("value")]).toEqual([user, password, "h", value]);
    }),
    { seed: 20261221 },
  );
});

test("a missing host or an unknown part is a mistake", () => {
  expect(() => buildUrl({ scheme: "https" })).toThrow(/needs a "scheme".*"host"/);
  expect(() => buildUrl({ scheme: "https", host: "h", pasword: "x" })).toThrow(/Did you mean "password"/);
});
