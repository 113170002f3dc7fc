import { childrenOf } from "../../schema/core/inspect.js";
import { isBlankSecret } from "../../secrets/secret.js";
import { type Candidate, DEFAULTS } from "../bind/candidate.js";
import { isBlank, type Shape, shapeOf } from "../plan/shape.js";

function takesNumbers({ type }: Shape): boolean {
  return type.kind === "int" || type.kind === "port" || type.kind === "number" || type.kind === "bigint";
}

/** Whether a YAML scalar is better taken as YAML types it than as its text. */
function prefersYamlType(shape: Shape, value: unknown, text: string): boolean {
  if (shape.takesRawText) return false;
  if (shape.structure === "open" || (shape.keepsYamlType && typeof value !== "string")) return true;
  if (shape.structure !== "union")
    return takesNumbers(shape) && /^(?:0[xo]|[+-]?\.[in])/i.test(text) && typeof value !== "string";
  return childrenOf(shape.type)
    .map(shapeOf)
    .some((branch) => {
      if ("values" in branch.type) return branch.type.values.some((choice) => choice === value);
      return typeof value === "boolean"
        ? branch.type.kind === "boolean"
        : typeof value !== "string" && takesNumbers(branch);
    });
}

/** The candidate as a shape reads it, or nothing if to that shape it says "not set". */
export function interpret(
  given: Candidate,
  shape: Shape,
  ignoreEmpty: boolean | undefined,
): Candidate | undefined {
  let candidate = given;
  if (candidate.problem) return candidate;
  if (candidate.value === undefined) return undefined;
  if (candidate.form === "data" && candidate.value !== null && typeof candidate.value !== "object") {
    const problem = candidate.treeProblem();
    if (problem) return candidate.failing(problem);
    const text = candidate.literal("text");
    const numeral =
      shape.type.kind === "decimal" && typeof candidate.value === "number"
        ? candidate.literal("numeral")
        : undefined;
    if (text !== undefined && !prefersYamlType(shape, candidate.value, text))
      candidate = candidate.with(text, "text");
    else if (numeral !== undefined) candidate = candidate.with(numeral);
  }
  const { value, form } = candidate;
  if (shape.isSecret && candidate.from !== DEFAULTS && isBlankSecret(value)) return undefined;
  if (typeof value !== "string" || form === "code") return candidate;
  // In a typed file `""` is a value.
  if (form === "data") return value === "" && ignoreEmpty ? undefined : candidate;
  if (isBlank(value, shape, ignoreEmpty)) return undefined;
  return shape.takesNull && (shape.type.kind === "string" ? value : value.trim()) === "null"
    ? candidate.with(null)
    : candidate;
}
