// What the library does to the running process.
import { trust } from "./objects.js";
import { errorCode } from "./paths.js";
import { builtin, currentProcess } from "./platform.js";

/** Runs synchronous code that must not see some variables. The real environment is not changed. */
export function hidingVariables<T>(names: readonly string[], run: () => T): T {
  const host = currentProcess();
  if (!host || !names.some((name) => host.env[name])) return run();
  const { env } = host;
  host.env = Object.fromEntries(Object.entries(env).filter(([name]) => !names.includes(name.toUpperCase())));
  try {
    return run();
  } finally {
    host.env = env;
  }
}

/** Shows a warning the way the runtime does. */
export function emitWarning(message: string, code: string): void {
  const host = currentProcess();
  if (host?.emitWarning) host.emitWarning(message, { type: "SettingsWarning", code });
  else console.warn(`SettingsWarning: ${message}`);
}

/** Prints the text, to stdout for status 0 and to stderr otherwise, and ends the process. */
export function exitWith(text: string, status: number): never {
  const { writeSync } = builtin("fs");
  const bytes = new TextEncoder().encode(`${text}\n`);
  // Written synchronously: `process.exit` drops whatever a stream has not yet sent down a pipe.
  for (let sent = 0; sent < bytes.length; ) {
    try {
      sent += writeSync(status === 0 ? 1 : 2, bytes, sent);
    } catch (error) {
      if (errorCode(error) !== "EAGAIN") break;
    }
  }
  return trust<NodeJS.Process>(currentProcess()).exit(status);
}
