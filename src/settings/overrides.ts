// What the overrides of a test make of a load's sources and environment.
import { type Environment, processEnvironment } from "../base/platform.js";
import { INIT } from "../sources/init.js";
import type { Source } from "../sources/source.js";
import type { Scope } from "./scope.js";

function overrideSource(tree: unknown): Source {
  return { name: "withSettings", reads: "process", read: () => ({ tree, code: "init" }) };
}

/** The sources in order of precedence. An override applies to `owners` and is inherited by subclasses. */
export function sourcesIn(
  scope: Scope,
  listed: readonly Source[],
  owners: readonly object[],
): readonly Source[] {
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
export function environmentIn(scope: Scope, chosen: Environment): Environment {
  const isHidden = scope.isIsolated && chosen === processEnvironment();
  return { ...(isHidden ? {} : chosen), ...scope.env };
}
