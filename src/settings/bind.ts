// Turns a layer into claims. One binder serves every source.
import { MAX_INDEX, TOO_DEEP } from "../base/limits.js";
import { nearest } from "../base/nearest.js";
import { getOwn, isObject, isPlainObject, isTooDeep } from "../base/objects.js";
import { builtin, resolvePath } from "../base/platform.js";
import { childrenOf } from "../schema/inspect.js";
import { schemaOfInstance } from "../schema/instance.js";
import { isProblem, readSecretFile } from "../sources/read-file.js";
import type { Problem, TreeLayer, VariablesLayer } from "../sources/source.js";
import { Claim, originOf, type Tier } from "./claim.js";
import { isBlank } from "./decode.js";
import { type Findings, reportUnknown, reportUnreadable } from "./findings.js";
import { type Matcher, matcherOf, rankAt } from "./names.js";
import type { Plan } from "./plan.js";
import type { DeadEnd, Route } from "./route.js";
import { isServiceLink } from "./service-links.js";
import { groupOf, type Shape, shapeOf } from "./shape.js";

/** What the binder needs from a load. */
export interface Binding extends Findings {
  readonly plan: Plan;
  /** Where the claims go. */
  readonly claims: Claim[];
  /** Notes a file that a `_FILE` variable named. */
  noteFile(path: string, found: boolean): void;
}

/** Whether a field takes a file's bytes as they are. */
export function isBinary({ type }: Shape): boolean {
  return type.kind === "bytes" && type.options.encoding === "utf8";
}

function fieldNames(shape: Shape, delimiter: string, depth: number = 0): string[] {
  if (shape.structure === "tagged" || shape.structure === "union")
    return childrenOf(shape.type).flatMap((branch) => fieldNames(shapeOf(branch), delimiter, depth));
  if (shape.structure !== "group" || depth > 3) return [];
  return groupOf(shape).fields.flatMap(({ variable, shape: inner }) => [
    variable,
    ...fieldNames(inner, delimiter, depth + 1).map((name) => variable + delimiter + name),
  ]);
}

class VariableBinder {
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

  bind(name: string, problem?: Problem): void {
    const { routes, deadEnd, fileRoutes } = this.matcher.match(name, this.layer.variables);
    if (routes.length === 0 && !deadEnd && !fileRoutes) return;
    const value = this.layer.variables[name];
    if (value === undefined && !problem) return;
    const claim = new Claim(this.tier, name, value, typeof value === "string" ? "text" : "data");
    claim.problem =
      problem ??
      (isObject(value) && isTooDeep(value) ? { code: "limit_exceeded", message: TOO_DEEP } : undefined);
    if (this.layer.isSecret?.(name)) claim.isSecret = true;
    if (fileRoutes && this.layer.readsFiles) this.bindFile(claim, name, fileRoutes);
    else if (!this.layer.naming && isServiceLink(name, this.layer.variables))
      this.skipServiceLink(claim, routes);
    else if (deadEnd) this.bindUnknown(claim, name, deadEnd);
    else this.add(claim, routes);
  }

  private add(first: Claim, routes: readonly Route[]): void {
    const { value } = first;
    for (const route of routes) {
      if (
        typeof value === "string" &&
        (isBlank(value, route.shape, this.binding.options.ignoreEmpty) || this.isOthers(value, route))
      )
        continue;
      const claim = route === routes[0] ? first : first.with(value);
      claim.route = route.path;
      claim.rank = route.rank;
      claim.isTentative = route.isTentative;
      if (route.isPastLimit) this.refuseIndex(claim, route);
      else this.binding.claims.push(claim);
    }
  }

  private refuseIndex(claim: Claim, { path }: Route): void {
    const list = path.slice(
      0,
      path.findIndex((key) => typeof key === "number" && key > MAX_INDEX),
    );
    reportUnreadable(
      { code: "limit_exceeded", message: `a list index must be at most ${MAX_INDEX}` },
      claim,
      list,
      this.binding,
    );
  }

