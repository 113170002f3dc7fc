// Turns flat names, such as variables and the names of secrets, into claims.

import { isTooDeep } from "../base/depth.js";
import { MAX_INDEX, TOO_DEEP } from "../base/limits.js";
import { isObject } from "../base/objects.js";
import type { Problem, VariablesLayer } from "../sources/source.js";
import { Claim, type Tier } from "./claim.js";
import { isBlank } from "./decode.js";
import { type FileReading, readNamedFile, rivalryOf } from "./file-variable.js";
import { type Findings, reportUnknown, reportUnreadable } from "./findings.js";
import { type Matcher, matcherOf, rankAt } from "./names.js";
import type { Plan } from "./plan.js";
import type { DeadEnd, Route } from "./route.js";
import { isServiceLink } from "./service-links.js";
import { nearestVariable } from "./typos.js";

/** What the binder needs from a load. */
export interface Binding extends Findings, FileReading {
  readonly plan: Plan;
  /** Where the claims go. */
  readonly claims: Claim[];
}

const PAST_DEPTH: Problem = { code: "limit_exceeded", message: TOO_DEEP };
const PAST_INDEX: Problem = { code: "limit_exceeded", message: `a list index must be at most ${MAX_INDEX}` };
/** Puts a conflict ahead of every spelling of the variable that it is about. */
const CONFLICT_LEAD = 0.625;

/** Whether a route ends at a top-level group that takes nothing but JSON. */
function isPlainGroup({ path, shape }: Route): boolean {
  if (path.length !== 1 || (shape.structure !== "group" && shape.structure !== "tagged")) return false;
  return !shape.takesRawText && !shape.isJson && !shape.schema.modifiers.env;
}

/** Binds the names of one layer. */
export class VariableBinder {
  private readonly tier: Tier;
  private readonly layer: VariablesLayer;
  private readonly binding: Binding;
  private readonly matcher: Matcher;

  constructor(tier: Tier, layer: VariablesLayer, binding: Binding) {
    this.tier = tier;
    this.layer = layer;
    this.binding = binding;
    this.matcher = matcherOf(binding.plan, layer.naming);
  }

  /** Binds one name. `problem` says why it has no value. */
  bind(name: string, problem?: Problem): void {
    const { layer } = this;
    const { routes, deadEnd, fileRoutes } = this.matcher.match(name, layer.variables);
    if (routes.length === 0 && !deadEnd && !fileRoutes) return;
    const value = layer.variables[name];
    if (value === undefined && !problem) return;
    const claim = new Claim(this.tier, name, value, typeof value === "string" ? "text" : "data");
    claim.problem = problem ?? (isObject(value) && isTooDeep(value) ? PAST_DEPTH : undefined);
    if (layer.isSecret?.(name)) claim.isSecret = true;
    if (fileRoutes && layer.readsFiles) this.bindFile(claim, name, fileRoutes);
    else if (!layer.naming && isServiceLink(name, layer.variables)) this.skipServiceLink(claim, routes);
    else if (deadEnd) this.bindUnknown(claim, name, deadEnd);
    else this.add(claim, routes);
  }

  private add(first: Claim, routes: readonly Route[], lead: number = 0): void {
    const { value } = first;
    for (const route of routes) {
      if (typeof value === "string" && this.saysNothing(value, route)) continue;
      const claim = route === routes[0] ? first : first.with(value);
      claim.route = route.path;
      claim.rank = route.rank - lead;
      claim.isTentative =
        route.isTentative && (route.isShared || routes.length > 1 || this.layer.naming !== undefined);
      if (route.isPastLimit) this.refuse(claim, route);
      else this.binding.claims.push(claim);
    }
  }

  private saysNothing(text: string, route: Route): boolean {
    const { options, plan } = this.binding;
    if (isBlank(text, route.shape, options.ignoreEmpty)) return true;
    // With no prefix, the shell's `USER=app` is not meant for a group called `user`.
    const mayBeOthers = plan.prefix === "" && !this.layer.naming && isPlainGroup(route);
    return mayBeOthers && !/^\s*(?:\{|null\s*$)/.test(text);
  }

  private refuse(claim: Claim, { path }: Route): void {
    const depth = path.findIndex((key) => typeof key === "number" && key > MAX_INDEX);
    if (depth < 0) reportUnreadable(PAST_DEPTH, claim, path.slice(0, 1), this.binding);
    else reportUnreadable(PAST_INDEX, claim, path.slice(0, depth), this.binding);
  }

  private bindFile(pointer: Claim, name: string, routes: readonly Route[]): void {
    const [route] = routes;
    if (pointer.problem) this.add(pointer, routes);
    if (!route || typeof pointer.value !== "string" || pointer.value.trim() === "") return;
    const conflict = rivalryOf(name, this.layer);
    if (conflict) this.add(pointer.failing(conflict), routes, CONFLICT_LEAD);
    else this.add(readNamedFile(pointer, route.shape, this.binding), routes);
  }

  private skipServiceLink(claim: Claim, [route]: readonly Route[]): void {
    if (!route || route.isKeyed) return;
    this.binding.warnings.push({
      code: "ignored_value",
      path: [...route.path],
      message: "was not set from a variable that Kubernetes adds for a service of the same name",
      claim,
      hint: "set enableServiceLinks: false on the pod, or use another envPrefix",
    });
  }

  private bindUnknown(claim: Claim, name: string, deadEnd: DeadEnd): void {
    const { options, plan, claims } = this.binding;
    const isProfile = typeof options.profile === "object" && options.profile.from === name;
    if (this.layer.naming || isProfile) return;
    const { route, rest } = deadEnd;
    const policy = route.extra ?? options.extra ?? "warn";
    const path = [...route.path, rest === rest.toUpperCase() ? rest.toLowerCase() : rest];
    if (policy === "allow" && route.shape.structure === "group") {
      claims.push(Object.assign(claim, { route: path, rank: rankAt(path, 0) }));
      return;
    }
    const hint = (): string | undefined => {
      if (route.shape.type.kind === "standard")
        return `another library's schema is set as a whole: give ${name.slice(0, -(plan.delimiter + rest).length)} as JSON`;
      const plain = name.replace(/_FILE$/i, "");
      if (plain !== name && this.matcher.match(plain).routes.length > 0)
        return `only a t.secret() is read from a file: declare it as one, or set ${plain}`;
      const near = nearestVariable(name, deadEnd, plan.delimiter);
      return near && `did you mean ${near}?`;
    };
    reportUnknown({ claim, path, hint }, policy, this.binding);
  }
}
