// How to set a missing value, and which stray name may have been meant for it.

import { fileVariableOf, toSnake } from "../../base/names.js";
import { nearest } from "../../base/nearest.js";
import { getOwn, type Key } from "../../base/objects.js";
import { resolvePath } from "../../base/paths.js";
import { builtin } from "../../base/platform.js";
import { cut, formatPath } from "../../base/text.js";
import { holdsSecret } from "../../schema/core/inspect.js";
import { describeOrigin } from "../../schema/errors/render.js";
import { readFromDisk } from "../../sources/files/read-file.js";
import type { DeclaredField, Source } from "../../sources/source.js";
import { originOf } from "../bind/candidate.js";
import type { CandidateIssue } from "../bind/issues.js";
import { matcherOf } from "../plan/names.js";
import { isSamePath, type Plan, variablesFor } from "../plan/plan.js";
import { type Context, tidyOrigin } from "../read/context.js";
import type { RankedLayer } from "../read/read.js";
import { currentScope } from "../read/scope.js";
import { doubtAt } from "../validate/doubt-rules.js";
import type { Provenance } from "./provenance.js";

/** A file or an item of a store that is there for a field, but has nothing in it. */
interface BlankSecret {
  source: Source;
  place: string;
}

const isBlankText = (value: unknown): boolean => typeof value === "string" && value.trim() === "";

