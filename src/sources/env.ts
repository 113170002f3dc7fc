import { DefinitionError } from "../base/definition-error.js";
import type { DeclaredField, Source } from "./source.js";

/** How to set a field through a variable. */
export function variableHint({ variables }: DeclaredField): string {
  return `set ${variables[0]}`;
}

const ENV: Source = {
  name: "env",
  reads: "process",
  read: (ctx) => ({ variables: ctx.env, fileVariables: true }),
  hint: variableHint,
};

/** Environment variables. For a secret field, `NAME_FILE` names a file that holds the value. */
export function env(...none: []): Source {
  if (none.length > 0) throw envArgumentError();
  return ENV;
}

/** The error for `env("APP_")` or `env({ prefix })`. */
export function envArgumentError(): DefinitionError {
  return new DefinitionError(
    "invalid_option",
    'env() takes no arguments. A prefix is an option of the class: Settings(fields, { envPrefix: "APP_" }).',
  );
}
