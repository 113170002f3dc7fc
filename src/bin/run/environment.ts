// The environment in which a program finds the settings, and from which the class would load them again.
import type { Issue } from "../../base/issue.js";
import { toUpperSnake } from "../../base/names.js";
import { type Key, startsWithPath } from "../../base/objects.js";
import type { Environment } from "../../base/platform.js";
import { inputText } from "../../describe/write/to-text.js";
import { type WrittenValue, writeSettings } from "../../describe/write/write-settings.js";
import { matcherOf } from "../../settings/plan/names.js";
import { isSamePath, type Plan, variablesFor } from "../../settings/plan/plan.js";
import type { Provenance } from "../../settings/report/provenance.js";

/** A setting as text. */
interface SettingText {
  path: readonly Key[];
  text: string;
}

/** The values that have no text of their own, as JSON for the groups around them. */
function groupTexts(values: readonly WrittenValue[]): SettingText[] {
  const groups = new Map<string, { path: readonly Key[]; entries: [Key, unknown][] }>();
  for (const { path, data } of values) {
    const parent = path.slice(0, -1);
    const group = groups.get(JSON.stringify(parent)) ?? { path: parent, entries: [] };
    group.entries.push([path.at(-1) ?? "", data]);
    groups.set(JSON.stringify(parent), group);
  }
  return Array.from(groups.values(), ({ path, entries }) => ({
    path,
    text: JSON.stringify(Object.fromEntries(entries)),
  }));
}

/** A key that `extra: "allow"` has kept at the top is declared nowhere. */
function namesOf(plan: Plan, path: readonly Key[]): readonly string[] {
  const declared = variablesFor(plan, path);
  return declared.length > 0 ? declared : [plan.prefix + toUpperSnake(path.join("_"))];
}

/**
 * Brings the parent's own variables for the settings into line, as they could beat those that are set or
 * conflict with them. Another name for a setting gets its text. One for a part of it, for its whole group or
 * for its file is removed.
 */
function settleRivals(env: Map<string, string>, texts: readonly SettingText[], provenance: Provenance): void {
  const matcher = matcherOf(provenance.inputs.plan);
  for (const { name, route, from } of provenance.candidates) {
    if (name === undefined || !env.has(name) || from.source.name !== "env") continue;
    const rival = texts.find(({ path }) => startsWithPath(path, route) || startsWithPath(route, path));
    if (!rival) continue;
    if (isSamePath(rival.path, route) && !matcher.match(name).fileRoutes) env.set(name, rival.text);
    else env.delete(name);
  }
}

/** The parent's environment with the settings laid over it, and a warning for each that no variable can hold. */
export function environmentFor(
  settings: object,
  provenance: Provenance,
  parent: Environment,
): { env: Environment; warnings: Issue[] } {
  const { plan, values } = writeSettings(
    settings,
    { revealSecrets: true },
    { caller: "run", form: "a variable" },
  );
  const texts: SettingText[] = [];
  const textless: WrittenValue[] = [];
  for (const value of values) {
    const text = inputText(value.data, value.shape, { joinsLists: true });
    if (text === undefined) textless.push(value);
    else texts.push({ path: value.path, text });
  }
  texts.push(...groupTexts(textless.filter(({ path }) => path.length > 1)));

  const env = new Map<string, string>();
  for (const [name, text] of Object.entries(parent)) if (text !== undefined) env.set(name, text);
  settleRivals(env, texts, provenance);
  for (const { path, text } of texts) for (const name of namesOf(plan, path)) env.set(name, text);

  // The program has a default, and the parent's variables, without being told.
  const isLost = ({ path }: WrittenValue): boolean =>
    path.length === 1 &&
    provenance.merged.at(path)?.candidates.some(({ from }) => !/^(?:env|default)$/.test(from.source.name)) ===
      true;
  const warnings = textless.filter(isLost).map(({ path }) => ({
    code: "ignored_value",
    path: [...path],
    message: "was not passed on, since no text of a variable gives its value",
  }));
  return { env: Object.fromEntries(env), warnings };
}
