import { checkOptions, type OptionRules } from "../base/check-options.js";
import { DefinitionError } from "../base/definition-error.js";
import { builtin, currentProcess } from "../base/platform.js";
import { currentScope } from "../settings/read/scope.js";
import type { Source } from "../sources/source.js";

/** Options of `cli`. */
export interface CliOptions {
  /** The arguments to read. `process.argv.slice(2)` by default. */
  args?: readonly string[] | undefined;
  /** The program's name in help. That of the running script by default. */
  programName?: string | undefined;
  /** Leaves unknown flags and surplus arguments for another parser. Otherwise they are errors. */
  ignoreUnknown?: boolean | undefined;
  /** Sets of flags that cannot be given together, as in `[["json", "table"]]`. */
  exclusive?: readonly (readonly string[])[] | undefined;
}

/** The name of the source in origins. */
export const SOURCE_NAME: string = "cli";

/** The options behind each source that `cli` has made, so that help and `runCli` can heed a class's own. */
export const optionsOfSource: WeakMap<Source, CliOptions> = new WeakMap();

const isStrings = (value: unknown): boolean =>
  Array.isArray(value) && value.every((item) => typeof item === "string");

/** Throws unless the options are `args`, `programName` and those in `rules`, and hold what they may. */
export function checkCliOptions(owner: string, options: CliOptions, rules: OptionRules): void {
  checkOptions(owner, options, { args: "any", programName: "string", ...rules });
  const { args = [], exclusive = [] } = options;
  if (!isStrings(args))
    throw new DefinitionError("invalid_option", `${owner}: "args" must be a list of strings`);
  if (!Array.isArray(exclusive) || !exclusive.every(isStrings)) {
    throw new DefinitionError(
      "invalid_option",
      `${owner}: "exclusive" must be a list of lists of names, as in [["json", "table"]]`,
    );
  }
}

/** The arguments of the running process. */
export function processArguments(): readonly string[] {
  // A test runner's own arguments must not reach an isolated test.
  return currentScope()?.isIsolated ? [] : (currentProcess()?.argv?.slice(2) ?? []);
}

// Global, since the command and the app's `cli()` each have a copy of this module.
const STAND_IN: unique symbol = Symbol.for("basesettings.script");

/** For the `basesettings` command: makes help name the app's module, and not the command's own script. */
export function standInFor(script: string): void {
  Reflect.set(globalThis, STAND_IN, script);
}

/** The name of the running script, without its extension. */
export function scriptName(): string {
  const script: string | undefined = Reflect.get(globalThis, STAND_IN) ?? currentProcess()?.argv?.[1];
  const name = script && builtin("path").basename(script);
  return name?.replace(/\.[cm]?[jt]s$/, "") || "program";
}
