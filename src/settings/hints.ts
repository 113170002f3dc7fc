// How to set a missing value, and which stray name may have been meant for it.
import { nearest } from "../base/nearest.js";
import { getOwn, type Key } from "../base/objects.js";
import { toSnake } from "../base/spellings.js";
import { cut, formatPath } from "../base/text.js";
import { holdsSecret } from "../schema/inspect.js";
import { describeOrigin } from "../schema/render.js";
import type { Draft } from "../schema/run.js";
import type { DeclaredField } from "../sources/source.js";
import { type Tier, tidyOrigin } from "./claim.js";
import type { Context } from "./context.js";
import { matcherOf } from "./names.js";
import { isSamePath, type Plan, variablesFor } from "./plan.js";

/** What hints need from a load. */
export interface Surroundings {
  readonly plan: Plan;
  readonly baseDir: string;
  readonly contexts: readonly Context[];
  readonly tiers: readonly Tier[];
  readonly warnings: readonly Draft[];
}

function waysToSet(field: DeclaredField, { contexts }: Surroundings): string {
  const hintsOf = (isStore: boolean): string[] =>
    contexts.flatMap(
      (ctx) => (Boolean(ctx.source.secret) === isStore && ctx.source.hint?.(field, ctx)) || [],
    );
  const ways = hintsOf(false);
  const files = contexts
    .filter(({ source }) => source.reads === "files" && !source.hint)
    .flatMap(({ attempts }) => attempts);
  const file = files.find(({ found }) => found)?.location;
  if (ways.length === 0 && file !== undefined && contexts[0]) {
    const key = formatPath(
      field.path.map((part) => (typeof part === "string" && file.endsWith(".toml") ? toSnake(part) : part)),
    );
    ways.push(`add ${key} to ${tidyOrigin("", { file }, contexts[0].baseDir).file}`);
  }
  // A store of secrets is no place to send people for a port number, unless there is no other.
  if (field.isSecret || ways.length === 0) ways.push(...hintsOf(true));
  return ways.length > 0 ? [...new Set(ways)].join(", or ") : "pass it to load()";
}

function strayVariable(
  variables: readonly string[],
  { plan, tiers, baseDir }: Surroundings,
): string | undefined {
  const matcher = matcherOf(plan);
  for (const { source, layer } of tiers) {
    if (!("variables" in layer) || layer.naming) continue;
    const place = describeOrigin(tidyOrigin(source.name, { file: layer.file }, baseDir));
    const blank = variables.find((name) => getOwn(layer.variables, name) === "");
    if (blank) return `${blank} is set in ${place}, but it is empty`;
    const pointer = variables
      .map((name) => `${name}_FILE`)
      .find((name) => layer.readsFiles && getOwn(layer.variables, name));
    const match = pointer === undefined ? undefined : matcher.match(pointer);
    if (match?.fileRoutes) return `${pointer} is set in ${place}, but the file that it names is empty`;
    if (match?.routes.length === 0)
      return `${pointer} is set in ${place}, but only a t.secret() is read from a file`;
    const strays = Object.keys(layer.variables).filter(
      (name) => layer.variables[name] !== undefined && matcher.match(name).routes.length === 0,
    );
    for (const variable of variables) {
      const stem = variable.startsWith(plan.prefix) ? plan.prefix : "";
      const bare = variable.slice(stem.length);
      // The prefix is left out of the comparison, or any two short names would seem alike.
      const ours = strays.filter((name) => name.toUpperCase().startsWith(stem.toUpperCase()));
      const near = nearest(
        bare,
        ours.map((name) => name.slice(stem.length)),
      );
      const misspelt = ours.find((name) => name.slice(stem.length) === near);
      if (misspelt) return `${cut(misspelt)} is set in ${place}: is it misspelt?`;
      if (stem !== "" && strays.includes(bare))
        return `${bare} is set in ${place}, but lacks the prefix ${stem}`;
    }
  }
  return undefined;
}

/** A secret that is there but empty, or one with nearly the right name. That one is never read. */
function straySecret(path: readonly Key[], { plan, tiers, baseDir }: Surroundings): string | undefined {
  for (const { source, layer } of tiers) {
    if (!("variables" in layer) || !layer.naming) continue;
    const matcher = matcherOf(plan, layer.naming);
    const shown = (name: string): string =>
      describeOrigin(tidyOrigin(source.name, { name, ...layer.origin?.(name) }, baseDir));
    const names = Object.keys(layer.variables);
    const isBlank = (name: string): boolean =>
      layer.variables[name] === "" &&
      matcher.match(name).routes.some((route) => isSamePath(route.path, path));
    const blank = names.find(isBlank);
    if (blank) return `${shown(blank)} is there, but it is empty`;
    const prefix = toSnake(layer.naming.prefix ?? plan.prefix);
    const strays = layer.unmatched ?? names.filter((name) => matcher.match(name).routes.length === 0);
    const misspelt = strays.find((name) => nearest(path.join("_"), readingsOf(name, prefix)));
    if (misspelt) return `${shown(misspelt)} matches no setting: is it misspelt?`;
  }
  return undefined;
}

/** A secret's name as it is, and without a prefix or a file extension. */
function readingsOf(name: string, prefix: string): string[] {
  const bare = name.toLowerCase().startsWith(prefix) ? name.slice(prefix.length) : name;
  return [name, bare, bare.replace(/\.\w+$/, "")];
}

function strayKey(path: readonly Key[], { warnings }: Surroundings): string | undefined {
  const stray = warnings.find(
    (warning) =>
      warning.code === "unknown_key" &&
      isSamePath(warning.path.slice(0, -1), path.slice(0, -1)) &&
      nearest(String(warning.path.at(-1)), [String(path.at(-1))]) !== undefined,
  );
  return stray?.origin && `${describeOrigin(stray.origin)} is set: is it misspelt?`;
}

/** The hint for a value that is missing. */
export function hintForMissing(path: readonly Key[], surroundings: Surroundings): string {
  const { plan } = surroundings;
  const variables = variablesFor(plan, path);
  const route = plan.declared.findLast((entry) =>
    isSamePath(entry.route.path, path.slice(0, entry.route.path.length)),
  )?.route;
  const isSecret = route !== undefined && (route.isInSecret || holdsSecret(route.shape.schema));
  const field = { path, variables, isSecret, isNested: false, isBinary: false, isSet: false };
  const stray =
    strayVariable(variables, surroundings) ?? straySecret(path, surroundings) ?? strayKey(path, surroundings);
  return waysToSet(field, surroundings) + (stray ? `\n${stray}` : "");
}
