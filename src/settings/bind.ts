// Turns a layer into claims. One binder serves every source.

import { isTooDeep } from "../base/depth.js";
import { TOO_DEEP } from "../base/limits.js";
import { isPlainObject } from "../base/objects.js";
import { schemaOfInstance } from "../schema/instance.js";
import type { Problem, TreeLayer, VariablesLayer } from "../sources/source.js";
import { type Binding, VariableBinder } from "./bind-variables.js";
import { Claim, type EntriesLayer, type Tier } from "./claim.js";
import { reportUnreadable } from "./findings.js";
import { rankAt } from "./names.js";

function problemOfTree(tree: unknown): Problem | undefined {
  if (!isPlainObject(tree) && !schemaOfInstance(tree))
    return { code: "model_type", message: "expected an object of settings" };
  if (isTooDeep({ ...Object(tree) }))
    return { code: "limit_exceeded", message: `${TOO_DEEP}, or holds itself` };
  return undefined;
}

function bindTree(tier: Tier, layer: TreeLayer, binding: Binding): void {
  if (layer.tree === undefined || layer.tree === null) return;
  const claim = new Claim(tier, undefined, layer.tree, layer.code ? "code" : "data");
  claim.literals = layer;
  const problem = problemOfTree(layer.tree);
  if (problem) reportUnreadable(problem, claim, [], binding);
  else binding.claims.push(claim);
}

function bindEntries(tier: Tier, { entries }: EntriesLayer, binding: Binding): void {
  for (const [index, { path, value, name }] of entries.entries()) {
    const claim = new Claim(tier, name, value, "text");
    claim.route = path;
    claim.rank = rankAt(path, index);
    binding.claims.push(claim);
  }
}

function bindVariables(tier: Tier, layer: VariablesLayer, binding: Binding): void {
  const binder = new VariableBinder(tier, layer, binding);
  for (const name of Object.keys(layer.variables)) binder.bind(name);
  if (layer.problems)
    for (const [name, problem] of Object.entries(layer.problems)) binder.bind(name, problem);
}

/** Adds the claims of one layer to a binding. */
export function bind(tier: Tier, binding: Binding): void {
  const { layer } = tier;
  if ("tree" in layer) bindTree(tier, layer, binding);
  else if ("entries" in layer) bindEntries(tier, layer, binding);
  else bindVariables(tier, layer, binding);
}
