// A program or one of its subcommands. A tree of them is opened only along the way that is taken.
import { DefinitionError } from "../base/definition-error.js";
import { type Dictionary, getOwn, isPlainObject } from "../base/objects.js";
import { formatPath } from "../base/text.js";
import { type BaseSettings, isSettingsClass, targetOf } from "../settings/base-settings.js";
import { isLoadable } from "../settings/loader.js";
import { type Plan, planOf } from "../settings/plan/plan.js";
import { listedSources } from "../settings/read/inputs.js";
import type { Source } from "../sources/source.js";
import { FlagTable, flagsOf } from "./flags.js";
import { type CliOptions, optionsOfSource, scriptName } from "./options.js";

/** What a command line is read against. */
export interface Command {
  /** The program's name and the words that lead here: `git remote add`. */
  name: string;
  parent: Command | undefined;
  /** An object of commands has no class, and so no plan, no sources and no flags. */
  settings: typeof BaseSettings | undefined;
  plan: Plan | undefined;
  /** The class's sources, without any `cli()`. */
  sources: readonly Source[];
  /** Those of the class's `cli()`. */
  options: CliOptions;
  flags: FlagTable;
  /** Its own flags, then those of each parent. */
  tables: readonly FlagTable[];
  subcommands: Readonly<Dictionary> | undefined;
  version: string | undefined;
}

/** A command and its parents, innermost first. */
export function lineageOf(command: Command | undefined): Command[] {
  return command ? [command, ...lineageOf(command.parent)] : [];
}

/** A program that is only its flags, as `cli` sees one. */
export function plainCommand(plan: Plan | undefined, options: CliOptions): Command {
  const flags = plan ? flagsOf(plan) : new FlagTable(undefined);
  return {
    name: options.programName ?? scriptName(),
    parent: undefined,
    settings: undefined,
    plan,
    sources: [],
    options,
    flags,
    tables: [flags],
    subcommands: undefined,
    version: undefined,
  };
}

function classCommand(settings: typeof BaseSettings): Command {
  const target = targetOf(settings);
  const plan = planOf(target.schema, target.options);
  const sources = listedSources(target.options);
  const options = sources.map((source) => optionsOfSource.get(source)).find(Boolean) ?? {};
  const others = sources.filter((source) => !optionsOfSource.has(source));
  return { ...plainCommand(plan, options), settings, sources: others };
}

function checkSubcommands(listed: unknown, { flags }: Command, owner: string): Dictionary {
  if (!isPlainObject(listed) || isLoadable(listed) || Object.keys(listed).length === 0) {
    throw new DefinitionError(
      "not_a_schema",
      `${owner} must be a Settings class, or an object with one or more commands.`,
    );
  }
  const [positional] = flags.positionals;
  if (!positional) return listed;
  throw new DefinitionError(
    "invalid_option",
    `"${formatPath(positional.path)}" cannot be positional, since its class has commands.`,
  );
}

function open(definition: unknown, parent: Command | undefined, owner: string): Command {
  const isClass = isSettingsClass(definition);
  const command = isClass ? classCommand(definition) : plainCommand(undefined, {});
  const listed: unknown = isClass ? Reflect.get(definition, "commands") : definition;
  // A subcommand that extends its parent's class inherits `commands`, but is not its own parent.
  const isInherited = (): boolean =>
    lineageOf(parent).some(
      ({ settings }) => settings && Object.prototype.isPrototypeOf.call(settings, Object(definition)),
    ) && !Object.hasOwn(Object(definition), "commands");
  if (isClass && (listed === undefined || isInherited())) return command;
  return {
    ...command,
    subcommands: checkSubcommands(listed, command, isClass ? `"commands" of ${definition.name}` : owner),
  };
}

/** The outermost command, from a class or an object of commands. */
export function rootCommand(definition: unknown, name?: string, version?: string): Command {
  const command = open(definition, undefined, "The program");
  return { ...command, name: name ?? command.name, version };
}

/** One of a command's subcommands. */
export function subcommandOf(parent: Command, word: string): Command {
  const name = `${parent.name} ${word}`;
  const command = open(getOwn(parent.subcommands, word), parent, `The command "${name}"`);
  return { ...command, name, parent, tables: [command.flags, ...parent.tables], version: parent.version };
}

/** Whether a command's class has a `run` method. */
export function canRun({ settings }: Command): boolean {
  return settings !== undefined && typeof Reflect.get(settings.prototype, "run") === "function";
}
