// Turns flat names, such as variables and the names of secrets, into candidates.

import { MAX_INDEX, TOO_DEEP } from "../../base/limits.js";
import { fileVariableOf, toSnake } from "../../base/names.js";
import { isObject, isPlainObject, isTooDeep } from "../../base/objects.js";
import { schemaOfInstance } from "../../schema/model/instance.js";
import type { Problem, VariablesLayer } from "../../sources/source.js";
import { type Matcher, matcherOf, NO_MATCH } from "../plan/names.js";
import { variablesFor } from "../plan/plan.js";
import type { Route } from "../plan/route.js";
import { isBlank } from "../plan/shape.js";
import type { RankedLayer } from "../read/read.js";
import { Candidate } from "./candidate.js";
import { readNamedFile, rivalryOf } from "./file-variable.js";
import { type Binding, type CandidateIssue, reportUnreadable, warnOfOldName } from "./issues.js";
import { asksForLink, isServiceLink } from "./service-links.js";
import { bindUnknown } from "./unknown-variables.js";

const PAST_DEPTH: Problem = { code: "limit_exceeded", message: TOO_DEEP };
const PAST_INDEX: Problem = { code: "limit_exceeded", message: `a list index must be at most ${MAX_INDEX}` };
/** Puts a conflict ahead of every spelling of the variable that it is about. */
const CONFLICT_LEAD = 0.625;

/** Whether a route ends at a top-level group that takes nothing but JSON. */
function isPlainGroup({ path, shape }: Route): boolean {
  if (path.length !== 1 || (shape.structure !== "group" && shape.structure !== "tagged")) return false;
  return !shape.takesRawText && !shape.isJson && !shape.schema.modifiers.env;
}

/** Whether the value is an instance that shares a group's name, as a Worker's database binding may. */
function isRuntimeObject(value: unknown, route: Route): boolean {
  if (!isObject(value) || isPlainObject(value) || Array.isArray(value) || schemaOfInstance(value))
    return false;
  return isPlainGroup(route) && !route.shape.isSecret;
}

/** Binds the names of one layer. */
export class VariableBinder {
  private readonly from: RankedLayer;
  private readonly layer: VariablesLayer;
  private readonly binding: Binding;
  private readonly matcher: Matcher;

  constructor(from: RankedLayer, layer: VariablesLayer, binding: Binding) {
    this.from = from;
    this.layer = layer;
    this.binding = binding;
    this.matcher = matcherOf(binding.inputs.plan, layer.naming);
  }

  /** Binds one name. `problem` says why it has no value. */
  bind(name: string, problem?: Problem): void {
    const { layer } = this;
    const match = this.matcher.match(name, layer.variables);
    if (match === NO_MATCH) return;
    const { routes, fileRoutes } = match;
    const value = layer.variables[name];
    if ((value === undefined && !problem) || this.isOmitted(name, routes)) return;
    const candidate = new Candidate(this.from, name, value, typeof value === "string" ? "text" : "data");
    candidate.problem = problem ?? (isObject(value) && isTooDeep(value) ? PAST_DEPTH : undefined);
    if (layer.isSecret?.(name)) candidate.isSecret = true;
    if (fileRoutes && layer.fileVariables) this.bindFile(candidate, name, fileRoutes);
    else if (match.mayBeLink && !layer.naming && isServiceLink(name, layer.variables))
      this.bindServiceLink(candidate, name, routes);
    else if (routes.length > 0) this.add(candidate, routes);
    else if (!layer.naming) bindUnknown(candidate, name, match, this.binding);
  }

  /** Whether a name is for a field that `pick` or `omit` has left behind. Under `"allow"` it is an extra like any other. */
  private isOmitted(name: string, routes: readonly Route[]): boolean {
    const { plan, options } = this.binding.inputs;
    if (!plan.omitted || options.extra === "allow" || routes.some((route) => !route.isKeyed)) return false;
    const theirs = matcherOf(plan.omitted, this.layer.naming).match(name);
    if (routes.length > 0) return theirs.routes.some((route) => !route.isKeyed);
    return (
      theirs.routes.length > 0 ||
      theirs.fileRoutes !== undefined ||
      Boolean(theirs.deadEnd?.route.path.length)
    );
  }

  private add(first: Candidate, routes: readonly Route[], lead: number = 0): void {
    const { value } = first;
    for (const route of routes) {
      if (typeof value === "string" ? this.saysNothing(value, route) : isRuntimeObject(value, route))
        continue;
      const candidate = route === routes[0] ? first : first.with(value);
      candidate.route = route.path;
      candidate.rank = route.rank - lead;
      candidate.isTentative =
        route.isTentative && (route.isShared || routes.length > 1 || this.layer.naming !== undefined);
      if (route.isPastLimit) this.refuse(candidate, route);
      else this.binding.candidates.push(candidate);
    }
    const [route] = routes;
    if (route?.renamedAt !== undefined && first.route.length > 0) this.warnOfOldName(first, route);
  }

  private warnOfOldName(candidate: Candidate, { path, renamedAt }: Route): void {
    const { inputs, log } = this.binding;
    const { naming } = this.layer;
    const variable = variablesFor(inputs.plan, path)[0] ?? "";
    const name = naming
      ? path.map((key) => toSnake(String(key))).join(naming.nestedDelimiter ?? inputs.plan.delimiter)
      : variable;
    const isFile = this.matcher.match(candidate.name ?? "").fileRoutes !== undefined;
    warnOfOldName(candidate, path.slice(0, renamedAt), isFile ? fileVariableOf(name) : name, log);
  }

  private saysNothing(text: string, route: Route): boolean {
    const { options, plan } = this.binding.inputs;
    if (isBlank(text, route.shape, options.ignoreEmpty)) return true;
    // With no prefix, the shell's `USER=app` is not meant for a group called `user`.
    const mayBeOthers = plan.prefix === "" && !this.layer.naming && isPlainGroup(route);
    return mayBeOthers && !/^\s*(?:["']?\{|null\s*$)/.test(text);
  }

  private refuse(candidate: Candidate, { path }: Route): void {
    const depth = path.findIndex((key) => typeof key === "number" && key > MAX_INDEX);
    if (depth < 0) reportUnreadable(PAST_DEPTH, candidate, path.slice(0, 1), this.binding.log);
    else reportUnreadable(PAST_INDEX, candidate, path.slice(0, depth), this.binding.log);
  }

  private bindFile(pointer: Candidate, name: string, routes: readonly Route[]): void {
    const [route] = routes;
    if (pointer.problem) this.add(pointer, routes);
    if (!route || typeof pointer.value !== "string" || pointer.value.trim() === "") return;
    const conflict = rivalryOf(name, this.layer);
    if (conflict) this.add(pointer.failing(conflict), routes, CONFLICT_LEAD);
    else this.add(readNamedFile(pointer, route.shape, this.binding.ctx), routes);
  }

  private bindServiceLink(candidate: Candidate, name: string, routes: readonly Route[]): void {
    const [route] = routes;
    if (!route || route.isKeyed) return;
    if (asksForLink(name, route, this.binding.inputs.plan.prefix)) {
      this.add(candidate, routes);
      return;
    }
    const warning: CandidateIssue = {
      code: "ignored_value",
      path: [...route.path],
      message: "was not set from a variable that Kubernetes adds for a service of the same name",
      candidate,
      hint: "set enableServiceLinks: false on the pod, or use another envPrefix",
    };
    this.binding.log.warnings.push(warning);
  }
}
