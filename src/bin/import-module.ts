// Imports the app's module, with Node alone or with a TypeScript loader.
import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import { getOwn, isObject } from "../base/objects.js";
import { errorCode } from "../base/paths.js";
import { findPackage, OWN_FILE } from "./installation.js";
import { CommandError, type Loader } from "./usage.js";

const require = createRequire(OWN_FILE);
const PEERS = ["tsx", "jiti"] as const;

/** The codes by which Node says that it cannot read TypeScript, or some of its syntax. */
const TYPESCRIPT_CODES =
  /^ERR_(?:UNKNOWN_FILE_EXTENSION|NO_TYPESCRIPT|UNSUPPORTED_(?:TYPESCRIPT_SYNTAX|NODE_MODULES_TYPE_STRIPPING))$/;
/** TypeScript lets an import name a folder, a file without its extension, or `a.js` for `a.ts`. */
const RESOLUTION_CODES =
  /^(?:(?:ERR_)?MODULE_NOT_FOUND|ERR_UNSUPPORTED_DIR_IMPORT|ERR_IMPORT_ATTRIBUTE_MISSING)$/;

/** A peer is looked for beside the app, then beside the command. */
function findPeer(specifier: string, module: string): string | undefined {
  return findPackage(specifier, module) ?? findPackage(specifier, OWN_FILE);
}

function peerFile(name: string, module: string): string {
  const found = findPeer(name, module);
  if (found) return found;
  throw new CommandError(`${name} is not installed. Install it with: npm install --save-dev ${name}`);
}

/** The TypeScript loader that is installed, if one is. */
export function installedLoader(module: string): Loader | undefined {
  return PEERS.find((name) => findPeer(name, module));
}

/** Whether a TypeScript loader might import a module that Node alone failed on with this error. */
export function mayNeedLoader(module: string, error: unknown): boolean {
  const code = errorCode(error) ?? "";
  if (TYPESCRIPT_CODES.test(code)) return true;
  // Such as a type imported without `type`, or `import` in a CommonJS project.
  const isOfFormat =
    error instanceof SyntaxError || (error instanceof ReferenceError && /ES module/.test(error.message));
  return /\.[cm]?tsx?$/.test(module) && (isOfFormat || RESOLUTION_CODES.test(code));
}

/** Drops Node's remarks on how it reads the module, which are not about the app as it is really run. */
function dropLoadingWarnings(): void {
  const listeners = process.listeners("warning");
  process.removeAllListeners("warning").on("warning", (warning) => {
    const isAboutLoading = /Type Stripping|"type": "module"/.test(warning.message);
    if (!isAboutLoading) for (const listener of listeners) listener(warning);
  });
}

async function importWithTsx(module: string): Promise<unknown> {
  // As `node --import tsx` does.
  await import(pathToFileURL(peerFile("tsx", module)).href);
  return import(pathToFileURL(module).href);
}

function importWithJiti(module: string): Promise<unknown> {
  const { createJiti }: Partial<typeof import("jiti")> = require(peerFile("jiti", module));
  if (!createJiti)
    throw new CommandError("jiti is too old. Install version 2 with: npm install --save-dev jiti@2");
  return createJiti(module, { fsCache: false, nativeModules: ["basesettings"], tsconfigPaths: true }).import(
    module,
  );
}

/** Imports a module, and gives its exports by name. Those of a CommonJS module are among them. */
export async function importModule(module: string, loader: Loader): Promise<Map<string, unknown>> {
  dropLoadingWarnings();
  const importer = {
    node: () => import(pathToFileURL(module).href),
    tsx: importWithTsx,
    jiti: importWithJiti,
  };
  const namespace: unknown = await importer[loader](module);
  if (!isObject(namespace)) return new Map([["default", namespace]]);
  const main = getOwn(namespace, "default");
  const isCommonJs = isObject(main) && (require.cache[module]?.exports === main || main.__esModule === true);
  const exports = new Map([...Object.entries(namespace), ...Object.entries(isCommonJs ? main : {})]);
  exports.delete("module.exports");
  return exports;
}
