// What a source is told about the fields, and about what earlier sources have set.
import type { Dictionary, Key } from "../../base/objects.js";
import { holdsSecret } from "../../schema/core/inspect.js";
import type { DeclaredField, SourceField } from "../../sources/source.js";
import { isSamePath, type Plan, takesFile } from "../plan/plan.js";
import type { Route } from "../plan/route.js";
import { isBinary } from "../plan/shape.js";

/** What the sources ahead of one have set. */
export interface Earlier {
  /** Merged, but not validated. */
  readonly values: Readonly<Dictionary>;
  /** Whether later sources have nothing to add at a path. */
  isSet(path: readonly Key[]): boolean;
}

/** The field at the end of a route. `earlier` is only called if the source asks whether the field is set. */
export function sourceField(plan: Plan, route: Route, earlier: () => Earlier): SourceField {
  const { path, shape, isInSecret } = route;
  return {
    path,
    isSecret: isInSecret || holdsSecret(shape.schema),
    isNested: shape.structure !== "leaf",
    takesFile: takesFile(plan, route),
    isText: shape.type.kind === "string",
    isBinary: isBinary(shape),
    get isSet(): boolean {
      return earlier().isSet(path);
    },
  };
}

/** The fields that the settings declare, each once. */
export function declaredFields(plan: Plan, earlier: () => Earlier): DeclaredField[] {
  const fields: DeclaredField[] = [];
  for (const { route, variables } of plan.declared) {
    const isGroup = route.shape.structure === "group" || route.shape.structure === "tagged";
    if (isGroup || (route.isTentative && fields.some(({ path }) => isSamePath(path, route.path)))) continue;
    fields.push(Object.assign(sourceField(plan, route, earlier), { variables }));
  }
  return fields;
}
