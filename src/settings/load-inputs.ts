// What a load reads: its sources and its environment, with the overrides of a test laid over them.
import { type Environment, processEnvironment } from "../base/platform.js";
import { env } from "../sources/env.js";
import type { Source } from "../sources/source.js";
import { INIT } from "../sources/values.js";
import { checkSources, type LoadOptions } from "./options.js";
import type { Scope } from "./scope.js";

const DEFAULT_SOURCES: readonly Source[] = [INIT, env()];

function listedSources({ sources }: LoadOptions): readonly Source[] {
  if (!sources) return DEFAULT_SOURCES;
  checkSources(sources);
  return sources.includes(INIT) ? sources : [INIT, ...sources];
}

function overrideSource(tree: unknown): Source {
  return { name: "withSettings", reads: "process", read: () => ({ tree, code: "init" }) };
}

/** The sources in order of precedence. An override applies to `owners` and is inherited by subclasses. */
export function sourcesFor(
  options: LoadOptions,
  owners: readonly object[],
  scope: Scope | undefined,
): readonly Source[] {
  const listed = listedSources(options);
  if (!scope) return listed;
  const applies = (target: object): boolean =>
    owners.some((owner) => owner === target || Object.prototype.isPrototypeOf.call(target, owner));
  const overrides = scope.values
    .filter(({ target }) => applies(target))
    .map(({ tree }) => overrideSource(tree));
  const kept = scope.isIsolated ? listed.filter(({ reads }) => reads === "process") : listed;
  // What the call itself passes is still more specific than what the test has set around it.
  return kept[0] === INIT ? [INIT, ...overrides, ...kept.slice(1)] : [...overrides, ...kept];
}

/** The environment that every source sees. An isolated test hides the real one, even if the options name it. */
export function environmentFor(options: LoadOptions, scope: Scope | undefined): Environment {
  const chosen = options.env ?? processEnvironment();
  if (!scope) return chosen;
  const isHidden = scope.isIsolated && chosen === processEnvironment();
  return { ...(isHidden ? {} : chosen), ...scope.env };
}
