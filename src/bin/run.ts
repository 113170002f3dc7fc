// One run of the command: import the module, pick its settings, and do what was asked.
import { spawn } from "node:child_process";
import { isObject, trust } from "../base/objects.js";
import { errorCode } from "../base/paths.js";
import { escapeControls } from "../base/text.js";
import { findSubject } from "../describe/subject.js";
import { maskUrls } from "../secrets/mask.js";
import { EarlyExit } from "../settings/read/read.js";
import type { SettingsError } from "../settings/report/errors.js";
import { check, renderWarnings, reportFailure } from "./check.js";
import { explainSettings } from "./explain.js";
import { type Found, pickExport } from "./exports.js";
import { generate } from "./generate.js";
import { importModule, installedLoader, mayNeedLoader } from "./import-module.js";
import { OWN_FILE } from "./installation.js";
import type { Loading } from "./loading.js";
import { type Outcome, paint } from "./output.js";
import { CommandError, type Invocation, type Loader } from "./usage.js";

/** Told by its name, since it may be from a copy of the library that is bundled into the app. */
function isSettingsError(error: unknown): error is SettingsError {
  return isObject(error) && error.name === "SettingsError" && Array.isArray(error.issues);
}

function describeError(error: unknown): string {
  const text = error instanceof Error ? `${error.name}: ${error.message}` : String(error);
  return maskUrls(text).split("\n").map(escapeControls).join("\n");
}

/** The outcome of a run that has thrown. */
export function outcomeOfError(error: unknown, loading?: Loading): Outcome {
  if (isSettingsError(error)) return reportFailure(error, loading?.warnings ?? []);
  if (error instanceof EarlyExit) return { status: 0, stdout: `${error.message}\n` };
  const message = error instanceof CommandError ? error.message : describeError(error);
  return {
    status: 2,
    stderr: `${paint(`basesettings: ${message}`, "red", "stderr")}\n`,
    json: { ok: false, error: message },
  };
}

/** Where a run happens. */
export interface Setting {
  invocation: Invocation;
  /** The absolute path of the module. */
  module: string;
  loading: Loading;
  /** The command's own arguments and the folder that it was started in. */
  start: { args: readonly string[]; cwd: string };
}

/** Starts the command afresh with a loader, since Node remembers which modules it has failed to import. */
function runAgain(loader: Loader, { args, cwd }: Setting["start"]): Promise<Outcome> {
  const child = spawn(process.execPath, [...process.execArgv, OWN_FILE, `--loader=${loader}`, ...args], {
    cwd,
    stdio: "inherit",
  });
  for (const signal of ["SIGINT", "SIGTERM"] as const) process.on(signal, () => child.kill(signal));
  return new Promise((done, fail) => {
    child.on("error", fail).on("exit", (status) => done({ status: status ?? 2 }));
  });
}

function recover(error: unknown, { invocation, module, start }: Setting): Promise<Outcome> {
  if (isSettingsError(error) || error instanceof CommandError || error instanceof EarlyExit) throw error;
  const problem = `Cannot import ${escapeControls(invocation.file)}`;
  if (invocation.loader || !mayNeedLoader(module, error))
    throw new CommandError(`${problem}: ${describeError(error)}`);
  const loader = installedLoader(module);
  if (loader) return runAgain(loader, start);
  const reason =
    errorCode(error) === "ERR_UNKNOWN_FILE_EXTENSION"
      ? "it cannot read that kind of file"
      : describeError(error);
  throw new CommandError(
    `${problem} with Node ${process.versions.node} alone: ${reason}\nFor TypeScript, install tsx or jiti (npm install --save-dev tsx), or name the compiled JavaScript.`,
  );
}

async function perform(
  { name, loadable }: Found,
  { invocation, module, loading }: Setting,
): Promise<Outcome> {
  const { command, file, path, strict } = invocation;
  if (command !== "check" && !findSubject(loadable)) {
    throw new CommandError(
      `${escapeControls(file)} has a copy of basesettings of its own, as a bundle does, which only check can work with. Name the source file.`,
    );
  }
  if (command !== "check" && command !== "explain") return generate(trust(loadable), invocation, module);
  const loaded = await loading.load(loadable);
  const { warnings } = loading;
  if (!loaded.result.ok) return reportFailure(loaded.result.error, warnings);
  if (command === "check") return check(name, loaded, warnings, strict === true);
  return {
    ...explainSettings(loaded.result.value, loaded.provenance.inputs.plan, path),
    stderr: renderWarnings(warnings),
  };
}

/** Does what was asked. What it throws is for `outcomeOfError`. */
export function run(setting: Setting): Promise<Outcome> {
  const { invocation, module, loading } = setting;
  loading.intercept();
  return importModule(module, invocation.loader ?? "node").then(
    (exports) => perform(pickExport(exports, invocation), setting),
    (error) => recover(error, setting),
  );
}
