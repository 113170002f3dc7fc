// The command line of `basesettings`.
import { parseArgs } from "node:util";
import { nearest } from "../base/nearest.js";
import { trust } from "../base/objects.js";
import { alternatives, quote } from "../base/text.js";
import type { Mode } from "../describe/keywords.js";

/** Why the command could not do what it was asked. It ends with status 2. */
export class CommandError extends Error {}

/** What `--help` prints. */
export const HELP: string = `Usage: basesettings COMMAND MODULE [options] [-- flags for the app]

Commands:
  check MODULE           Load the settings as the app would, and report every problem
  explain MODULE [PATH]  Show each value, where it came from and what it overrode
  example MODULE         Print a .env.example
  docs MODULE            Print a reference in Markdown
  schema MODULE          Print a JSON Schema

MODULE is a JavaScript or TypeScript file. Write path#Export if it exports
more than one settings class.

Options:
  --strict        check: fail on warnings too
  --out FILE      example, docs, schema: write to FILE
  --check         With --out: write nothing, and fail if FILE is out of date
  --mode MODE     schema: input (the default), output or file
  --profile NAME  Load with this profile
  --cwd FOLDER    Run as if started in FOLDER
  --loader NAME   Import MODULE with node, tsx or jiti, not the first that works
  --json          Print the result as JSON
  -h, --help      Print this help
  -v, --version   Print the version

Exit status: 0 if all is well, 1 if the settings are not valid or FILE is out
of date, 2 for wrong usage or a module that cannot be imported.`;

const COMMANDS = ["check", "explain", "example", "docs", "schema"] as const;
type Command = (typeof COMMANDS)[number];
const GENERATORS: readonly Command[] = ["example", "docs", "schema"];

/** What a module can be imported with. */
export type Loader = "node" | "tsx" | "jiti";

/** The options as given. */
export interface Flags {
  strict?: true;
  out?: string;
  check?: true;
  mode?: Mode;
  profile?: string;
  cwd?: string;
  loader?: Loader;
  json?: true;
}

/** One run of the command. */
export interface Invocation extends Flags {
  command: Command;
  /** The module's path, as given. */
  file: string;
  exportName: string | undefined;
  /** The setting to explain. */
  path: string | undefined;
  /** What follows `--`, for a `cli()` source to read. */
  appArgs: string[];
}

interface Rule {
  type: "boolean" | "string";
  short?: string;
  commands?: readonly Command[];
  choices?: readonly string[];
}

const RULES: Readonly<Record<string, Rule>> = {
  strict: { type: "boolean", commands: ["check"] },
  out: { type: "string", commands: GENERATORS },
  check: { type: "boolean", commands: GENERATORS },
  mode: { type: "string", commands: ["schema"], choices: ["input", "output", "file"] },
  profile: { type: "string" },
  cwd: { type: "string" },
  loader: { type: "string", choices: ["node", "tsx", "jiti"] },
  json: { type: "boolean" },
  help: { type: "boolean", short: "h" },
  version: { type: "boolean", short: "v" },
};

function misuse(message: string): CommandError {
  return new CommandError(`${message}\nRun basesettings --help for the usage.`);
}

/** ` Did you mean …?`, if one of the names is close to what was written. */
export function suggestion(written: string, names: Iterable<string>): string {
  const near = nearest(written, names);
  return near === undefined ? "" : ` Did you mean ${near}?`;
}

function checkFlag(name: string, written: string, value: string | undefined, command: Command): void {
  const rule = Object.hasOwn(RULES, name) ? RULES[name] : undefined;
  const known = Object.keys(RULES).map((each) => `--${each}`);
  if (!rule) throw misuse(`There is no option ${quote(written)}.${suggestion(written, known)}`);
  if (rule.commands && !rule.commands.includes(command))
    throw misuse(`${written} is for ${alternatives(rule.commands)}, not for ${command}.`);
  if (rule.type === "boolean" && value !== undefined) throw misuse(`${written} takes no value.`);
  if (rule.type === "string" && (!value || value.startsWith("--"))) throw misuse(`${written} needs a value.`);
  if (rule.choices && !rule.choices.includes(value ?? ""))
    throw misuse(`${written} must be ${alternatives(rule.choices)}.`);
}

function commandOf(word: string | undefined): Command {
  const command = COMMANDS.find((name) => name === word);
  if (command) return command;
  if (word === undefined) throw misuse(`Give a command: ${alternatives(COMMANDS)}.`);
  throw misuse(`There is no command ${quote(word)}.${suggestion(word, COMMANDS)}`);
}

/** Reads the arguments. Throws a `CommandError` if they are wrong. */
export function readArguments(all: readonly string[]): Invocation | "help" | "version" {
  const end = all.includes("--") ? all.indexOf("--") : all.length;
  const { values, positionals, tokens } = parseArgs({
    args: all.slice(0, end),
    options: RULES,
    strict: false,
    tokens: true,
  });
  const [word, module, path, ...surplus] = positionals;
  if (values.help || word === "help") return "help";
  if (values.version) return "version";
  const command = commandOf(word);
  for (const token of tokens)
    if (token.kind === "option") checkFlag(token.name, token.rawName, token.value, command);
  if (!module) throw misuse(`${command} needs a module, as in: basesettings ${command} src/settings.ts`);
  if (surplus.length > 0 || (path !== undefined && command !== "explain"))
    throw misuse(
      `${command} takes ${command === "explain" ? "a module and one path" : "one module"}, but was given more.`,
    );
  if (values.check && !values.out) throw misuse("--check needs --out FILE, the file to compare with.");
  // A "#" in the name of a folder or a file is followed by a slash or an extension.
  const [, file = module, exportName] = /^(.+)#([^#./\\]+)$/s.exec(module) ?? [];
  return { ...trust<Flags>(values), command, file, exportName, path, appArgs: all.slice(end + 1) };
}
