import { rmSync } from "node:fs";
import { env, type Issue, Settings, t } from "basesettings";
import { cli, runCli } from "basesettings/cli";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { makeFolder, writeFiles } from "../support/files.js";
import { linkProject, runNode } from "../support/project.js";

const run = (program: unknown, line: string) => runCli(program as never, { args: line.split(" ") });

describe("runCli", () => {
  test("puts flags on top of the class's sources, asynchronous ones too, and awaits run()", async () => {
    const remote = { name: "remote", read: async () => ({ tree: { port: 1, host: "db" } }) };
    class Serve extends Settings({ port: t.port(), host: t.string() }, { sources: [remote, cli()] }) {
      async run() {
        await Promise.resolve();
        return `${this.host}:${this.port}`;
      }
    }
    expect(await run(Serve, "--port 2")).toBe("db:2");
  });

  test("keeps the environment as the default source, and get() gives what was loaded", async () => {
    class Serve extends Settings({ port: t.port(), host: t.string() }, { env: { HOST: "db" } }) {
      run() {
        return this;
      }
    }
    const settings = await run(Serve, "--port 2");
    expect(settings).toMatchObject({ host: "db", port: 2 });
    expect(Serve.get()).toBe(settings);
  });

  test("passes on what run() throws", async () => {
    class Failing extends Settings({}) {
      run() {
        throw new RangeError("too far");
      }
    }
    await expect(run(Failing, "--")).rejects.toThrow(RangeError);
  });

  test.each([
    ["invalid_option", "run()", Settings({}), "--"],
    ["not_a_schema", "must be a Settings class", { a: () => {} }, "a"],
    [
      "invalid_option",
      "cannot be positional",
      Object.assign(Settings({ x: t.int().flag({ positional: true }) }), { commands: { a: Settings({}) } }),
      "a",
    ],
  ])("rejects a wrong definition: %s, %s", async (code, text, program, line) => {
    await expect(run(program, line)).rejects.toMatchObject({ code, message: expect.stringContaining(text) });
  });
});

describe("shared options", () => {
  const sources: never[] = [];
  class Add extends Settings({ name: t.string().default("own") }, { sources }) {
    run(...parents: object[]) {
      return [this, ...parents].map((settings) => ({ ...settings }));
    }
  }
  class Remote extends Settings({ retries: t.int().default(0) }, { sources }) {
    static commands = { more: { add: Add } };
    run(git: object) {
      return ["remote", { ...git }];
    }
  }
  class Git extends Settings(
    { verbose: t.boolean().default(false).flag({ short: "v" }), name: t.string().default("root") },
    { sources },
  ) {
    static commands = { remote: Remote };
  }

  test.each(["-v remote --retries 2 more add", "remote more add --retries 2 -v"])(
    "reach run(), nearest first: %s",
    async (line) => {
      expect(await run(Git, line)).toEqual([
        { name: "own" },
        { retries: 2 },
        { verbose: true, name: "root" },
      ]);
    },
  );

  test("give way to the command's own flag of the same name", async () => {
    expect(await run(Git, "--name remote remote more add --name b")).toMatchObject([
      { name: "b" },
      {},
      { name: "remote" },
    ]);
  });

  test("a parent with run() is run when no command follows it", async () => {
    expect(await run(Git, "remote -v")).toEqual(["remote", { verbose: true, name: "root" }]);
  });

  test("a field from a common base is one option, wherever it is given", async () => {
    class Tool extends Settings({ tags: t.array(t.string()).default([]) }, { sources }) {
      static get commands() {
        return { build: Build };
      }
    }
    class Build extends Tool {
      run(tool: Tool) {
        return [this.tags, tool.tags];
      }
    }
    expect(await run(Tool, "--tags a build --tags b")).toEqual([
      ["a", "b"],
      ["a", "b"],
    ]);
  });

  test("one command's variable is no unknown name to another", async () => {
    const warnings: Issue[] = [];
    const options = {
      envPrefix: "APP_",
      sources: [env()],
      env: { APP_DEPTH: "2", APP_QUIET: "1", APP_DEPHT: "3" },
      onWarning: (warning: Issue) => warnings.push(warning),
    };
    class Clone extends Settings({ depth: t.int() }, options) {
      run() {
        return this.depth;
      }
    }
    class Root extends Settings({ quiet: t.boolean() }, options) {
      static commands = { clone: Clone };
    }
    expect(await run(Root, "clone")).toBe(2);
    expect(new Set(warnings.map(({ origin }) => origin?.name))).toEqual(new Set(["APP_DEPHT"]));
  });
});

