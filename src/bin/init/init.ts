// The `init` command: writes a settings class from the files that a project already has.
import { lstatSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, extname } from "node:path";
import { toUpperSnake } from "../../base/names.js";
import { kindOfPath, resolvePath } from "../../base/paths.js";
import { alternatives, countOf, escapeControls } from "../../base/text.js";
import { renderWarnings } from "../check.js";
import { installedLoader } from "../import-module.js";
import { findPackage } from "../installation.js";
import { paint, type Reply } from "../output.js";
import { attempt, CommandError, type InitInvocation } from "../usage.js";
import { configFieldsOf } from "./config-fields.js";
import { ACROSS_FILES, type FoundField, joinGroups } from "./field.js";
import { type Naming, nameFields } from "./naming.js";
import { type InputFile, readFiles, realPathFor } from "./read-files.js";
import { variablesOf } from "./variables.js";
import { CLASS_NAME, type FileSource, writeClass } from "./write-class.js";

const DOTENV_FILES = [".env.local", ".env", ".env.example", ".env.sample", ".env.template"];
const CONFIG_FILES = ["config.toml", "config.yaml", "config.yml", "config.json"];
/** The prefix where there are no variables to find one in. */
const DEFAULT_PREFIX = "APP_";
/** With no prefix, these would beat what a config file says. */
const SYSTEM_VARIABLE =
  /^(?:PATH|HOME|USER|USERNAME|HOSTNAME|SHELL|LANG|LANGUAGE|PWD|TERM|TEMP|TMP|EDITOR|MAIL|OS)$/;

const isFile = (path: string): boolean => kindOfPath(resolvePath(path)) === "file";

function pathsToRead(given: readonly string[]): string[] {
  const missing = given.find((path) => !isFile(path));
  if (missing !== undefined)
    throw new CommandError(`There is no file ${escapeControls(resolvePath(missing))}.`);
  const script = given.find((path) => /^\.[cm]?[jt]sx?$/.test(extname(path)));
  if (script !== undefined)
    throw new CommandError(
      `${escapeControls(script)} is code, and init reads only .env, JSON, TOML and YAML files. To name the file to write, use --out.`,
    );
  const found = [given, DOTENV_FILES, CONFIG_FILES]
    .map((paths) => paths.filter(isFile))
    .find(({ length }) => length > 0);
  if (found) return [...new Set(found)];
  const usual = alternatives([".env", ".env.example", ...CONFIG_FILES]);
  throw new CommandError(`There is no ${usual} here. Name a file, as in: basesettings init config/app.env`);
}

function awayFromSystem(field: FoundField): FoundField {
  const name = toUpperSnake(field.key);
  return SYSTEM_VARIABLE.test(name) ? { ...field, variable: DEFAULT_PREFIX + name } : field;
}

function namingOf(files: readonly InputFile[]): Naming {
  // An example is the better guide to order and comments.
  const ordered = files.toSorted((a, b) => Number(b.isExample) - Number(a.isExample));
  const variables = variablesOf(ordered.filter(({ reader }) => reader === "dotenv"));
  const configs = ordered.filter(({ reader }) => reader !== "dotenv").map(configFieldsOf);
  const { fields, delimiter, ...found } = nameFields(variables, configs.length > 0);
  const prefix = variables.length > 0 ? found.prefix : DEFAULT_PREFIX;
  const others = prefix === "" ? configs.map((each) => each.map(awayFromSystem)) : configs;
  return { prefix, delimiter, fields: joinGroups([fields, ...others], ACROSS_FILES) };
}

function sourcesOf(files: readonly InputFile[]): FileSource[] {
  const sources = new Map<string, FileSource>();
  for (const { path: given, reader, text } of files) {
    const path = realPathFor(given).replace(/^\.[\\/]/, "");
    const isEncrypted = /^DOTENV_PUBLIC_KEY/m.test(text) || sources.get(path)?.isEncrypted === true;
    sources.set(path, { path, reader, isEncrypted });
  }
  return [...sources.values()];
}

/** The module's text for these files, with how many settings and secrets it declares. */
export function moduleFor(files: readonly InputFile[]): ReturnType<typeof writeClass> {
  return writeClass(namingOf(files), sourcesOf(files));
}

/** A path as one word of a command to be copied. */
function shellWord(path: string): string {
  return escapeControls(/^[\w./-]+$/.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`);
}

function nextSteps(out: string, files: readonly InputFile[]): string[] {
  const module = resolvePath(out);
  const needsLoader =
    /ts$/.test(out) && !Reflect.get(process.features, "typescript") && !installedLoader(module);
  const unfilled = files.filter(({ path, isExample }) => isExample && !isFile(realPathFor(path))).slice(0, 1);
  const commands = [
    ...(findPackage("basesettings/package.json", module) ? [] : ["npm install basesettings"]),
    ...(needsLoader ? ["npm install --save-dev tsx"] : []),
    ...unfilled.map(({ path }) => `cp ${shellWord(path)} ${shellWord(realPathFor(path))}`),
    `npx basesettings check ${shellWord(out)}`,
  ];
  const specifier = out.replace(/^(?![./])/, "./").replace(/\.([cm]?)ts$/, ".$1js");
  const code = [
    `import { ${CLASS_NAME} } from ${escapeControls(JSON.stringify(specifier))};`,
    `const settings = ${CLASS_NAME}.loadOrExit();`,
  ];
  const indented = (lines: readonly string[]): string[] => lines.map((line) => `     ${line}`);
  return [
    "1. Look over the types, add defaults, and check that it loads:",
    ...indented(commands),
    "2. Load it where the app starts:",
    ...indented(code),
  ];
}

/** A blank in an example often means "fill this in", but the class must load the file as it is. */
function remarkOnBlanks(files: readonly InputFile[]): string[] {
  const example = files.find(
    ({ isExample, layer }) =>
      isExample && "variables" in layer && Object.values(layer.variables).includes(""),
  );
  if (!example || isFile(realPathFor(example.path))) return [];
  return [
    `What ${escapeControls(example.path)} leaves blank is optional: remove .optional() where the app needs a value.`,
  ];
}

/** Writes the module, unless there is a file in its place. */
export function init({ files: given, out = "settings.ts" }: InitInvocation): Reply {
  const target = resolvePath(out);
  if (attempt("write", out, () => lstatSync(target, { throwIfNoEntry: false })))
    throw new CommandError(
      `${escapeControls(out)} exists, so it was not overwritten. Name another file with --out.`,
    );
  const paths = pathsToRead(given);
  const { files, warnings } = readFiles(paths);
  const { text, settings, secrets } = moduleFor(files);
  const read = escapeControls(paths.join(", "));
  if (settings === 0) throw new CommandError(`There are no settings in ${read}.`);
  attempt("write", out, () => {
    mkdirSync(dirname(target), { recursive: true });
    writeFileSync(target, text, { flag: "wx" });
  });
  const summary = `Wrote ${escapeControls(out)} from ${read}: ${countOf(settings, "setting")}, ${secrets} of them secret.`;
  return {
    status: 0,
    stdout: `${paint([summary, ...remarkOnBlanks(files), "", "Next:", ...nextSteps(out, files)].join("\n"), "green", "stdout")}\n`,
    stderr: renderWarnings(warnings),
    json: { ok: true, file: out, from: paths, settings, secrets, warnings },
  };
}
