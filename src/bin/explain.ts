// The `explain` command.

import { toUpperSnake } from "../base/names.js";
import type { Key } from "../base/objects.js";
import { formatPath, quote } from "../base/text.js";
import { matcherOf } from "../settings/plan/names.js";
import type { Plan } from "../settings/plan/plan.js";
import { type ExplanationEntry, explain, formatEntries } from "../settings/report/explain.js";
import { paint, type Reply } from "./output.js";
import { CommandError, suggestion } from "./usage.js";

/** The keys of `db.poolSize`, `servers[0].port` or `headers["a.b"]`. */
function keysOf(path: string): string[] {
  return Array.from(path.matchAll(/\["(.*?)"\]|[^.[\]]+/g), ([bare, quoted]) => quoted ?? bare);
}

function startsWith(path: readonly Key[], prefix: readonly Key[]): boolean {
  return (
    prefix.length <= path.length &&
    prefix.every((key, index) => toUpperSnake(String(key)) === toUpperSnake(String(path[index])))
  );
}

/** The entries at or under a path, which may be in any spelling or be the name of a variable. */
function select(entries: readonly ExplanationEntry[], written: string, plan: Plan): ExplanationEntry[] {
  const declared = plan.declared.map(({ route }) => route.path);
  const variables = matcherOf(plan)
    .match(written)
    .routes.map(({ path }) => path);
  for (const wanted of [keysOf(written), ...variables]) {
    // A list of scalars is one entry, which stands for each of its items.
    const isWanted = ({ path, value }: ExplanationEntry): boolean =>
      startsWith(path, wanted) || (Array.isArray(value) && startsWith(wanted, path));
    const found = entries.filter(isWanted);
    if (found.length > 0 || declared.some((path) => startsWith(path, wanted))) return found;
  }
  const names = [...declared, ...entries.map(({ path }) => path)].map(formatPath);
  throw new CommandError(`There is no setting ${quote(written)}.${suggestion(written, names)}`);
}

/** Where each value of the settings came from, or only those at `path`. */
export function explainSettings(settings: object, plan: Plan, path: string | undefined): Reply {
  const explanation = explain(settings);
  const entries = path === undefined ? explanation.entries : select(explanation.entries, path, plan);
  const json = { entries, sources: explanation.sources };
  if (path !== undefined && entries.length === 0)
    return { status: 0, stdout: `${quote(path)} is not set.\n`, json };
  const table = path === undefined ? String(explanation) : formatEntries(entries);
  return { status: 0, stdout: `${paint(table, "bold", "stdout")}\n`, json };
}
