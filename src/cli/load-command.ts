// Loads the settings of one command, with its flags ahead of its other sources.
import type { Issue } from "../base/issue.js";
import { titleOf } from "../schema/core/inspect.js";
import type { Outcome } from "../settings/load.js";
import { cache, finishAsync, type Loadable, START_LOAD } from "../settings/loader.js";
import type { OneOf } from "../settings/one-of.js";
import { matcherOf } from "../settings/plan/names.js";
import type { LoadOptions } from "../settings/plan/options.js";
import { SettingsError } from "../settings/report/errors.js";
import { givenTo, layersOf } from "./assignments.js";
import { type Command, lineageOf, situated, subcommandOf } from "./command.js";
import type { Given, Parsed } from "./parse.js";
import { flagSource } from "./source.js";

/** What came of looking for the tag of a `oneOf` loader. */
export interface PickedClass {
  loader: Loadable;
  oneOf: OneOf;
  found: Outcome;
  /** The class in the loader's place, unless the tag is missing or wrong. */
  command: Command | undefined;
}

/** Whether a variable sets a field of a command, or of any command below it. */
function takesVariable(command: Command, name: string): boolean {
  if (command.plan && matcherOf(command.plan).match(name).routes.length > 0) return true;
  const below = Object.keys(command.subcommands ?? {}).map((word) => subcommandOf(command, word));
  return [...command.classes, ...below].some((each) => takesVariable(each, name));
}

/** Commands often share a prefix, so a variable that is another's is no cause for a warning. */
function isAnothers({ code, origin }: Issue, command: Command): boolean {
  const isVariable = origin?.source === "env" || origin?.source === "dotenv";
  const root = lineageOf(command).at(-1) ?? command;
  return (
    code === "unknown_key" && isVariable && origin.name !== undefined && takesVariable(root, origin.name)
  );
}

/** `failOnWarning` is applied here, once the warnings about other commands' variables are out of the way. */
function withOwnWarnings(outcome: Outcome, command: Command): Outcome {
  const warnings = outcome.warnings.filter((warning) => !isAnothers(warning, command));
  if (!command.loadOptions.failOnWarning || warnings.length === 0) return { ...outcome, warnings };
  const issues = [...(outcome.result.error?.issues ?? []), ...warnings];
  const error = new SettingsError(issues, titleOf(outcome.provenance.inputs.plan.root.shape.schema));
  return { ...outcome, warnings: [], result: { ok: false, error } };
}

function optionsFor(command: Command, given: readonly Given[]): LoadOptions {
  const flags = flagSource((ctx) => layersOf(givenTo(command, given), ctx));
  return { sources: [flags, ...command.sources], failOnWarning: false };
}

/** Finds the class to run, if the arguments lead to a `oneOf` loader. */
export async function pickClass({ command, given }: Parsed): Promise<PickedClass | undefined> {
  const { oneOf, settings: loader } = command;
  if (!oneOf || !loader) return undefined;
  const found = await finishAsync(oneOf.findTag(undefined, optionsFor(command, given)));
  const settings = oneOf.classFor(found);
  const picked = command.classes.find((each) => each.settings === settings);
  return { loader, oneOf, found, command: picked && situated(picked, command) };
}

/** Loads a command's class, if it has one. Nobody has been told of the warnings yet. */
export async function loadCommand(
  command: Command,
  given: readonly Given[],
  picked: PickedClass | undefined,
): Promise<Outcome | undefined> {
  const { settings } = command;
  if (!settings) return undefined;
  const options = optionsFor(command, given);
  const pending =
    picked?.oneOf.loadClass(picked.found, undefined, options) ?? settings[START_LOAD](undefined, options);
  const outcome = withOwnWarnings(await finishAsync(pending), command);
  // Or `get()` would load the class again, without the flags.
  if (outcome.result.ok)
    for (const owner of [settings, picked?.loader ?? settings]) cache().set(owner, outcome.result.value);
  return outcome;
}
