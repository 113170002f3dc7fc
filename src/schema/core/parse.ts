import { checkOptions, type OptionRules } from "../../base/check-options.js";
import { trust } from "../../base/objects.js";
import { type Result, ValidationError } from "../errors/errors.js";
import { buildIssues } from "../errors/issues.js";
import { showWarning } from "../errors/render.js";
import { acceptsAbsence, titleOf } from "./inspect.js";
import { runJson } from "./json-text.js";
import { FAILED, type ParseOptions, Run, type Runner } from "./run.js";
import type { Schema } from "./schema.js";
import type { StandardProps } from "./standard.js";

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

/** As `execute`, from JSON text. */
export function executeJson<Out>(
  schema: Schema<Out>,
  text: unknown,
  options: ParseOptions | undefined,
): Result<Out> {
  return execute((input, run) => runJson(schema, input, run), text, options, schema);
}

/** The Standard Schema interface of a schema. */
export function standardPropsOf<Out, In>(schema: Schema<Out, In>): StandardProps<Out, In> {
  return {
    version: 1,
    vendor: "basesettings",
    validate: (value) => {
      // Other libraries pass `undefined` for a key that is not there.
      const isMissing = value === undefined && !acceptsAbsence(schema);
      const result = execute<Out>(
        isMissing ? (_, run) => run.missing() : schema.run,
        value,
        undefined,
        schema,
      );
      return result.ok ? { value: result.value } : { issues: result.error.issues };
    },
  };
}
