// The command line of `basesettings`.
import { parseArgs } from "node:util";
import { nearest } from "../base/nearest.js";
import { errorCode } from "../base/paths.js";
import { alternatives, escapeControls, quote } from "../base/text.js";
import type { Mode } from "../describe/keywords.js";

/** Why the command could not do what it was asked. */
export class CommandError extends Error {
  /** The exit status. */
  readonly status: number;

  constructor(message: string, status: number = 2) {
    super(message);
    this.status = status;
  }
}

/** Does something to a file, and throws a `CommandError` if the system refuses. */
export function attempt<T>(verb: string, file: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw new CommandError(`Cannot ${verb} ${escapeControls(file)}: ${errorCode(error) ?? error}`);
  }
}

/** What `--help` prints. */
export const HELP: string = `Usage: basesettings COMMAND MODULE [options] [-- flags for the app]

Commands:
  init [FILE...]            Write settings.ts from .env, .env.example or a config file
  check MODULE              Load the settings as the app would, and report every problem
  explain MODULE [PATH]     Show each value, where it came from and what it overrode
  run MODULE -- PROGRAM...  Start a program with the settings as its variables
  scan MODULE [PATH...]     Look for the secrets in files, by default those that git tracks
  example MODULE            Print a .env.example
  docs MODULE               Print a reference in Markdown
  schema MODULE             Print a JSON Schema

MODULE is a JavaScript or TypeScript file. Write path#Export if it exports
more than one settings class.

Options:
  --strict        check: fail on warnings too
  --redact        run: mask the secrets in what the program prints
  --staged        scan: look in what is staged for the next commit
  --out FILE      init, example, docs, schema: write to FILE
  --check         With --out: write nothing, and fail if FILE is out of date
  --mode MODE     schema: input (the default), output or file
  --profile NAME  Load with this profile
  --cwd FOLDER    Run as if started in FOLDER
  --loader NAME   Import MODULE with node, tsx or jiti, not the first that works
  --json          Print the result as JSON
  -h, --help      Print this help
  -v, --version   Print the version

Exit status: 0 if all is well, 1 if the settings are not valid, FILE is out of
date or a secret was found, 2 for wrong usage or a module that cannot be
imported. run ends as its program does.`;

const MODULE_COMMANDS = ["check", "explain", "run", "scan", "example", "docs", "schema"] as const;
const COMMANDS = ["init", ...MODULE_COMMANDS] as const;
type Command = (typeof COMMANDS)[number];
const GENERATORS: readonly Command[] = ["example", "docs", "schema"];

/** What a module can be imported with. */
export type Loader = "node" | "tsx" | "jiti";
const LOADERS: readonly Loader[] = ["node", "tsx", "jiti"];
const MODES: readonly Mode[] = ["input", "output", "file"];

/** The options as given. */
interface Flags {
  strict: boolean;
  redact: boolean;
  staged: boolean;
  check: boolean;
  out: string | undefined;
  mode: Mode | undefined;
  profile: string | undefined;
  cwd: string | undefined;
  loader: Loader | undefined;
}

/** What `init` was asked. */
export interface InitInvocation extends Flags {
  command: "init";
  files: string[];
}

/** What a command that takes a module was asked. */
export interface Invocation extends Flags {
  command: Exclude<Command, "init">;
  /** The module's path, as given. */
  file: string;
  exportName: string | undefined;
  /** What follows the module: the setting to explain, or the files and folders to scan. */
  paths: string[];
  /** What follows `--`: the program for `run` to start, or else flags for a `cli()` source. */
  trailing: string[];
}

interface Rule {
  type: "boolean" | "string";
  short?: string;
  commands?: readonly Command[];
  choices?: readonly string[];
}

const RULES: Readonly<Record<string, Rule>> = {
  strict: { type: "boolean", commands: ["check"] },
  redact: { type: "boolean", commands: ["run"] },
  staged: { type: "boolean", commands: ["scan"] },
  out: { type: "string", commands: ["init", ...GENERATORS] },
  check: { type: "boolean", commands: GENERATORS },
  mode: { type: "string", commands: ["schema"], choices: MODES },
  profile: { type: "string", commands: MODULE_COMMANDS },
  cwd: { type: "string" },
  loader: { type: "string", commands: MODULE_COMMANDS, choices: LOADERS },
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

/** The options, once `checkFlag` has passed each. */
function flagsOf(values: Readonly<Record<string, unknown>>): Flags {
  const text = (value: unknown): string | undefined => (typeof value === "string" ? value : undefined);
  return {
    strict: values.strict === true,
    redact: values.redact === true,
    staged: values.staged === true,
    check: values.check === true,
    out: text(values.out),
    mode: MODES.find((mode) => mode === values.mode),
    profile: text(values.profile),
    cwd: text(values.cwd),
    loader: LOADERS.find((loader) => loader === values.loader),
  };
}

function checkPaths(command: Command, paths: readonly string[]): void {
  if (command === "scan" || paths.length <= (command === "explain" ? 1 : 0)) return;
  const taken = command === "explain" ? "a module and one path" : "one module";
  throw misuse(`${command} takes ${taken}, but was given more.`);
}

/** Reads the arguments. Throws a `CommandError` if they are wrong. */
export function readArguments(all: readonly string[]): Invocation | InitInvocation | "help" | "version" {
  const end = all.includes("--") ? all.indexOf("--") : all.length;
  const trailing = all.slice(end + 1);
  const { values, positionals, tokens } = parseArgs({
    args: all.slice(0, end),
    options: RULES,
    strict: false,
    tokens: true,
  });
  const [word, ...operands] = positionals;
  // Ahead of the options, which without the `--` may be the program's own.
  if (word === "run" && !trailing[0] && (operands.length > 1 || !values.help))
    throw misuse("run needs a program after --, as in: basesettings run src/settings.ts -- node migrate.js");
  if (values.help || word === "help") return "help";
  if (values.version) return "version";
  const command = commandOf(word);
  for (const token of tokens)
    if (token.kind === "option") checkFlag(token.name, token.rawName, token.value, command);
  const flags = flagsOf(values);
  if (command === "init") return { ...flags, command, files: [...operands, ...trailing] };
  const [module, ...paths] = operands;
  if (!module) throw misuse(`${command} needs a module, as in: basesettings ${command} src/settings.ts`);
  checkPaths(command, paths);
  if (flags.check && !flags.out) throw misuse("--check needs --out FILE, the file to compare with.");
  // A "#" in the name of a folder or a file is followed by a slash or an extension.
  const [, file = module, exportName] = /^(.+)#([^#./\\]+)$/s.exec(module) ?? [];
  return { ...flags, command, file, exportName, paths, trailing };
}