function waysToSet(field: DeclaredField, { contexts }: Provenance, blank?: BlankSecret): string {
  const hintOf = (ctx: Context): string | undefined =>
    ctx.source === blank?.source ? `fill in ${blank.place}` : ctx.source.hint?.(field, ctx);
  const hintsOf = (isStore: boolean): string[] =>
    contexts.flatMap((ctx) => (Boolean(ctx.source.secret) === isStore && hintOf(ctx)) || []);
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
  { inputs: { plan, baseDir }, layers }: Provenance,
): string | undefined {
  const matcher = matcherOf(plan);
  for (const { source, layer } of layers) {
    if (!("variables" in layer) || layer.naming) continue;
    const place = describeOrigin(tidyOrigin(source.name, { file: layer.file }, baseDir));
    const blank = variables.find((name) => isBlankText(getOwn(layer.variables, name)));
    if (blank) return `${blank} is set in ${place}, but it is empty`;
    const pointer = variables
      .map(fileVariableOf)
      .find((name) => layer.fileVariables && getOwn(layer.variables, name));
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

function placeOfSecret(name: string, { source, layer }: RankedLayer, baseDir: string): string {
  const details = "variables" in layer ? layer.origin?.(name) : undefined;
  return describeOrigin(tidyOrigin(source.name, { name, ...details }, baseDir));
}

function blankSecret(
  path: readonly Key[],
  { inputs: { plan, baseDir }, layers }: Provenance,
): BlankSecret | undefined {
  for (const ranked of layers) {
    const { source, layer } = ranked;
    if (!("variables" in layer) || !layer.naming) continue;
    const matcher = matcherOf(plan, layer.naming);
    const isBlank = (name: string): boolean =>
      isBlankText(layer.variables[name]) &&
      matcher.match(name).routes.some((route) => isSamePath(route.path, path));
    const name = Object.keys(layer.variables).find(isBlank);
    if (name) return { source, place: placeOfSecret(name, ranked, baseDir) };
  }
  return undefined;
}

/** A secret with nearly the right name, which is never read. */
function straySecret(
  path: readonly Key[],
  { inputs: { plan, baseDir }, layers }: Provenance,
): string | undefined {
  for (const ranked of layers) {
    const { layer } = ranked;
    if (!("variables" in layer) || !layer.naming) continue;
    const matcher = matcherOf(plan, layer.naming);
    const names = Object.keys(layer.variables);
    const prefix = toSnake(layer.naming.prefix ?? plan.prefix);
    const strays = layer.unmatched ?? names.filter((name) => matcher.match(name).routes.length === 0);
    const misspelt = strays.find((name) => nearest(path.join("_"), readingsOf(name, prefix)));
    if (misspelt) return `${placeOfSecret(misspelt, ranked, baseDir)} matches no setting: is it misspelt?`;
  }
  return undefined;
}

/** A secret's name as it is, and without a prefix or a file extension. */
function readingsOf(name: string, prefix: string): string[] {
  const bare = name.toLowerCase().startsWith(prefix) ? name.slice(prefix.length) : name;
  return [name, bare, bare.replace(/\.\w+$/, "")];
}

function strayKey(path: readonly Key[], { log }: Provenance): string | undefined {
  const stray: CandidateIssue | undefined = log.warnings.find(
    (warning) =>
      warning.code === "unknown_key" &&
      isSamePath(warning.path.slice(0, -1), path.slice(0, -1)) &&
      nearest(String(warning.path.at(-1)), [String(path.at(-1))]) !== undefined,
  );
  const fault = stray?.holdsValue ? "is run together with its value" : "is set: is it misspelt?";
  return stray?.origin && `${describeOrigin(stray.origin)} ${fault}`;
}

/** A key of a file, or a value from code, that is there for the field but has nothing in it. */
function blankKey(path: readonly Key[], { merged, inputs }: Provenance): string | undefined {
  const group = merged.at(path.slice(0, -1))?.resolved();
  const offered = group?.offered?.[group.indexes?.get(path.at(-1) ?? "") ?? -1] ?? [];
  const blank = offered.find(
    ({ from, value, form }) => "tree" in from.layer && (value !== undefined || form === "data"),
  );
  if (!blank || !("tree" in blank.from.layer)) return undefined;
  const reason = blank.from.layer.doubt?.(blank.treePath());
  const fault = reason ? [reason.message, reason.hint].filter(Boolean).join(": ") : "is empty";
  return `${describeOrigin(originOf(blank, inputs.baseDir))} is there, but it ${fault}`;
}

/** People who come from dotenv expect that file to be read by itself. */
function unreadDotenv(variables: readonly string[], { inputs }: Provenance): string | undefined {
  if (inputs.sources.some(({ name }) => name === "dotenv") || currentScope()?.isIsolated) return undefined;
  try {
    const path = resolvePath(".env", inputs.baseDir);
    // Not a pipe, which would keep the report waiting.
    const bytes = builtin("fs").statSync(path).isFile() ? readFromDisk(path) : undefined;
    const text = ArrayBuffer.isView(bytes) ? new TextDecoder().decode(bytes) : "";
    const names = text
      .toUpperCase()
      .split("\n")
      .map((line) => /^\s*(?:EXPORT )?(\w+) ?=/.exec(line)?.[1]);
    const name = variables.find((each) => names.includes(each.toUpperCase()));
    return (
      name && `${name} is in .env, which no source reads: add dotenv() from "basesettings/dotenv" to sources`
    );
  } catch {
    return undefined;
  }
}

/** The likely cause of a bad value, such as quotes round it. It never quotes the value. */
export function hintForBadValue(
  { path, candidate }: CandidateIssue,
  { merged, inputs }: Provenance,
): string | undefined {
  for (let depth = 1; depth <= path.length; depth++) {
    const node = merged.at(path.slice(0, depth));
    const isLast = depth === path.length;
    const winner = (isLast ? candidate : undefined) ?? node?.resolved().candidates[0];
    if (!node || !winner?.isAt(depth)) continue;
    if (
      winner.name !== undefined &&
      /^(?:tcp|udp):\/\/[\d.]+:\d+$/.test(typeof winner.value === "string" ? winner.value : "")
    )
      return "Kubernetes sets such a variable for each service of that name: set enableServiceLinks: false on the pod, or use another envPrefix";
    const doubt = doubtAt(node, winner, false, inputs.plan);
    if (doubt) return [doubt.message, doubt.hint].filter(Boolean).join("\n");
  }
  return undefined;
}

function fieldAt(path: readonly Key[], plan: Plan): DeclaredField {
  const variables = variablesFor(plan, path);
  const route = plan.declared.findLast((entry) =>
    isSamePath(entry.route.path, path.slice(0, entry.route.path.length)),
  )?.route;
  const isSecret = route !== undefined && (route.isInSecret || holdsSecret(route.shape.schema));
  return {
    path,
    variables,
    isSecret,
    isNested: false,
    takesFile: false,
    isText: false,
    isBinary: false,
    isSet: false,
  };
}

/** The hint for a value that is missing. */
export function hintForMissing(path: readonly Key[], load: Provenance): string {
  const field = fieldAt(path, load.inputs.plan);
  const blank = blankSecret(path, load);
  const stray =
    strayVariable(field.variables, load) ??
    (blank && `${blank.place} is there, but it is empty`) ??
    straySecret(path, load) ??
    strayKey(path, load) ??
    blankKey(path, load) ??
    unreadDotenv(field.variables, load);
  return waysToSet(field, load, blank) + (stray ? `\n${stray}` : "");
}

/** The hint for a group that was given one value. `example` is the path of one of its fields. */
export function hintForGroup(
  example: readonly Key[],
  { candidate }: CandidateIssue,
  load: Provenance,
): string {
  const isRunTogether =
    candidate !== undefined &&
    "tree" in candidate.from.layer &&
    /^[\w-]+:[^\s/]/.test(String(candidate.value));
  const ways = waysToSet(fieldAt(example, load.inputs.plan), load);
  const hint = `give each field its own value; for ${formatPath(example)}, ${ways}`;
  return isRunTogether ? `put a space after the colon of each key\n${hint}` : hint;
}
