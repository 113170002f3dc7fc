#!/usr/bin/env node
// The `basesettings` command.
import { pathToFileURL } from "node:url";
import { standInFor } from "../cli/options.js";
import { AppLoader } from "./app-loader.js";
import { init } from "./init/init.js";
import { commandOfApp, locateFolder, locateModule, ownVersion } from "./installation.js";
import { finish, guardOutput, type Reply, toJsonText } from "./output.js";
import { perform, replyToError } from "./perform.js";
import { HELP, readArguments } from "./usage.js";

const start = { args: process.argv.slice(2), cwd: process.cwd(), env: { ...process.env } };

/** Ends with a reply. Under `--json`, stderr is left with only what says why the command could not run. */
function end(reply: Reply): Promise<void> {
  const flag = start.args.indexOf("--json");
  const wantsJson = flag >= 0 && !start.args.slice(0, flag).includes("--");
  const { status, stderr, json } = reply;
  if (!wantsJson || json === undefined) return finish(reply);
  return finish({ status, stdout: toJsonText(json), stderr: status >= 2 ? stderr : "" });
}

async function main(): Promise<void> {
  const invocation = readArguments(start.args);
  if (invocation === "help") return end({ status: 0, stdout: `${HELP}\n` });
  if (invocation === "version") return end({ status: 0, stdout: `${ownVersion()}\n` });
  const folder = locateFolder(invocation.cwd);
  if (invocation.command === "init") {
    process.chdir(folder);
    return end(init(invocation));
  }
  const module = locateModule(invocation.file, folder);
  // Under npx or a global install the app has another copy of the library, which alone knows its classes.
  const other = commandOfApp(module);
  if (other) return import(pathToFileURL(other).href).then(() => {});
  process.chdir(folder);
  // A `cli()` source must not take the command's arguments for the app's.
  process.argv.splice(2, Infinity, ...(invocation.command === "run" ? [] : invocation.trailing));
  // The script in `argv` stays, since a module that found itself there might start the app.
  standInFor(module);
  guardOutput(invocation.file);
  const appLoader = new AppLoader(invocation.profile);
  const fail = (error: unknown): Promise<void> => end(replyToError(error, appLoader.warnings));
  process.on("uncaughtException", fail);
  return perform({ invocation, module, appLoader, start }).then(end, fail);
}

main().catch((error) => end(replyToError(error)));
