// A command that takes a module: import the module, pick its settings, and do what was asked.
import type { Issue } from "../base/issue.js";
import { isObject } from "../base/objects.js";
import { errorCode } from "../base/paths.js";
import type { Environment } from "../base/platform.js";
import { escapeControls } from "../base/text.js";
import { findSubject } from "../describe/subject.js";
import { maskUrls } from "../secrets/mask.js";
import { EarlyExit } from "../settings/read/read.js";
import type { SettingsError } from "../settings/report/errors.js";
import type { AnySettings } from "../settings/settings-class.js";
import type { AppLoader } from "./app-loader.js";
import { check, renderWarnings, reportFailure } from "./check.js";
import { explainSettings } from "./explain.js";
import { pickExport, type SettingsExport } from "./exports.js";
import { generate } from "./generate.js";
import { importModule, installedLoader, mayNeedLoader } from "./import-module.js";
import { OWN_FILE } from "./installation.js";
import { paint, type Reply } from "./output.js";
import { startProgram } from "./run/program.js";
import { run } from "./run/run.js";
import { scan } from "./scan/scan.js";
import { CommandError, type Invocation, type Loader } from "./usage.js";

/** Told by its name, since it may be from a copy of the library that is bundled into the app. */
function isSettingsError(error: unknown): error is SettingsError {
  return isObject(error) && error.name === "SettingsError" && Array.isArray(error.issues);
}

function describeError(error: unknown): string {
  const text = error instanceof Error ? `${error.name}: ${error.message}` : String(error);
  return maskUrls(text).split("\n").map(escapeControls).join("\n");
}

/** The reply of a command that has thrown. `warnings` are those of the load that failed, if one did. */
export function replyToError(error: unknown, warnings: readonly Issue[] = []): Reply {
  if (isSettingsError(error)) return reportFailure(error, warnings);
  if (error instanceof EarlyExit) return { status: 0, stdout: `${error.message}\n` };
  const { message, status } = error instanceof CommandError ? error : new CommandError(describeError(error));
  return {
    status,
    stderr: `${paint(`basesettings: ${message}`, "red", "stderr")}\n`,
    json: { ok: false, error: message },
  };
}

/** What a command works with. */
export interface Job {
  invocation: Invocation;
  /** The absolute path of the module. */
  module: string;
  appLoader: AppLoader;
  /** The command's own arguments, folder and environment, before the app could change them. */
  start: { args: readonly string[]; cwd: string; env: Environment };
}

/** Starts the command afresh with a loader, since Node remembers which modules it has failed to import. */
function restartWith(loader: Loader, { args, cwd, env }: Job["start"]): Promise<Reply> {
  const words = [process.execPath, ...process.execArgv, OWN_FILE, `--loader=${loader}`, ...args];
  return startProgram(words, { cwd, env });
}

function recover(error: unknown, { invocation, module, start }: Job): Promise<Reply> {
  if (isSettingsError(error) || error instanceof CommandError || error instanceof EarlyExit) throw error;
  const problem = `Cannot import ${escapeControls(invocation.file)}`;
  if (invocation.loader || !mayNeedLoader(module, error))
    throw new CommandError(`${problem}: ${describeError(error)}`);
  const loader = installedLoader(module);
  if (loader) return restartWith(loader, start);
  const reason =
    errorCode(error) === "ERR_UNKNOWN_FILE_EXTENSION"
      ? "it cannot read that kind of file"
      : describeError(error);
  throw new CommandError(
    `${problem} with Node ${process.versions.node} alone: ${reason}\nFor TypeScript, install tsx or jiti (npm install --save-dev tsx), or name the compiled JavaScript.`,
  );
}

/** Whether it is from this copy of the library, which alone can look inside it. */
function isOwnSettings(value: unknown): value is AnySettings {
  return findSubject(value) !== undefined;
}

async function dispatch({ name, loadable }: SettingsExport, job: Job): Promise<Reply> {
  const { invocation } = job;
  const { command, file, paths } = invocation;
  if (command !== "check") {
    if (!isOwnSettings(loadable)) {
      throw new CommandError(
        `${escapeControls(file)} has a copy of basesettings of its own, as a bundle does, which only check can work with. Name the source file.`,
      );
    }
    if (command === "example" || command === "docs" || command === "schema")
      return generate(loadable, invocation, job.module);
  }
  const outcome = await job.appLoader.load(loadable);
  const { result, warnings, provenance } = outcome;
  if (!result.ok) return reportFailure(result.error, warnings);
  if (command === "check") return check(name, outcome, invocation.strict);
  if (command === "run") return run(result.value, outcome, invocation, job.start.env);
  if (command === "scan") return scan(result.value, outcome, invocation);
  return {
    ...explainSettings(result.value, provenance.inputs.plan, paths[0]),
    stderr: renderWarnings(warnings),
  };
}

/** Does what was asked. What it throws is for `replyToError`. */
export function perform(job: Job): Promise<Reply> {
  const { invocation, module, appLoader } = job;
  appLoader.intercept();
  return importModule(module, invocation.loader ?? "node").then(
    (exports) => dispatch(pickExport(exports, invocation), job),
    (error) => recover(error, job),
  );
}
