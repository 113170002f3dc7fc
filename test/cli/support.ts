import { env, type SettingsError } from "basesettings";
import { type CliOptions, cli } from "basesettings/cli";
import { expect } from "vitest";

/** Load options for a command line, given as words or as one text to split at spaces. */
export function withArgs(
  line: string | string[],
  options: CliOptions = {},
  variables: Record<string, string> = {},
) {
  const args = typeof line === "string" ? line.split(" ").filter(Boolean) : line;
  return { sources: [cli({ args, ...options }), env()], env: variables };
}

/** The error of a load that must fail. */
export function errorOf(result: { error?: SettingsError }) {
  expect(result.error).toBeDefined();
  return result.error as SettingsError;
}

/** Every way in which an error may be printed. */
export const printed = (error: Error) => `${error.stack}\n${JSON.stringify(error)}`;
