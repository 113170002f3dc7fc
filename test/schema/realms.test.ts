import { runInNewContext } from "node:vm";
import { dump, reveal, Secret, Settings, t } from "basesettings";
import { expect, test } from "vitest";

test.each([
  [t.datetime(), "new Date(5)", "1970-01-01T00:00:00.005Z"],
  [t.set(t.int()), "new Set([1])", [1]],
  [t.array(t.int()), "new Set([1])", [1]],
  [t.regexp(), "/a/i", "/a/i"],
  [t.bytes({ encoding: "hex" }), "new Uint8Array([255])", "ff"],
  [t.record(t.array(t.int())), "({ a: [1] })", { a: [1] }],
  [t.unknown(), "new Map([['a', new Set([new Date(5)])]])", { a: ["1970-01-01T00:00:00.005Z"] }],
])("a value of another realm is read, dumped and compared as one of this realm: %# ", (v, code, json) => {
  const theirs = runInNewContext(code);
  expect(dump(v.parse(theirs), { mode: "json", schema: v })).toEqual(json);
  expect(dump(Settings({ v }).load({ v: theirs }), { mode: "json" })).toEqual({ v: json });
  expect(new Secret(theirs).equals(reveal(theirs))).toBe(true);
});
