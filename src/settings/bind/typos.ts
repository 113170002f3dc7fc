import { nearest } from "../../base/nearest.js";
import { childrenOf } from "../../schema/core/inspect.js";
import type { DeadEnd } from "../plan/route.js";
import { groupOf, type Shape, shapeOf } from "../plan/shape.js";

/** A recursive schema has names without end. */
const MAX_LEVELS = 4;

/** How the names of the fields below a place end. */
function namesBelow(shape: Shape, delimiter: string, levels: number): string[] {
  if (levels === 0) return [];
  if (shape.structure === "tagged" || shape.structure === "union")
    return childrenOf(shape.type).flatMap((branch) => namesBelow(shapeOf(branch), delimiter, levels));
  if (shape.structure !== "group") return [];
  return groupOf(shape).fields.flatMap(({ variable, shape: inner }) => [
    variable,
    ...namesBelow(inner, delimiter, levels - 1).map((name) => variable + delimiter + name),
  ]);
}

/** The variable that a name which led nowhere was most likely meant to be. */
export function nearestVariable(
  name: string,
  { route, rest }: DeadEnd,
  delimiter: string,
): string | undefined {
  const near = nearest(rest, namesBelow(route.shape, delimiter, MAX_LEVELS));
  return near && name.slice(0, name.length - rest.length) + near;
}
