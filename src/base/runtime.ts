// What the library does to the running process.
import { errorCode } from "./paths.js";
import { builtin, canExit, currentProcess, mayReadEnvironment } from "./platform.js";

/** Runs synchronous code that must not see some variables. The real environment is not changed. */
export function hidingVariables<T>(names: readonly string[], run: () => T): T {
  const running = currentProcess();
  const mayRead = mayReadEnvironment();
  if (!running || (mayRead && !names.some((name) => running.env[name]))) return run();
  const { env } = running;
  // Where the environment is restricted, even a look at one of these names would throw.
  const entries = mayRead ? Object.entries(env) : [];
  running.env = Object.fromEntries(entries.filter(([name]) => !names.includes(name.toUpperCase())));
  try {
    return run();
  } finally {
    running.env = env;
  }
}

/** Shows a warning the way the runtime does. */
export function emitWarning(message: string, code: string): void {
  const running = currentProcess();
  if (running?.emitWarning) running.emitWarning(message, { type: "SettingsWarning", code });
  else console.warn(`SettingsWarning: ${message}`);
}

/**
 * Prints the text, to stdout for status 0 and to stderr otherwise, and ends the process. Where there is
 * none to end, it throws `error`, so that the runtime reports that.
 */
export function exitWith(text: string, status: number, error: unknown = new Error(text)): never {
  const running = currentProcess();
  if (!running || !canExit()) throw error;
  const { writeSync } = builtin("fs");
  const bytes = new TextEncoder().encode(`${text}\n`);
  // Written synchronously: `process.exit` drops whatever a stream has not yet sent down a pipe.
  for (let sent = 0; sent < bytes.length; ) {
    try {
      sent += writeSync(status === 0 ? 1 : 2, bytes, sent);
    } catch (failure) {
      if (errorCode(failure) !== "EAGAIN") break;
    }
  }
  return running.exit(status);
}
