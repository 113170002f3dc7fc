// A small git-like program. Try: npx tsx examples/cli/main.ts remote add --help
import { env, Settings, t } from "basesettings";
import { cli, runCli } from "basesettings/cli";
import { readRemotes, writeRemotes } from "./store.js";

function fail(message: string): void {
  console.error(`minigit: ${message}`);
  process.exitCode = 1;
}

class Status extends Settings({}, { description: "Show how many remotes there are" }) {
  run(git: Git): void {
    console.log(`Remotes: ${readRemotes(git.directory).size}`);
  }
}

class Add extends Settings(
  {
    name: t
      .string({ pattern: /^[\w.-]+$/ })
      .flag({ positional: true })
      .describe("What to call it"),
    url: t.url().flag({ positional: true }).describe("Where it is"),
    force: t.boolean().default(false).flag({ short: "f" }).describe("Replace a remote of that name"),
  },
  { envPrefix: "MINIGIT_REMOTE_", description: "Add a remote" },
) {
  run(git: Git): void {
    const remotes = readRemotes(git.directory);
    if (remotes.has(this.name) && !this.force) {
      fail(`the remote ${this.name} already exists`);
      return;
    }
    writeRemotes(git.directory, remotes.set(this.name, this.url));
    git.log(`Added ${this.name}`);
  }
}

class Remove extends Settings(
  { names: t.array(t.string()).flag({ positional: true }).describe("The remotes to remove") },
  { envPrefix: "MINIGIT_REMOTE_", description: "Remove remotes" },
) {
  run(git: Git): void {
    const remotes = readRemotes(git.directory);
    for (const name of this.names) {
      if (remotes.delete(name)) git.log(`Removed ${name}`);
      else fail(`there is no remote ${JSON.stringify(name)}`);
    }
    writeRemotes(git.directory, remotes);
  }
}

class List extends Settings(
  {
    json: t.boolean().default(false).describe("Print the names as JSON"),
    count: t.boolean().default(false).describe("Print only how many there are"),
  },
  {
    envPrefix: "MINIGIT_REMOTE_",
    description: "List the remotes",
    sources: [cli({ exclusive: [["json", "count"]] }), env()],
  },
) {
  run(git: Git): void {
    const names = [...readRemotes(git.directory).keys()];
    if (this.json) console.log(JSON.stringify(names));
    else if (this.count) console.log(names.length);
    else for (const name of names) console.log(name);
  }
}

class Git extends Settings(
  {
    directory: t.path({ kind: "directory" }).default(".").flag({ short: "C" }).describe("Where to work"),
    verbose: t.boolean().default(false).flag({ short: "v" }).describe("Say what is done"),
  },
  { envPrefix: "MINIGIT_", description: "Keeps a list of remotes." },
) {
  static commands = { status: Status, remote: { add: Add, remove: Remove, list: List } };

  log(message: string): void {
    if (this.verbose) console.log(message);
  }
}

await runCli(Git, { programName: "minigit", version: "1.0.0" });
