import { env, Settings, t, values } from "basesettings";
import { helpText, runCli } from "basesettings/cli";
import { describe, expect, test } from "vitest";

const run = (program: unknown, line: string) =>
  runCli(program as never, { args: line.split(" ").filter(Boolean) });

const quiet = t.boolean().default(false);

class Local extends Settings(
  { mode: t.literal("local").default("local"), quiet, path: t.string().default(".").flag({ short: "p" }) },
  { envPrefix: "APP_", description: "On this machine" },
) {
  run(...parents: object[]) {
    return [this, ...parents];
  }
}

class Cloud extends Settings(
  {
    mode: t.enum(["aws", "gcp"]),
    quiet,
    port: t.port().flag({ short: "p" }),
    host: t.hostname().default("cloud").flag({ short: "h" }),
    bucket: t.string().optional().flag({ positional: true }),
  },
  { envPrefix: "APP_" },
) {
  run(...parents: object[]) {
    return [this, ...parents];
  }
}

const loaderWith = (variables = {}) => Settings.oneOf("mode", [Local, Cloud], { env: variables });

describe("runCli with a oneOf loader", () => {
  test.each([
    ["-p here", {}, Local, { mode: "local", path: "here" }],
    ["-p 80 --quiet b --mode gcp", {}, Cloud, { mode: "gcp", port: 80, quiet: true, bucket: "b" }],
    ["-p 80 -h db", { APP_MODE: "aws" }, Cloud, { mode: "aws", port: 80, host: "db" }],
    ["--mode local", { APP_MODE: "aws" }, Local, { mode: "local" }],
  ])("%s with %o runs the class that the tag picks", async (line, variables, Class, expected) => {
    const loader = loaderWith(variables);
    const [settings] = await run(loader, line);
    expect(settings).toBeInstanceOf(Class);
    expect(settings).toMatchObject(expected);
    expect(loader.get()).toBe(settings);
  });

  test("each class keeps its own sources, below the flags", async () => {
    const remote = { name: "remote", read: async () => ({ tree: { port: 1, host: "remote" } }) };
    const First = Local.extend({}, { sources: [values({ mode: "aws" }), env()] });
    const Second = Cloud.extend({}, { sources: [remote] });
    const [settings] = await run(Settings.oneOf("mode", [First, Second]), "--port 2");
    expect(settings).toMatchObject({ mode: "aws", port: 2, host: "remote" });
  });

  test("it may be a subcommand, with its parent's flags on either side", async () => {
    class Tool extends Settings({ verbose: t.boolean().default(false), level: t.int() }, { sources: [] }) {
      static commands = { backup: loaderWith() };
    }
    expect(await run(Tool, "--level 2 backup --mode aws --verbose -p 1")).toMatchObject([
      { port: 1 },
      { verbose: true, level: 2 },
    ]);
  });

  test("a class with commands of its own is refused", async () => {
    class Parent extends Local {
      static commands = { cloud: Cloud };
    }
    await expect(run(Settings.oneOf("mode", [Parent]), "")).rejects.toThrow("Parent cannot have commands");
  });
});

test("the help of a loader has the tag, what all classes share, and then each class", () => {
  expect(helpText(loaderWith(), { programName: "app", width: 100 })).toMatchInlineSnapshot(`
    "Usage: app [options]

    Options:
          --mode <string>      [local, aws or gcp] [default: local] [env: APP_MODE]
          --quiet, --no-quiet  [default: false] [env: APP_QUIET]
          --help               Show this help

    Options with --mode local: On this machine
      -p, --path <string>      [default: .] [env: APP_PATH]

    Options with --mode aws or gcp:
      -p, --port <port>        [required] [env: APP_PORT]
      -h, --host <host name>   [default: cloud] [env: APP_HOST]
      [bucket]                 [env: APP_BUCKET]"
  `);
});
