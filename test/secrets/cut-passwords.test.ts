import { inspect } from "node:util";
import { dump, explain, Settings, t } from "basesettings";
import { expect, test } from "vitest";

const App = Settings({ urls: t.array(t.string()).default([]), byName: t.record(t.string()).default({}) });
const ListOnly = Settings({ urls: t.array(t.string()) });

test.each([
  [ListOnly, { URLS: "redis://h?password=first,second" }],
  [ListOnly, { URLS: "redis://u:first,second@h" }],
  [App, { BY_NAME: "a=redis://u:first,b=second@h" }],
])("a password that a separator cuts in two is masked in both pieces: %#", (Class, env) => {
  const settings = Class.load({}, { env });
  const views = [inspect(settings), JSON.stringify(settings), String(explain(settings))];
  expect(views.join()).not.toMatch(/first|second/);
});

test("items beside a password that was not cut stay readable", () => {
  const env = { URLS: "redis://a,redis://u:first@b", BY_NAME: "a=redis://a,b=redis://u:first@b" };
  expect(dump(App.load({}, { env }))).toEqual({
    urls: ["redis://a", "redis://u:**********@b"],
    byName: { a: "redis://a", b: "redis://u:**********@b" },
  });
});

test.each([t.string(), t.url()])("a password that holds :// is masked whole, case %#", (url) => {
  const { value, error } = Settings({ url }).safeLoad(
    {},
    { env: { URL: "postgres://u:first://second@h/d" } },
  );
  expect(error?.message ?? JSON.stringify(value)).toContain("postgres://u:**********@h/d");
});

test("a port before another URL does not start a password", () => {
  const url = "http://a:80|http://u:first@b";
  expect(dump(Settings({ url: t.string() }).load({ url }, { env: {} }))).toEqual({
    url: "http://a:80|http://u:**********@b",
  });
});
