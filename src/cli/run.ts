import { DefinitionError } from "../base/definition-error.js";
import type { Issue } from "../base/issue.js";
import { trust } from "../base/objects.js";
import { exitWith } from "../base/runtime.js";
import { escapeControls } from "../base/text.js";
import type { Outcome } from "../settings/load.js";
import { exitReport, resultOf } from "../settings/loader.js";
import { SettingsError } from "../settings/report/errors.js";
import { conflictsIn, givenTo } from "./assignments.js";
import { type Command, canRun, isTaken, lineageOf, rootCommand } from "./command.js";
import { renderHelp } from "./help.js";
import { loadCommand, type PickedClass, pickClass } from "./load-command.js";
import { missingCommand } from "./mistakes.js";
import { type CliOptions, checkCliOptions, processArguments, SOURCE_NAME } from "./options.js";
import { BUILT_IN, type Parsed, parse } from "./parse.js";
import type { Program, Runnable } from "./program.js";

/** Options of `runCli`. */
export interface RunCliOptions extends Pick<CliOptions, "args" | "programName"> {
  /** What `--version` prints. Without it there is no such flag. */
  version?: string | undefined;
}

const USAGE_STATUS = 2;

/** Whether other arguments could put an issue right: it is about one, or about no value in particular. */
const isUsage = ({ origin }: Issue): boolean => origin === undefined || origin.source === SOURCE_NAME;

/** Prints the errors, and the warnings that the process would not live to show. */
function exitWithReport(
  command: Command,
  errors: readonly SettingsError[],
  warnings: readonly Issue[] = [],
): never {
  const report = errors.map((error, at) => exitReport(error, at === 0 ? warnings : [])).join("\n\n");
  if (!errors.some(({ issues }) => issues.some(isUsage))) exitWith(report, 1, errors[0]);
  const help = BUILT_IN.help.findLast((flag) => !isTaken(command, flag));
  const advice = help ? `\n\nRun "${escapeControls(command.name)} ${help}" for usage.` : "";
  exitWith(report + advice, USAGE_STATUS, errors[0]);
}

/** Ends the process unless the arguments name something to run. */
function settleUsage({ command, given, mistakes, request }: Parsed): void {
  if (request) exitWith(request === "help" ? renderHelp(command) : String(command.version), 0);
  const issues = [
    ...mistakes,
    ...lineageOf(command).flatMap((each) => conflictsIn(each, givenTo(each, given))),
  ];
  if (issues.length === 0 && !command.oneOf && !canRun(command)) {
    if (!command.subcommands)
      throw new DefinitionError("invalid_option", `The class of "${command.name}" needs a run() method.`);
    issues.push(missingCommand(Object.keys(command.subcommands)));
  }
  if (issues.length > 0) exitWithReport(command, [new SettingsError(issues, escapeControls(command.name))]);
}

/** The settings of a command and of its parents, innermost first. Ends the process if any cannot be loaded. */
async function loadAll({ command, given }: Parsed, picked?: PickedClass): Promise<object[]> {
  const outcomes: Outcome[] = [];
  for (const each of lineageOf(command).reverse()) {
    const outcome = await loadCommand(each, given, each === command ? picked : undefined);
    if (outcome) outcomes.push(outcome);
  }
  const results = outcomes.map(resultOf);
  const errors = results.flatMap(({ error }) => error ?? []);
  const unhandled = outcomes.filter(({ provenance }) => !provenance.inputs.options.onWarning);
  if (errors.length > 0)
    exitWithReport(
      command,
      errors,
      unhandled.flatMap(({ warnings }) => warnings),
    );
  return results.flatMap(({ value }) => value ?? []).reverse();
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
  const args = options.args ?? root.options.args ?? processArguments();
  let parsed = parse(args, root);
  // This much is settled before any source is read.
  settleUsage(parsed);
  const picked = await pickClass(parsed);
  if (picked?.command) {
    parsed = parse(args, root, picked.command);
    settleUsage(parsed);
  }
  const [settings, ...parents] = await loadAll(parsed, picked);
  return trust<{ run(...parents: object[]): unknown }>(settings).run(...parents);
}
