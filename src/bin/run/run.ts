// The `run` command: starts a program with valid settings as its variables.
import type { Environment } from "../../base/platform.js";
import type { Outcome } from "../../settings/load.js";
import { renderWarnings } from "../check.js";
import { type Reply, writeError } from "../output.js";
import type { Invocation } from "../usage.js";
import { environmentFor } from "./environment.js";
import { startProgram } from "./program.js";
import { redactingFilter } from "./redact.js";

/** Runs the program to its end. `parent` is the environment that the command was started with. */
export async function run(
  settings: object,
  { provenance, warnings }: Outcome,
  { trailing, redact, profile }: Invocation,
  parent: Environment,
): Promise<Reply> {
  const option = provenance.inputs.options.profile;
  const chosen = profile !== undefined && typeof option === "object" ? { [option.from]: profile } : {};
  const laid = environmentFor(settings, provenance, { ...parent, ...chosen });
  await new Promise((done) => writeError(renderWarnings([...warnings, ...laid.warnings]), done));
  return startProgram(trailing, { env: laid.env, filter: redact ? redactingFilter(settings) : undefined });
}
