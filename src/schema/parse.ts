import { checkOptions, type OptionRules } from "../base/definition-error.js";
import { trust } from "../base/objects.js";
import { type Result, ValidationError } from "./errors.js";
import { titleOf } from "./inspect.js";
import { buildIssues } from "./issues.js";
import { showWarning } from "./render.js";
import { FAILED, type ParseOptions, Run, type Runner } from "./run.js";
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
