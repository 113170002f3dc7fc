// A program or one of its subcommands. A tree of them is opened only along the way that is taken.
import { DefinitionError } from "../base/definition-error.js";
import { type Dictionary, getOwn, isPlainObject } from "../base/objects.js";
import { formatPath } from "../base/text.js";
import { isSettingsClass, targetOf } from "../settings/base-settings.js";
import { isLoadable, type Loadable } from "../settings/loader.js";
import { type OneOf, oneOfParts } from "../settings/one-of.js";
import { type LoadOptions, overlay } from "../settings/plan/options.js";
import { type Plan, planOf } from "../settings/plan/plan.js";
import { groupOf } from "../settings/plan/shape.js";
import { listedSources, type Target } from "../settings/read/inputs.js";
import type { Source } from "../sources/source.js";
import { FlagTable, flagsOf } from "./flags.js";
import { type CliOptions, optionsOfSource, scriptName } from "./options.js";

/** What a command line is read against. */
export interface Command {
  /** The program's name and the words that lead here: `git remote add`. */
  name: string;
  parent: Command | undefined;
  /** The class or the loader. An object of commands has none, and so no plan, no sources and no flags. */
  settings: Loadable | undefined;
  /** For a `oneOf` loader, whose own plan and flags are those of the tag alone. */
  oneOf: OneOf | undefined;
  /** A command for each class of such a loader, one of which takes its place once the tag is known. */
  classes: readonly Command[];
  plan: Plan | undefined;
  /** The class's sources, without any `cli()`. */
  sources: readonly Source[];
  /** The options that the class is loaded under. */
  loadOptions: LoadOptions;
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
    oneOf: undefined,
    classes: [],
    plan,
    sources: [],
    loadOptions: plan ? groupOf(plan.root.shape).options : {},
    options,
    flags,
    tables: [flags],
    subcommands: undefined,
    version: undefined,
  };
}

function loadingCommand(settings: Loadable, target: Target, shared?: LoadOptions): Command {
  const loadOptions = overlay(target.options, shared);
  const sources = listedSources(loadOptions);
  const options = sources.map((source) => optionsOfSource.get(source)).find(Boolean) ?? {};
  const others = sources.filter((source) => !optionsOfSource.has(source));
  return {
    ...plainCommand(planOf(target.schema, loadOptions), options),
    settings,
    sources: others,
    loadOptions,
  };
}

function loaderCommand(loader: Loadable, oneOf: OneOf): Command {
  const withCommands = oneOf.classes.find((each) => Object.hasOwn(each, "commands"));
  if (withCommands) {
    throw new DefinitionError(
      "invalid_option",
      `${withCommands.name} cannot have commands, since Settings.oneOf picks it. Give them to a class above the loader.`,
    );
  }
  const command = loadingCommand(loader, oneOf.tagTarget, oneOf.shared);
  const classes = oneOf.classes.map((each) => loadingCommand(each, targetOf(each), oneOf.shared));
  // Which other flags there are is not known until the tag is.
  return { ...command, oneOf, classes, options: { args: command.options.args, ignoreUnknown: true } };
}

function checkSubcommands(listed: unknown, { flags }: Command, owner: string): Dictionary {
  if (!isPlainObject(listed) || isLoadable(listed) || Object.keys(listed).length === 0) {
    throw new DefinitionError(
      "not_a_schema",
      `${owner} must be a Settings class, a Settings.oneOf loader, or an object with one or more commands.`,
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
  const oneOf = oneOfParts(definition);
  if (oneOf && isLoadable(definition)) return loaderCommand(definition, oneOf);
  const isClass = isSettingsClass(definition);
  const command = isClass ? loadingCommand(definition, targetOf(definition)) : plainCommand(undefined, {});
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

/** A command as it stands in a program: under a name and a parent. */
export function situated(
  command: Command,
  { name, parent, version }: Pick<Command, "name" | "parent" | "version">,
): Command {
  return { ...command, name, parent, version, tables: [command.flags, ...(parent?.tables ?? [])] };
}

/** The outermost command, from a class, a loader or an object of commands. */
export function rootCommand(definition: unknown, name?: string, version?: string): Command {
  const command = open(definition, undefined, "The program");
  return situated(command, { name: name ?? command.name, parent: undefined, version });
}

/** One of a command's subcommands. */
export function subcommandOf(parent: Command, word: string): Command {
  const name = `${parent.name} ${word}`;
  const command = open(getOwn(parent.subcommands, word), parent, `The command "${name}"`);
  return situated(command, { name, parent, version: parent.version });
}

/** Whether a field of a command, of a parent or of any class of a loader has a flag. */
export function isTaken({ tables, classes }: Command, flag: string): boolean {
  return [...tables, ...classes.map(({ flags }) => flags)].some(({ meanings }) => meanings.has(flag));
}

/** Whether a command's class has a `run` method. */
export function canRun({ settings }: Command): boolean {
  return isSettingsClass(settings) && typeof Reflect.get(settings.prototype, "run") === "function";
}
