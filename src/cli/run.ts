import { DefinitionError } from "../base/definition-error.js";
import type { Issue } from "../base/issue.js";
import { trust } from "../base/objects.js";
import { exitWith } from "../base/runtime.js";
import { escapeControls } from "../base/text.js";
import { showWarning } from "../schema/errors/render.js";
import { OPTIONS } from "../schema/model/model.js";
import type { BaseSettings } from "../settings/base-settings.js";
import { cache, finishAsync, resultOf, START_LOAD } from "../settings/loader.js";
import { matcherOf } from "../settings/plan/names.js";
import type { LoadOptions } from "../settings/plan/options.js";
import { SettingsError } from "../settings/report/errors.js";
import { conflictsIn, givenTo, layerOf } from "./assignments.js";
import { type Command, canRun, lineageOf, rootCommand, subcommandOf } from "./command.js";
import { renderHelp } from "./help.js";
import { missingCommand } from "./mistakes.js";
import { type CliOptions, checkCliOptions, processArguments, SOURCE_NAME } from "./options.js";
import { BUILT_IN, type Given, type Parsed, parse } from "./parse.js";
import type { Program, Runnable } from "./program.js";
import { flagSource } from "./source.js";

/** Options of `runCli`. */
export interface RunCliOptions extends Pick<CliOptions, "args" | "programName"> {
  /** What `--version` prints. Without it there is no such flag. */
  version?: string | undefined;
}

const USAGE_STATUS = 2;

/** Whether other arguments could put an issue right: it is about one, or about no value in particular. */
const isUsage = ({ origin }: Issue): boolean => origin === undefined || origin.source === SOURCE_NAME;

function exitWithReport({ name, tables }: Command, errors: readonly SettingsError[]): never {
  const report = errors.join("\n\n");
  if (!errors.some(({ issues }) => issues.some(isUsage))) exitWith(report, 1);
  const help = BUILT_IN.help.findLast((flag) => !tables.some(({ meanings }) => meanings.has(flag)));
  exitWith(help ? `${report}\n\nRun "${escapeControls(name)} ${help}" for usage.` : report, USAGE_STATUS);
}

/** Ends the process unless the arguments name something to run. No source has been read yet. */
function settleUsage({ command, given, mistakes, request }: Parsed): void {
  if (request) exitWith(request === "help" ? renderHelp(command) : String(command.version), 0);
  const issues = [
    ...mistakes,
    ...lineageOf(command).flatMap((each) => conflictsIn(each, givenTo(each, given))),
  ];
  if (issues.length === 0 && !canRun(command)) {
    if (!command.subcommands)
      throw new DefinitionError("invalid_option", `The class of "${command.name}" needs a run() method.`);
    issues.push(missingCommand(Object.keys(command.subcommands)));
  }
  if (issues.length > 0) exitWithReport(command, [new SettingsError(issues, escapeControls(command.name))]);
}

/** Whether a variable sets a field of a command, or of any command below it. */
function takesVariable(command: Command, name: string): boolean {
  if (command.plan && matcherOf(command.plan).match(name).routes.length > 0) return true;
  return Object.keys(command.subcommands ?? {}).some((word) =>
    takesVariable(subcommandOf(command, word), name),
  );
}

/** Commands often share a prefix, so a variable that is another's is no cause for a warning. */
function warningHandler(command: Command, settings: typeof BaseSettings): (warning: Issue) => void {
  const warn = trust<LoadOptions>(settings[OPTIONS]).onWarning ?? showWarning;
  const root = lineageOf(command).at(-1) ?? command;
  return (warning) => {
    const name = warning.code === "unknown_key" ? warning.origin?.name : undefined;
    const isVariable = warning.origin?.source === "env" || warning.origin?.source === "dotenv";
    if (name === undefined || !isVariable || !takesVariable(root, name)) warn(warning);
  };
}

/** The settings of a command and of its parents, innermost first. Ends the process if any cannot be loaded. */
async function loadAll(innermost: Command, given: readonly Given[]): Promise<object[]> {
  const loaded: object[] = [];
  const errors: SettingsError[] = [];
  for (const command of lineageOf(innermost).reverse()) {
    const { settings } = command;
    if (!settings) continue;
    const sources = [flagSource(() => layerOf(givenTo(command, given))), ...command.sources];
    const onWarning = warningHandler(command, settings);
    const result = resultOf(await finishAsync(settings[START_LOAD](undefined, { sources, onWarning })));
    if (result.ok) {
      loaded.unshift(result.value);
      // Or `get()` would load the class again, without the flags.
      cache().set(settings, result.value);
    } else errors.push(result.error);
  }
  if (errors.length > 0) exitWithReport(innermost, errors);
  return loaded;
}

/**
 * Loads the class that the arguments name, with flags on top of its sources, and awaits its `run`
 * method, whose result it gives. `run` is passed the settings of the classes above it, nearest first.
 * Help and the version exit 0, a usage error exits 2, and any other problem with the settings exits 1.
 *
 * @example
 * await runCli({ serve: Serve, db: { migrate: Migrate } }, { programName: "app", version: "1.0.0" });
 */
export async function runCli<P extends Program>(
  program: P & NoInfer<Runnable<P>>,
  options: RunCliOptions = {},
): Promise<unknown> {
  checkCliOptions("runCli", options, { version: "string" });
  const root = rootCommand(program, options.programName, options.version);
  const parsed = parse(options.args ?? root.options.args ?? processArguments(), root);
  settleUsage(parsed);
  const [settings, ...parents] = await loadAll(parsed.command, parsed.given);
  return trust<{ run(...parents: object[]): unknown }>(settings).run(...parents);
}