describe("as a process", () => {
  const project = makeFolder();
  afterAll(() => rmSync(project, { recursive: true, force: true }));
  beforeAll(() => {
    linkProject(project);
    const imports = `import { jsonFile, Settings, t } from "basesettings"; import { cli, runCli } from "basesettings/cli";`;
    writeFiles(project, {
      "broken.json": "{",
      "load.js": `${imports}
        Settings({ port: t.port() }, { sources: [jsonFile("broken.json"), cli()] }).loadOrExit();`,
      "failing.js": `${imports}
        const Local = Settings({ mode: t.literal("local"), size: t.int().default(1).renamedFrom("count") });
        class Serve extends Settings({ port: t.port() }) { run() {} }
        class Strict extends Settings({}, { envPrefix: "APP_", failOnWarning: true }) { run() {} }
        class Tool extends Settings({ level: t.int().default(1).renamedFrom("depth") }, { envPrefix: "APP_" }) {
          static commands = { serve: Serve, strict: Strict, pick: Settings.oneOf("mode", [Local]) };
        }
        await runCli(Tool);`,
      "tool.js": `${imports}
        const noisy = { name: "noisy", read() { console.log("read"); return []; } };
        class Install extends Settings({ version: t.string() }, { sources: [noisy] }) {
          run() { console.log("install", this.version); }
        }
        class Broken extends Settings({}, { sources: [jsonFile("broken.json")] }) { run() {} }
        await runCli({ install: Install, broken: Broken }, { version: "9.9.9" });`,
    });
  });

  test("loadOrExit prints help under the script's name and exits 0, though a file is broken", async () => {
    expect(await runNode(["load.js", "--help"], project)).toEqual({
      stdout: expect.stringMatching(/^Usage: load \[options\].*--port/s),
      stderr: "",
      status: 0,
    });
  });

  test.each([
    ["--help", 0],
    ["-V", 0],
    ["--bogus", 2],
  ])("install %s is answered before any source is read", async (flag, status) => {
    const result = await runNode(["tool.js", "install", flag], project);
    expect(result.status).toBe(status);
    expect(result.stdout).not.toContain("read");
  });

  test("a field called version keeps its flag", async () => {
    expect((await runNode(["tool.js", "--version"], project)).stdout).toBe("9.9.9\n");
    expect((await runNode(["tool.js", "install", "--version", "2"], project)).stdout).toBe(
      "read\ninstall 2\n",
    );
  });

  test("a failure prints the warnings too, once, and those of a parent that loaded", async () => {
    const { stderr, status } = await runNode(["failing.js", "--depth", "2", "serve"], project, {
      APP_LEVL: "1",
    });
    expect(status).toBe(2);
    expect(stderr).toContain("port: ");
    expect(stderr.match(/rename it to --level|did you mean APP_LEVEL/g)).toHaveLength(2);
  });

  test.each([
    [{ APP_LEVEL: "2" }, 0],
    [{ APP_TYPO: "2" }, 1],
  ])("failOnWarning minds only variables that no command has: %o", async (variables, status) => {
    expect(await runNode(["failing.js", "strict"], project, variables)).toMatchObject({ status });
  });

  test.each([
    ["pick", "pass --mode"],
    ["pick --mode cloud", "local"],
    ["pick --mode local --sise 2", "did you mean --size?"],
  ])("%s is a usage error of a oneOf loader", async (line, text) => {
    const result = await runNode(["failing.js", ...line.split(" ")], project);
    expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining(text) });
  });

  test("a broken file is no usage error", async () => {
    const { stdout, stderr, status } = await runNode(["tool.js", "broken"], project);
    expect({ stdout, status }).toEqual({ stdout: "", status: 1 });
    expect(stderr).toContain("broken.json");
    expect(stderr).not.toContain("--help");
  });
});
