import { DocumentError, type Position, positionAt } from "../../base/document.js";
import { readJson } from "../../base/json.js";
import { isBytes } from "../../base/objects.js";
import type { RawIssue, Run } from "./run.js";
import type { Schema } from "./schema.js";

/** Says why text is not JSON, without quoting it. Any other error is thrown on. */
export function jsonProblem(error: unknown): Pick<RawIssue, "code" | "message"> {
  if (!(error instanceof DocumentError)) throw error;
  return error.isLimit
    ? { code: "limit_exceeded", message: error.message }
    : { code: "json_invalid", message: `invalid JSON at character ${error.offset + 1}: ${error.message}` };
}

/** How each number in a document is written, where it is written in only one way. */
function literalsByValue(root: Position): Map<number, string | undefined> {
  const literals = new Map<number, string | undefined>();
  const positions = [root];
  for (const { literal, children } of positions) {
    for (const child of children?.values() ?? []) positions.push(child);
    const number = Number(literal);
    literals.set(number, !literals.has(number) || literals.get(number) === literal ? literal : undefined);
  }
  return literals;
}

/** Parses JSON text and validates what it holds. */
export function runJson(schema: Schema, text: unknown, run: Run): unknown {
  let document: ReturnType<typeof readJson>;
  try {
    const source = isBytes(text) ? new TextDecoder("utf-8", { fatal: true }).decode(text) : text;
    if (typeof source !== "string") return run.report({ code: "json_type", message: "expected JSON text" });
    document = readJson(source);
  } catch (error) {
    return run.report(
      jsonProblem(error instanceof TypeError ? new DocumentError("it is not UTF-8", 0) : error),
    );
  }
  const outer = run.numeralAt;
  const depth = run.path.length;
  let byValue: Map<number, string | undefined> | undefined;
  run.numeralAt = (path, number) => {
    const literal = positionAt(document.positions(), path.slice(depth))?.literal;
    if (Number(literal) === number) return literal;
    // An alias or a `before` has moved the number, so it can only be known by its value.
    byValue ??= literalsByValue(document.positions());
    return byValue.get(number);
  };
  const value = schema.run(document.value, run);
  run.numeralAt = outer;
  return value;
}
