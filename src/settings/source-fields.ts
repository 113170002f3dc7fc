// What a source is told about the fields, and about what earlier sources have set.
import type { Key } from "../base/objects.js";
import { holdsSecret } from "../schema/inspect.js";
import type { DeclaredField, SecretNaming, SourceContext, SourceField } from "../sources/source.js";
import { DEFAULTS } from "./claim.js";
import type { Load } from "./load.js";
import type { Merged } from "./merged.js";
import { matcherOf } from "./names.js";
import { isSamePath, type Plan } from "./plan.js";
import type { Route } from "./route.js";
import { isBinary } from "./shape.js";

/** Gives what earlier sources have set. It is only called if a source asks. */
type Earlier = () => Merged | undefined;

/** Whether later sources have nothing to add to a node. */
const isFull = (node: Merged | undefined): boolean => node?.isDecidedAbove(DEFAULTS) ?? false;

function isSet(root: Merged | undefined, path: readonly Key[]): boolean {
  let node = root;
  for (const key of path) {
    // A higher layer's null, or its whole list, leaves no room below it.
    if (node && (node.input === null || (node.shape.structure === "list" && isFull(node)))) return true;
    node = node?.part(key) ?? (typeof key === "string" ? node?.part(key.toLowerCase()) : undefined);
  }
  return isFull(node);
}

function describe({ path, shape, isInSecret }: Route, earlier: Earlier): SourceField {
  return {
    path,
    isSecret: isInSecret || holdsSecret(shape.schema),
    isNested: shape.structure !== "leaf",
    isBinary: isBinary(shape),
    get isSet(): boolean {
      return isSet(earlier(), path);
    },
  };
}

/** The fields that the settings declare, each once. */
export function declaredFields(plan: Plan, earlier: Earlier): DeclaredField[] {
  const fields: DeclaredField[] = [];
  for (const { route, variables } of plan.declared) {
    const isGroup = route.shape.structure === "group" || route.shape.structure === "tagged";
    if (isGroup || (route.isTentative && fields.some(({ path }) => isSamePath(path, route.path)))) continue;
    fields.push(Object.assign(describe(route, earlier), { variables }));
  }
  return fields;
}

/** The place that a name would set. */
export function fieldNamed(
  name: string,
  naming: SecretNaming | undefined,
  plan: Plan,
  earlier: Earlier,
): SourceField | undefined {
  const [route] = matcherOf(plan, naming).match(name).routes;
  return route && describe(route, earlier);
}

const earlierByContext = new WeakMap<SourceContext, Merged | undefined>();

/** Gives what the sources ahead of one have set, which is merged when it is first asked for. */
export function earlierOf(ctx: SourceContext, load: Load): Earlier {
  return () => {
    if (!earlierByContext.has(ctx)) earlierByContext.set(ctx, load.layering().mergeSoFar());
    return earlierByContext.get(ctx);
  };
}
