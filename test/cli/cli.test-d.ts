import { Model, Settings, type Source, t } from "basesettings";
import { cli, helpText, runCli, toArgs } from "basesettings/cli";
import { expectTypeOf, test } from "vitest";

class Clone extends Settings({ depth: t.int() }) {
  run(git: Git): boolean {
    return git.verbose;
  }
}

class Add extends Settings({ name: t.string() }) {
  async run(_remote: Remote, _git: Git): Promise<void> {}
}

class Remote extends Settings({ retries: t.int() }) {
  static commands = { add: Add };
}

class Status extends Settings({}) {
  run(): void {}
}

class Git extends Settings({ verbose: t.boolean() }) {
  static commands = { clone: Clone, remote: Remote, more: { status: Status } };
}

test("cli is a source with checked options", () => {
  expectTypeOf(cli({ args: ["a"] as const, exclusive: [["a", "b"]] })).toEqualTypeOf<Source>();
  // @ts-expect-error: a list of lists
  cli({ exclusive: ["a", "b"] });
  // @ts-expect-error: no such option
  cli({ argv: [] });
});

test("runCli takes a class or commands, to any depth", () => {
  expectTypeOf(runCli(Status)).toEqualTypeOf<Promise<unknown>>();
  runCli(Git, { args: [], programName: "git", version: "1" });
  runCli({ a: { b: { c: Status } }, git: Git });
});

test("a command must have run()", () => {
  // @ts-expect-error: no run()
  runCli(Settings({}));
  // @ts-expect-error: no run()
  runCli({ a: { b: Settings({}) } });
  // @ts-expect-error: a model does not load
  runCli(Model({}));
  // @ts-expect-error: no class
  runCli({ a: () => {} });
});

test("run() may ask only for the parents that it has, nearest first", () => {
  // @ts-expect-error: nothing above it is a Git
  runCli({ clone: Clone });
  // @ts-expect-error: Add also needs a Git
  runCli(Remote);
  class Other extends Settings({ quiet: t.boolean() }) {
    static commands = { clone: Clone };
  }
  // @ts-expect-error: Other is no Git
  runCli(Other);
});

test("a oneOf loader stands for a class, if each of its classes can be run there", () => {
  class Fast extends Settings({ mode: t.literal("fast") }) {
    run(): void {}
  }
  class Deep extends Settings({ mode: t.literal("deep") }) {
    run(_git: Git): void {}
  }
  const Idle = Settings({ mode: t.literal("idle") });
  runCli(Settings.oneOf("mode", [Fast]));
  runCli({ scan: Settings.oneOf("mode", [Fast]) });
  class Scanner extends Settings({ verbose: t.boolean() }) {
    static commands = { scan: Settings.oneOf("mode", [Fast, Deep]) };
  }
  runCli(Scanner);
  // @ts-expect-error: Idle has no run()
  runCli(Settings.oneOf("mode", [Fast, Idle]));
  // @ts-expect-error: Deep needs a Git above it
  runCli(Settings.oneOf("mode", [Fast, Deep]));
  expectTypeOf(helpText(Settings.oneOf("mode", [Fast, Idle]))).toEqualTypeOf<string>();
});

test("helpText and toArgs give text", () => {
  expectTypeOf(helpText(Settings({}), { width: 60 })).toEqualTypeOf<string>();
  expectTypeOf(helpText({ git: Git })).toEqualTypeOf<string>();
  expectTypeOf(toArgs(Git.load(), { revealSecrets: true })).toEqualTypeOf<string[]>();
});
