// Finds files and packages as the app would.
import { readFileSync, realpathSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { kindOfPath, resolvePath } from "../base/paths.js";
import { escapeControls } from "../base/text.js";
import { CommandError } from "./usage.js";

/** The file that the command runs from, beside the rest of the built package. */
export const OWN_FILE: string = realpathSync(fileURLToPath(import.meta.url));

const EXTENSIONS = ["", ".ts", ".mts", ".cts", ".js", ".mjs", ".cjs"];

function readManifest(path: string): { version: string; bin?: { basesettings?: string } } {
  return JSON.parse(readFileSync(path, "utf8"));
}

/** The version of the package. */
export function ownVersion(): string {
  return readManifest(join(dirname(OWN_FILE), "../package.json")).version;
}

/** Where a package's file is for the module at `from`, if it is installed. */
export function findPackage(specifier: string, from: string): string | undefined {
  try {
    return createRequire(from).resolve(specifier);
  } catch {
    return undefined;
  }
}

/** The absolute path of the folder to work in. */
export function locateFolder(cwd: string = "."): string {
  const folder = resolvePath(cwd);
  if (kindOfPath(folder) === "directory") return folder;
  throw new CommandError(`There is no folder ${escapeControls(folder)}.`);
}

/** The absolute path of the module, whose extension may have been left out. */
export function locateModule(file: string, folder: string): string {
  const path = resolvePath(file, folder);
  const module = EXTENSIONS.map((extension) => path + extension).find((each) => kindOfPath(each) === "file");
  if (module) return realpathSync(module);
  throw new CommandError(`There is no file ${escapeControls(path)}.`);
}

/** The command of the copy of the library that the module imports, if that is not this copy. */
export function commandOfApp(module: string): string | undefined {
  const manifest = findPackage("basesettings/package.json", module);
  const bin = manifest && readManifest(manifest).bin?.basesettings;
  const command = manifest && bin ? resolve(dirname(manifest), bin) : undefined;
  return command && kindOfPath(command) === "file" && realpathSync(command) !== OWN_FILE
    ? command
    : undefined;
}
