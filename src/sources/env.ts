import { DefinitionError } from "../base/definition-error.js";
import { fileVariableOf } from "../base/names.js";
import { type Environment, mayReadEnvironment, processEnvironment } from "../base/platform.js";
import type { DeclaredField, Source, SourceContext } from "./source.js";

/** How to set a field through a variable. */
export function variableHint({ variables }: DeclaredField): string {
  return `set ${variables[0]}`;
}

/** The variables that the settings declare, each asked for by name, for Deno's `--allow-env=APP_*`. */
function readByName(ctx: SourceContext): Environment {
  const delimiter = ctx.nestedDelimiter;
  const found: Record<string, string> = {};
  const read = (name: string): boolean => {
    const value = mayReadEnvironment(name) ? ctx.env[name] : undefined;
    if (value !== undefined) found[name] = value;
    return value !== undefined;
  };
  const declared = ctx.fields.flatMap(({ variables }) => variables);
  const refused = declared.filter((name) => !mayReadEnvironment(name));
  if (refused.length > 0) {
    try {
      // In a terminal, this makes Deno ask the user.
      return { ...ctx.env };
    } catch {
      const message = `Deno does not allow reading ${refused.join(", ")}`;
      ctx.fail({
        code: "source_failed",
        message,
        hint: "add each name, or its prefix and *, to --allow-env",
      });
    }
  }
  for (const name of [...declared, ...ctx.declaredVariables]) [name, fileVariableOf(name)].forEach(read);
  for (const name of declared) {
    const item = ctx.match(`${name}${delimiter}0`);
    if (!item) continue;
    for (let index = 0; read(`${name}${delimiter}${index}`); index++);
    if (name in found || (item.path.at(-1) === 0 && !item.isNested)) continue;
    ctx.warn({
      code: "ignored_value",
      message: `Deno does not allow listing variables, so any that starts with ${name}${delimiter} is missed`,
      hint: `set ${name} as JSON, or run with a plain --allow-env`,
    });
  }
  return found;
}

function variablesOf(ctx: SourceContext): Environment {
  return mayReadEnvironment() || ctx.env !== processEnvironment() ? ctx.env : readByName(ctx);
}

const ENV: Source = {
  name: "env",
  reads: "process",
  read: (ctx) => ({ variables: variablesOf(ctx), fileVariables: true }),
  hint: variableHint,
};

/** Environment variables. For a secret field, `NAME_FILE` names a file that holds the value. */
export function env(...none: []): Source {
  if (none.length > 0) throw envArgumentError();
  return ENV;
}

/** The error for `env("APP_")` or `env({ prefix })`. */
function envArgumentError(): DefinitionError {
  return new DefinitionError(
    "invalid_option",
    'env() takes no arguments. A prefix is an option of the class: Settings(fields, { envPrefix: "APP_" }).',
  );
}
