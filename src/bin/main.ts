#!/usr/bin/env node
import { pathToFileURL } from "node:url";
// The `basesettings` command.
import { standInFor } from "../cli/options.js";
import { commandOfApp, locate, ownVersion } from "./installation.js";
import { Loading } from "./loading.js";
import { finish, guardOutput, type Outcome, toJsonText } from "./output.js";
import { outcomeOfError, run } from "./run.js";
import { HELP, readArguments } from "./usage.js";

const start = { args: process.argv.slice(2), cwd: process.cwd() };

/** Ends with an outcome. Under `--json`, stderr is left with only what says why the command could not run. */
function end(outcome: Outcome): Promise<void> {
  const flag = start.args.indexOf("--json");
  const wantsJson = flag >= 0 && !start.args.slice(0, flag).includes("--");
  const { status, stderr, json } = outcome;
  if (!wantsJson || json === undefined) return finish(outcome);
  return finish({ status, stdout: toJsonText(json), stderr: status === 2 ? stderr : "" });
}

async function main(): Promise<void> {
  const invocation = readArguments(start.args);
  if (invocation === "help") return end({ status: 0, stdout: `${HELP}\n` });
  if (invocation === "version") return end({ status: 0, stdout: `${ownVersion()}\n` });
  const { folder, module } = locate(invocation);
  // Under npx or a global install the app has another copy of the library, which alone knows its classes.
  const other = commandOfApp(module);
  if (other) return import(pathToFileURL(other).href).then(() => {});
  process.chdir(folder);
  // A `cli()` source must not take the command's arguments for the app's.
  process.argv.splice(2, Infinity, ...invocation.appArgs);
  // The script in `argv` stays, since a module that found itself there might start the app.
  standInFor(module);
  guardOutput(invocation.file);
  const loading = new Loading(invocation.profile);
  const fail = (error: unknown): Promise<void> => end(outcomeOfError(error, loading));
  process.on("uncaughtException", fail);
  return run({ invocation, module, loading, start }).then(end, fail);
}

main().catch((error) => end(outcomeOfError(error)));
