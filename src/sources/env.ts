import { envArgumentError } from "./env-argument.js";
import type { DeclaredField, Source } from "./source.js";

/** How to set a field through a variable. */
export function variableHint({ variables }: DeclaredField): string {
  return `set ${variables[0]}`;
}

const ENV: Source = {
  name: "env",
  reads: "process",
  read: (ctx) => ({ variables: ctx.env, readsFiles: true }),
  hint: variableHint,
};

/** Environment variables. For a secret field, `NAME_FILE` names a file that holds the value. */
export function env(...none: []): Source {
  if (none.length > 0) throw envArgumentError();
  return ENV;
}
