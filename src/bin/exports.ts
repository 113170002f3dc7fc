// Picks the settings among a module's exports.
import { isObject } from "../base/objects.js";
import { alternatives, escapeControls } from "../base/text.js";
import { isLoadable, type Loadable } from "../settings/loader.js";
import { provenanceOf } from "../settings/report/provenance.js";
import { CommandError, type Invocation, suggestion } from "./usage.js";

/** A settings class or a `oneOf` loader, with what to call it. */
export interface SettingsExport {
  name: string;
  loadable: Loadable;
}

/** The class or loader that an export is, or that it was loaded by. */
function loadableOf(value: unknown): Loadable | undefined {
  const owner = isObject(value) && !isLoadable(value) ? provenanceOf(value)?.inputs.owners[0] : value;
  return isLoadable(owner) ? owner : undefined;
}

/** The first name of each class or loader. Loaded settings count only if the module exports neither. */
function candidatesOf(exports: ReadonlyMap<string, unknown>): string[] {
  const entries = [...exports].sort(([a], [b]) => Number(a === "default") - Number(b === "default"));
  const classes = entries.filter(([, value]) => isLoadable(value));
  const names = new Map<Loadable, string>();
  for (const [name, value] of classes.length > 0 ? classes : entries) {
    const loadable = loadableOf(value);
    if (loadable && !names.has(loadable)) names.set(loadable, name);
  }
  return [...names.values()];
}

/** The export that was named, or else the only one that is settings. */
export function pickExport(
  exports: ReadonlyMap<string, unknown>,
  { file, exportName }: Invocation,
): SettingsExport {
  const candidates = candidatesOf(exports);
  const name = exportName ?? (candidates.length === 1 ? candidates[0] : undefined);
  const loadable = name === undefined ? undefined : loadableOf(exports.get(name));
  if (name !== undefined && loadable)
    return { name: (typeof loadable === "function" && Reflect.get(loadable, "name")) || name, loadable };
  const choices = alternatives(candidates.map((each) => `${file}#${each}`));
  const problem =
    name === undefined
      ? `${file} exports ${candidates.length === 0 ? "no settings class" : "more than one settings class"}.`
      : exports.has(name)
        ? `The export ${name} of ${file} is not a settings class.`
        : `${file} has no export ${name}.${suggestion(name, exports.keys())}`;
  throw new CommandError(escapeControls(choices ? `${problem} Use ${choices}.` : problem));
}
