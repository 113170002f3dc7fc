import { type Issue, Settings, t } from "basesettings";
import { helpText, toArgs } from "basesettings/cli";
import { expect, test } from "vitest";
import { errorOf, withArgs } from "./support.js";

const App = Settings({
  poolSize: t.int().default(5).renamedFrom("maxConnections", { env: "PG_POOL_MAX" }),
  tls: t.boolean().default(true).renamedFrom("useSsl"),
  tags: t.array(t.string()).default([]).renamedFrom("labels"),
  db: t.object({ host: t.string().default("db").renamedFrom("server") }).renamedFrom("database"),
  peers: t
    .array(t.object({ portNumber: t.int().renamedFrom("socket") }))
    .default([])
    .renamedFrom("nodes"),
});

function load(line: string, variables = {}) {
  const warnings: Issue[] = [];
  const settings = App.load({}, { ...withArgs(line, {}, variables), onWarning: (it) => warnings.push(it) });
  return { settings, warnings };
}

test.each([
  ["--max-connections 2", { poolSize: 2 }, "--pool-size"],
  ["--no-use-ssl", { tls: false }, "--no-tls"],
  ["--labels a --labels b", { tags: ["a", "b"] }, "--tags"],
  ["--database.host h", { db: { host: "h" } }, "--db.host"],
  ["--db.server h", { db: { host: "h" } }, "--db.host"],
  ["--database.server h", { db: { host: "h" } }, "--db.host"],
  ["--nodes.0.port-number 1", { peers: [{ portNumber: 1 }] }, "--peers.0.port-number"],
  ["--peers.0.socket 1", { peers: [{ portNumber: 1 }] }, "--peers.0.port-number"],
])("%s still works, with one warning that names the new flag", (line, expected, current) => {
  const { settings, warnings } = load(line);
  expect(settings).toMatchObject(expected);
  expect(warnings).toMatchObject([
    {
      code: "deprecated",
      hint: `rename it to ${current}`,
      origin: { source: "cli", name: line.split(" ")[0] },
    },
  ]);
});

test("an old flag loses to the new one, in either order, and beats a later source", () => {
  expect(load("--pool-size 1 --max-connections 2").settings.poolSize).toBe(1);
  expect(load("--max-connections 2 --pool-size 1").settings.poolSize).toBe(1);
  expect(load("--tags a --labels b").settings.tags).toEqual(["a"]);
  expect(load("--max-connections 2", { POOL_SIZE: "3" }).settings.poolSize).toBe(2);
});

test("new flags give no warning", () => {
  expect(load("--pool-size 1 --no-tls --db.host h --peers.0.port-number 1").warnings).toEqual([]);
});

test("help, suggestions and toArgs know only the new names", () => {
  const { message } = errorOf(App.safeLoad({}, withArgs("--max-connection 2")));
  const args = toArgs(load("--max-connections 2").settings).join(" ");
  expect(args).toContain("--pool-size 2");
  for (const text of [helpText(App), message, args])
    expect(text).not.toMatch(/max-connections|PG_POOL_MAX|use-ssl|labels|database|server|nodes/);
});

test("an old flag may not be another field's", () => {
  const Clash = Settings({ a: t.int().renamedFrom("b"), c: t.int().flag({ names: ["b"] }) });
  expect(() => helpText(Clash)).toThrow('"a" and "c" both answer to --b');
});
