import { importModule } from "../../base/import-module.js";
import { isObject } from "../../base/objects.js";
import { resolvePath } from "../../base/paths.js";
import { builtin, workingDirectory } from "../../base/platform.js";
import type { Run } from "../core/run.js";
import { Schema } from "../core/schema.js";
import { checkNoOptions } from "./bounds.js";

/** A module, or one of its exports, that has been named but not imported. */
export interface Importable<T = unknown> {
  /** `module` or `module:export`, as written. */
  readonly specifier: string;
  /** Imports the module, and gives the export, or the whole module if none was named. */
  load(): Promise<T>;
}

/** Splits at the last colon, unless that one belongs to the module, as in `node:fs` or `C:\app.js`. */
function split(specifier: string): { module: string; names: string[] } {
  const colon = specifier.lastIndexOf(":");
  const head = specifier.slice(0, Math.max(colon, 0));
  const isWhole = colon < 0 || head === "node" || /^[\\/]/.test(specifier.slice(colon + 1));
  return isWhole
    ? { module: specifier, names: [] }
    : { module: head, names: specifier.slice(colon + 1).split(".") };
}

function locate(module: string, directory: string): string {
  const { pathToFileURL } = builtin("url");
  if (/^(?:[.~/]|[a-z]:[\\/])/i.test(module)) return pathToFileURL(resolvePath(module, directory)).href;
  // A package is looked for from the app's folder, where this library's own `import` may not see it.
  try {
    const found = builtin("module").createRequire(resolvePath("index.js", directory)).resolve(module);
    return builtin("path").isAbsolute(found) ? pathToFileURL(found).href : found;
  } catch {
    return module;
  }
}

async function load(specifier: string, directory: string): Promise<unknown> {
  const { module, names } = split(specifier);
  let found = await importModule(locate(module, directory));
  for (const name of names) {
    if (found === undefined || found === null || !(name in Object(found))) {
      throw new Error(`The module "${module}" has no export "${names.join(".")}"`);
    }
    found = Object(found)[name];
  }
  return found;
}

function parseImportable(input: unknown, run: Run): unknown {
  const written = isObject(input) ? input.specifier : input;
  const specifier = typeof written === "string" ? written.trim() : "";
  const { module, names } = split(specifier);
  if (module === "" || !names.every((name) => /^[a-z_$][\w$]*$/i.test(name))) {
    return run.fail("import_error", 'expected "module" or "module:export"', input);
  }
  const directory = run.origins?.directory(run) ?? workingDirectory();
  // Not enumerable, so that two values with one specifier are deeply equal.
  return Object.defineProperty({ specifier }, "load", { value: () => load(specifier, directory) });
}

/** `"module:export"`. Nothing is imported until `load()` is called; `T` is not checked. */
export function importable<T = unknown>(...none: []): Schema<Importable<T>, string | Importable<T>> {
  checkNoOptions("t.importable", none);
  return new Schema({ kind: "importable", toJson: ({ specifier }) => specifier }, () => parseImportable);
}
