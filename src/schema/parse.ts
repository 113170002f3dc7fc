// The ways into the engine: from a value and from JSON text.
import { checkOptions, type OptionRules } from "../base/definition-error.js";
import { DocumentError, positionAt } from "../base/document.js";
import { readJson } from "../base/json.js";
import { trust } from "../base/objects.js";
import { type Result, showWarning, ValidationError } from "./errors.js";
import { titleOf } from "./inspect.js";
import { buildIssues } from "./issues.js";
import { type Draft, FAILED, type ParseOptions, Run, type Runner } from "./run.js";
import type { Schema } from "./schema.js";

const PARSE_OPTIONS: OptionRules = {
  strict: "boolean",
  context: "any",
  byAlias: "boolean",
  byName: "boolean",
};
const NO_OPTIONS: ParseOptions = {};

/** Runs a validation from start to end. `subject` is the schema, or a name, for the error's first line. */
export function execute<Out>(
  runner: Runner,
  input: unknown,
  options: ParseOptions | undefined,
  subject: Schema | string,
): Result<Out> {
  if (options !== undefined) checkOptions("parse", options, PARSE_OPTIONS);
  const run = new Run(options ?? NO_OPTIONS);
  const value = runner(input, run);
  if (run.warnings.length > 0)
    for (const warning of buildIssues(run.warnings, run.secrets)) showWarning(warning);
  if (value !== FAILED) return { ok: true, value: trust(value) };
  const name = typeof subject === "string" ? subject : titleOf(subject);
  return { ok: false, error: new ValidationError(buildIssues(run.issues, run.secrets), name) };
}

/** Says why text is not JSON, without quoting it. Any other error is thrown on. */
export function jsonProblem(error: unknown): Pick<Draft, "code" | "message"> {
  if (!(error instanceof DocumentError)) throw error;
  return error.isLimit
    ? { code: "limit_exceeded", message: error.message }
    : { code: "json_invalid", message: `invalid JSON at character ${error.offset + 1}: ${error.message}` };
}

/** Parses JSON text and validates what it holds. */
export function runJson(schema: Schema, text: unknown, run: Run): unknown {
  let document: ReturnType<typeof readJson>;
  try {
    const source = text instanceof Uint8Array ? new TextDecoder("utf-8", { fatal: true }).decode(text) : text;
    if (typeof source !== "string") return run.report({ code: "json_type", message: "expected JSON text" });
    document = readJson(source);
  } catch (error) {
    return run.report(
      jsonProblem(error instanceof TypeError ? new DocumentError("it is not UTF-8", 0) : error),
    );
  }
  const outer = run.numeralAt;
  const depth = run.path.length;
  run.numeralAt = (path) => positionAt(document.positions(), path.slice(depth))?.literal;
  const value = schema.run(document.value, run);
  run.numeralAt = outer;
  return value;
}
