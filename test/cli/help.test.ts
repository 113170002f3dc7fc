import { jsonFile, Model, Settings, t } from "basesettings";
import { cli, HelpRequested, helpText } from "basesettings/cli";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { folderWith } from "../support/files.js";
import { withArgs } from "./support.js";

class Database extends Model(
  {
    url: t.url().env("DATABASE_URL").default("pg://app:hunter2@db"),
    poolSize: t
      .int({ min: 1, max: 100 })
      .default(10)
      .flag({ names: ["pool"] }),
    password: t.secret().default("hunter2"),
  },
  { description: "Where data is kept" },
) {}

class App extends Settings(
  {
    input: t.string().flag({ positional: true }).describe("What to serve"),
    more: t.array(t.string()).optional().flag({ positional: true }),
    port: t
      .port()
      .default(8080)
      .flag({ short: "p" })
      .describe("Port to listen on, for both IPv4 and IPv6 clients"),
    logLevel: t.enum(["debug", "info"]).default("info"),
    debug: t.boolean().default(false),
    trace: t.boolean().default(false).flag({ hidden: true }),
    db: Database,
  },
  { envPrefix: "APP_", description: "Serves files." },
) {}

describe("helpText", () => {
  test("shows usage, groups, descriptions, choices, masked defaults and variables", () => {
    expect(`\n${helpText(App, { programName: "app", width: 80 })}`).toMatchInlineSnapshot(`
      "
      Usage: app [options] <input> [more...]

      Serves files.

      Arguments:
        <input>                            What to serve [required] [env: APP_INPUT]
        [more...]                          [env: APP_MORE]

      Options:
        -p, --port <port>                  Port to listen on, for both IPv4 and IPv6
                                           clients [default: 8080] [env: APP_PORT]
            --log-level <string>           [debug or info] [default: info]
                                           [env: APP_LOG_LEVEL]
            --debug, --no-debug            [default: false] [env: APP_DEBUG]
        -h, --help                         Show this help

      Options for db: Where data is kept
            --db <object>                  The whole group, as JSON [env: APP_DB]
            --db.url <URL>                 [default: pg://app:**********@db]
                                           [env: DATABASE_URL]
            --pool, --db.pool-size <integer>
                                           [1 to 100] [default: 10]
                                           [env: APP_DB__POOL_SIZE]
            --db.password <secret string>  [default: **********]
                                           [env: APP_DB__PASSWORD]"
    `);
  });

  test.each([40, 50, 64, 72, 100])("fits %i columns and loses no word", (width) => {
    const text = helpText(App, { programName: "app", width });
    const words = (help: string) => help.split(/\s+/);
    expect(Math.max(...text.split("\n").map((line) => line.length))).toBeLessThanOrEqual(width);
    expect(words(text)).toEqual(words(helpText(App, { programName: "app", width: 500 })));
  });

  test("takes its width from the terminal, or else from COLUMNS", () => {
    const { columns } = process.stdout;
    onTestFinished(() => {
      process.stdout.columns = columns;
      vi.unstubAllEnvs();
    });
    vi.stubEnv("COLUMNS", "60");
    process.stdout.columns = 45;
    expect(helpText(App)).toBe(helpText(App, { width: 45 }));
    process.stdout.columns = 0;
    expect(helpText(App)).toBe(helpText(App, { width: 60 }));
  });

  test("takes the program's name from the class's own source", () => {
    expect(helpText(Settings({}, { sources: [cli({ programName: "tool" })] }))).toContain(
      "Usage: tool [options]",
    );
  });

  test("says which variant a flag belongs to", () => {
    const Stored = Settings({
      store: t.taggedUnion("kind", [
        t.object({ kind: t.literal("s3"), bucket: t.string(), retries: t.int().default(1) }),
        t.object({ kind: t.literal("disk"), retries: t.int().default(2) }),
      ]),
    });
    const text = helpText(Stored, { width: 200 });
    expect(text).toMatch(/--store\.kind .*\[s3 or disk\] \[required\]/);
    expect(text).toMatch(/--store\.bucket .*\[with --store\.kind s3\] \[required\]/);
    expect(text).toContain("[default: 1 with --store.kind s3] [default: 2 with --store.kind disk]");
  });

  test("shows no secret default, wherever it is declared", () => {
    const Secretive = Settings({
      login: t.object({ user: t.string(), key: t.secret() }).default({ user: "app", key: "hunter2" }),
      keys: t.array(t.secret()).default(["hunter2"]),
      whole: t.secret(t.object({ word: t.enum(["hunter2", "other"]).default("hunter2") })),
      urls: t.record(t.string()).default({ db: "pg://app:hunter2@db" }),
    });
    expect(helpText(Secretive)).toContain("[default: app]");
    expect(helpText(Secretive)).not.toContain("hunter2");
  });

  test("calls no computed default, and escapes control characters", () => {
    const compute = vi.fn(() => "x");
    const text = helpText(Settings({ id: t.string().default(compute).describe("a\u001b[2Jb\nnext") }));
    expect(compute).not.toHaveBeenCalled();
    expect(text).toMatch(/a\\u001b\[2Jb\n +next \[default: computed\]/);
  });

  test("leaves out all of a hidden group, whose flags still work", () => {
    const Hidden = Settings({ dev: t.object({ seed: t.int() }).flag({ hidden: true }) });
    expect(helpText(Hidden, { programName: "app" })).not.toMatch(/dev|seed/i);
    expect(Hidden.load({}, withArgs("--dev.seed 1")).dev.seed).toBe(1);
  });

  test("refuses what is neither a class nor commands", () => {
    for (const wrong of [undefined, {}, Database, { a: 1 }])
      expect(() => helpText(wrong as never)).toThrow(expect.objectContaining({ code: "not_a_schema" }));
  });
});

describe("--help", () => {
  test.each(["--help", "-h", "--port --help", "--prot -h", "--port x stray --help"])(
    "%s makes the load throw HelpRequested, though settings are missing",
    (line) => {
      const load = () => App.load({}, withArgs(line, { programName: "app" }));
      expect(load).toThrow(HelpRequested);
      expect(load).toThrow(expect.objectContaining({ message: helpText(App, { programName: "app" }) }));
    },
  );

  test("works after a broken file, and in every way to load", async () => {
    const baseDir = folderWith({ "config.json": "{" });
    const options = { baseDir, sources: [jsonFile("config.json"), cli({ args: ["--help"] })] };
    expect(() => App.safeLoad({}, options)).toThrow(HelpRequested);
    await expect(App.loadAsync({}, options)).rejects.toThrow(HelpRequested);
  });

  test("gives way to a field that has its name or its letter", () => {
    const Helped = Settings({ help: t.string().default(""), version: t.int().default(1) });
    expect(Helped.load({}, withArgs("--help me --version 2"))).toMatchObject({ help: "me", version: 2 });
    expect(() => Helped.load({}, withArgs("-h"))).toThrow(/^ {2}-h +Show this help$/m);
    const Hosted = Settings({ host: t.string().flag({ short: "h" }) });
    expect(Hosted.load({}, withArgs("-h db")).host).toBe("db");
    expect(() => Hosted.load({}, withArgs("--help"))).toThrow(/^ {6}--help +Show this help$/m);
  });
});