  /** With no prefix, the shell's `USER=app` is not meant for a group called `user`. */
  private isOthers(text: string, { path, shape }: Route): boolean {
    if ((shape.structure !== "group" && shape.structure !== "tagged") || path.length !== 1) return false;
    if (
      this.binding.plan.prefix !== "" ||
      this.layer.naming ||
      shape.takesRawText ||
      shape.isJson ||
      shape.schema.modifiers.env
    )
      return false;
    return !/^\s*(?:\{|null\s*$)/.test(text);
  }

  private bindFile(pointer: Claim, name: string, routes: readonly Route[]): void {
    const { variables, file } = this.layer;
    const [route] = routes;
    if (pointer.problem) this.add(pointer, routes);
    if (typeof pointer.value !== "string" || pointer.value.trim() === "" || !route) return;
    const plain = name.slice(0, -"_FILE".length);
    let value: ReturnType<typeof readSecretFile> = {
      code: "conflict",
      message: `both ${plain} and ${name} are set`,
      hint: "unset one of them",
    };
    const hasRival = Boolean(getOwn(variables, plain));
    if (!hasRival) {
      const path = resolvePath(
        pointer.value.trim(),
        file ? builtin("path").dirname(file) : this.binding.baseDir,
      );
      value = readSecretFile(path, isBinary(route.shape), {});
      this.binding.noteFile(path, value !== undefined);
      value ??= { code: "file_missing", message: "the file that it names does not exist" };
      // What names no folder and no file may be the secret itself, put in the wrong variable.
      if (isProblem(value) && /^[.~]*[\\/]|^[a-z]:\\|\.\w{2,4}$|^[a-z_-]+\//.test(pointer.value))
        value.message += `: ${path}`;
    }
    const claim = pointer.with(
      isProblem(value) ? undefined : value,
      typeof value === "string" ? "text" : "data",
    );
    claim.isSecret = true;
    if (isProblem(value)) claim.problem = value;
    // Just ahead of the variable that it conflicts with, or just behind another spelling of it.
    this.add(
      claim,
      routes.map((each) => ({ ...each, rank: each.rank - (hasRival ? 0.25 : 0) })),
    );
  }

  private skipServiceLink(claim: Claim, [route]: readonly Route[]): void {
    if (!route || route.isKeyed) return;
    this.binding.warnings.push({
      code: "ignored_value",
      path: [...route.path],
      message: "was not set from a variable that Kubernetes adds for a service of the same name",
      origin: originOf(claim, this.binding.baseDir),
      hint: "set enableServiceLinks: false on the pod, or use another envPrefix",
    });
  }

  private bindUnknown(claim: Claim, name: string, { route, rest }: DeadEnd): void {
    const { options, plan, claims } = this.binding;
    const isProfile = typeof options.profile === "object" && options.profile.from === name;
    if (this.layer.naming || isProfile) return;
    const policy = route.extra ?? options.extra ?? "warn";
    const path = [...route.path, rest === rest.toUpperCase() ? rest.toLowerCase() : rest];
    const suggest = (): string | undefined => {
      const near = nearest(rest, fieldNames(route.shape, plan.delimiter));
      return near && name.slice(0, name.length - rest.length) + near;
    };
    if (policy !== "allow" || route.shape.structure !== "group")
      reportUnknown(claim, path, policy, suggest, this.binding);
    else claims.push(Object.assign(claim, { route: path, rank: rankAt(path, 0) }));
  }
}

function bindTree(tier: Tier, layer: TreeLayer, binding: Binding): void {
  const claim = new Claim(tier, undefined, layer.tree, layer.code ? "code" : "data");
  claim.literals = layer;
  if (layer.tree === undefined || layer.tree === null) return;
  if (!isPlainObject(layer.tree) && !schemaOfInstance(layer.tree)) {
    reportUnreadable({ code: "model_type", message: "expected an object of settings" }, claim, [], binding);
  } else if (isTooDeep({ ...layer.tree })) {
    reportUnreadable({ code: "limit_exceeded", message: `${TOO_DEEP}, or holds itself` }, claim, [], binding);
  } else binding.claims.push(claim);
}

/** Adds the claims of one layer to a binding. */
export function bind(tier: Tier, binding: Binding): void {
  const { layer } = tier;
  if ("tree" in layer) bindTree(tier, layer, binding);
  else if ("entries" in layer) {
    for (const [index, { path, value, name }] of layer.entries.entries()) {
      binding.claims.push(
        Object.assign(new Claim(tier, name, value, "text"), { route: path, rank: rankAt(path, index) }),
      );
    }
  } else {
    const binder = new VariableBinder(tier, layer, binding);
    for (const name of Object.keys(layer.variables)) binder.bind(name);
    if (layer.problems)
      for (const [name, problem] of Object.entries(layer.problems)) binder.bind(name, problem);
  }
}
