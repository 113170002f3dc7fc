// Step 2: turns a layer into candidates. One binder serves every source.

import { TOO_DEEP } from "../../base/limits.js";
import { getOwn, isPlainObject, isTooDeep } from "../../base/objects.js";
import { schemaOfInstance } from "../../schema/model/instance.js";
import type { AssignmentsLayer, Problem, TreeLayer, VariablesLayer } from "../../sources/source.js";
import { matcherOf, rankAt } from "../plan/names.js";
import { type RankedLayer, reportThrown } from "../read/read.js";
import { VariableBinder } from "./bind-variables.js";
import { Candidate } from "./candidate.js";
import { type Binding, type CandidateIssue, reportUnreadable } from "./issues.js";

function problemOfTree(tree: unknown): Problem | undefined {
  if (!isPlainObject(tree) && !schemaOfInstance(tree))
    return { code: "model_type", message: "expected an object of settings" };
  if (isTooDeep({ ...Object(tree) }))
    return { code: "limit_exceeded", message: `${TOO_DEEP}, or holds itself` };
  return undefined;
}

function bindTree(from: RankedLayer, layer: TreeLayer, binding: Binding): void {
  if (layer.tree === undefined || layer.tree === null) return;
  const candidate = new Candidate(from, undefined, layer.tree, layer.isCode ? "code" : "data");
  candidate.literals = layer;
  const problem = problemOfTree(layer.tree);
  if (problem) reportUnreadable(problem, candidate, [], binding.log);
  else binding.candidates.push(candidate);
}

function bindAssignments(from: RankedLayer, { assignments }: AssignmentsLayer, binding: Binding): void {
  for (const [index, { path, value, name }] of assignments.entries()) {
    const candidate = new Candidate(from, name, value, "text");
    candidate.route = path;
    candidate.rank = rankAt(path, index);
    binding.candidates.push(candidate);
  }
}

/** A source reads its own variables from the environment, so setting one in a file does nothing. */
function warnOfSourceVariables(
  from: RankedLayer,
  { variables }: VariablesLayer,
  { inputs, log }: Binding,
): void {
  for (const source of inputs.sources) {
    for (const name of source === from.source || source.reads === "process" ? [] : (source.variables ?? [])) {
      if (
        !getOwn(variables, name) ||
        getOwn(inputs.env, name) ||
        matcherOf(inputs.plan).match(name).routes.length > 0
      )
        continue;
      const candidate = new Candidate(from, name, undefined, "text");
      const message = `the source "${source.name}" does not read its variable from a file`;
      const warning: CandidateIssue = {
        code: "ignored_value",
        path: [],
        message,
        hint: `set ${name} in the environment`,
        candidate,
      };
      log.warnings.push(warning);
    }
  }
}

function bindVariables(from: RankedLayer, layer: VariablesLayer, binding: Binding): void {
  if (layer.file !== undefined) warnOfSourceVariables(from, layer, binding);
  const binder = new VariableBinder(from, layer, binding);
  for (const name of Object.keys(layer.variables)) binder.bind(name);
  if (layer.problems)
    for (const [name, problem] of Object.entries(layer.problems)) binder.bind(name, problem);
}

/** Adds the candidates of one layer to a binding. */
export function bind(from: RankedLayer, binding: Binding): void {
  const { layer } = from;
  try {
    if ("tree" in layer) bindTree(from, layer, binding);
    else if ("variables" in layer) bindVariables(from, layer, binding);
    else bindAssignments(from, layer, binding);
  } catch (error) {
    // A layer may work its values out as they are asked for.
    reportThrown(error, binding.ctx);
  }
}
