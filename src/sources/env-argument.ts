import { DefinitionError } from "../base/definition-error.js";

/** The error for `env("APP_")` or `env({ prefix })`. */
export function envArgumentError(): DefinitionError {
  return new DefinitionError(
    "invalid_option",
    'env() takes no arguments. A prefix is an option of the class: Settings(fields, { envPrefix: "APP_" }).',
  );
}
