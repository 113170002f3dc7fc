// Starts another program, and stands in for it: signals go to it, and the command ends as it does.
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { constants } from "node:os";
import type { Readable } from "node:stream";
import { isatty } from "node:tty";
import { errorCode } from "../../base/paths.js";
import type { Environment } from "../../base/platform.js";
import { quote } from "../../base/text.js";
import { allowClosedOutput, type Reply, type Write, writeError, writeOut } from "../output.js";
import { CommandError } from "../usage.js";

/** Changes a stream of bytes as it passes. */
export type Filter = (chunks: AsyncIterable<Buffer>) => AsyncIterable<Uint8Array>;

/** How a program is started. */
export interface ProgramOptions {
  env: Environment;
  cwd?: string | undefined;
  /** What its stdout and stderr each pass through. Without one, it writes to the command's own. */
  filter?: Filter | undefined;
}

const PASSED_ON: readonly NodeJS.Signals[] = ["SIGINT", "SIGQUIT", "SIGTERM", "SIGHUP", "SIGUSR1", "SIGUSR2"];
/** A terminal sends these to the program as well, and many take a second one as an order to skip their clean-up. */
const FROM_KEYBOARD: readonly NodeJS.Signals[] = ["SIGINT", "SIGQUIT"];

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: "there is no such program",
  ENOTDIR: "a part of its path is not a folder",
  EACCES: "it is not executable",
  E2BIG: "its arguments and variables are too long",
};

/** With the status that a shell would give. */
function startError(program: string, error: unknown): CommandError {
  const code = errorCode(error) ?? "";
  const hint = code === "ENOENT" && /\s/.test(program) ? " No shell is used, so give each word apart." : "";
  const message = `Cannot run ${quote(program)}: ${REASONS[code] ?? code}.${hint}`;
  return new CommandError(message, code === "ENOENT" ? 127 : 126);
}

function passSignalsTo(child: ChildProcess): void {
  const passOn = (signal: NodeJS.Signals): void => {
    const hasExited = child.exitCode !== null || child.signalCode !== null;
    // What the program left running may still hold its output open.
    if (hasExited) for (const stream of [child.stdout, child.stderr]) stream?.destroy();
    else if (!(FROM_KEYBOARD.includes(signal) && isatty(0))) child.kill(signal);
  };
  // A listener of the app's module would end this process ahead of the program.
  for (const signal of PASSED_ON) process.removeAllListeners(signal).on(signal, () => passOn(signal));
  process.on("exit", () => child.kill());
}

/** Copies at the reader's pace. When the reader has gone, the program finds its own output closed. */
async function relay(stream: Readable | null, filter: Filter, write: Write): Promise<void> {
  if (!stream) return;
  try {
    for await (const bytes of filter(stream)) if (await new Promise((done) => write(bytes, done))) break;
  } catch (error) {
    if (errorCode(error) !== "ERR_STREAM_PREMATURE_CLOSE") throw error;
  }
}

function endingOf({ exitCode, signalCode }: ChildProcess): Reply {
  if (signalCode === null) return { status: exitCode ?? 1 };
  const status = 128 + constants.signals[signalCode];
  // Node takes this one as an order to open its debugger.
  return signalCode === "SIGUSR1" ? { status } : { status, signal: signalCode };
}

/** Runs a program to its end, with no shell. Throws a `CommandError` if it cannot be started. */
export async function startProgram(
  [program = "", ...args]: readonly string[],
  { env, cwd, filter }: ProgramOptions,
): Promise<Reply> {
  const output = filter ? "pipe" : "inherit";
  let child: ChildProcess;
  try {
    child = spawn(program, args, { cwd, env, stdio: ["inherit", output, output] });
    passSignalsTo(child);
    await once(child, "spawn");
  } catch (error) {
    throw startError(program, error);
  }
  allowClosedOutput();
  const relays = filter
    ? [relay(child.stdout, filter, writeOut), relay(child.stderr, filter, writeError)]
    : [];
  await Promise.all([once(child, "exit"), ...relays]);
  return endingOf(child);
}
