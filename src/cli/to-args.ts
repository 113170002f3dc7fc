import { checkOptions } from "../base/check-options.js";
import { type Dictionary, getOwn, isObject, type Key, setOwn } from "../base/objects.js";
import { inputText } from "../describe/write/to-text.js";
import { type WrittenValue, writeSettings } from "../describe/write/write-settings.js";
import { itemShape } from "../settings/plan/shape.js";
import { type Flag, flagsOf, isSwitch, negated, ROOT_FLAG, takesRest } from "./flags.js";

/** Options of `toArgs`. */
export interface ToArgsOptions {
  /** Also writes secrets, URLs with passwords, and values from secret sources. Other users can read arguments. */
  revealSecrets?: boolean | undefined;
}

/** A value that its own flag can give. */
interface FlagValue extends WrittenValue {
  text: string;
}

/** Sets a value in a tree, making the objects on the way. */
function setAt(tree: Dictionary, [key = "", ...rest]: readonly Key[], data: unknown): Dictionary {
  const inner = getOwn(tree, key);
  setOwn(tree, key, rest.length === 0 ? data : setAt(isObject(inner) ? inner : {}, rest, data));
  return tree;
}

function positionalWords(flag: Flag, { data, shape, text }: FlagValue): string[] | undefined {
  if (!takesRest(flag)) return [text];
  if (!Array.isArray(data) || data.length === 0) return undefined;
  const words = data.map((item, index) => inputText(item, itemShape(shape, index) ?? shape));
  return words.every((word) => word !== undefined) ? words : undefined;
}

/** Takes out the positional values up to the first gap. Those after it are written as flags. */
function takePositionals(positionals: readonly Flag[], values: Map<Flag, FlagValue>): string[] {
  const taken: string[][] = [];
  for (const flag of positionals) {
    const value = values.get(flag);
    const words = value && positionalWords(flag, value);
    if (!words) break;
    taken.push(words);
    values.delete(flag);
  }
  const words = taken.flat();
  return words.some((word) => word.startsWith("-")) ? ["--", ...words] : words;
}

function flagWords(flag: Flag, { data, text }: FlagValue): string[] {
  if (isSwitch(flag) && typeof data === "boolean") return [data ? flag.name : negated(flag.name)];
  return isSwitch(flag) || /^(?:-|$)/.test(text) ? [`${flag.name}=${text}`] : [flag.name, text];
}

/**
 * The arguments from which `cli` loads equal settings, as for a child process. Secrets, URLs with
 * passwords and values from secret sources are left out unless `revealSecrets` is set.
 */
export function toArgs(settings: object, options: ToArgsOptions = {}): string[] {
  checkOptions("toArgs", options, { revealSecrets: "boolean" });
  const { plan, values } = writeSettings(settings, options, { caller: "toArgs", form: "an argument" });
  const table = flagsOf(plan);
  const byFlag = new Map<Flag, FlagValue>();
  // What no text would give is written as JSON for the settings as a whole.
  const rest: Dictionary = {};
  for (const value of values) {
    const flag = table.at(value.path);
    const text = inputText(value.data, value.shape);
    if (flag && text !== undefined) byFlag.set(flag, { ...value, text });
    else setAt(rest, value.path, value.data);
  }
  const positionals = takePositionals(table.positionals, byFlag);
  return [
    ...[...byFlag].flatMap(([flag, value]) => flagWords(flag, value)),
    ...(Object.keys(rest).length > 0 ? [ROOT_FLAG, JSON.stringify(rest)] : []),
    ...positionals,
  ];
}
