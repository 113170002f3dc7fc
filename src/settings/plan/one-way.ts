// Which shapes give a value from which their input cannot be told.
import { MAX_DEPTH } from "../../base/limits.js";
import { childrenOf } from "../../schema/core/inspect.js";
import { type Shape, shapeOf } from "./shape.js";

/** Whether the program's own code gets a shape's input, and so can tell text from any other form of it. */
export function seesRawInput({ takesRawText, type }: Shape): boolean {
  return takesRawText || type.kind === "standard" || type.kind === "custom";
}

/** Whether a shape's result may be something that it would not take, or would change again. */
export function isOneWay(shape: Shape): boolean {
  const { type } = shape;
  const hasOwnKeys = type.kind === "record" && type.keys !== undefined && isOneWay(shapeOf(type.keys));
  return shape.isReshaped || seesRawInput(shape) || type.kind === "instanceOf" || hasOwnKeys;
}

/** Whether a shape, or any inside it, is one-way. */
export function holdsOneWay(root: Shape): boolean {
  const shapes = new Map([[root, 0]]);
  for (const [shape, depth] of shapes) {
    if (isOneWay(shape)) return true;
    // `lazy` may make new schemas for ever, but they repeat what the first rounds have.
    if (depth > MAX_DEPTH || shapes.size > 10_000) break;
    for (const child of childrenOf(shape.type).map(shapeOf))
      if (!shapes.has(child)) shapes.set(child, depth + 1);
  }
  return false;
}
