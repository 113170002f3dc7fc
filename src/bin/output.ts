// What the command prints, and how it ends.

/** What a command prints, and the status that it ends with. */
export interface Reply {
  status: number;
  /** The signal to end by, as the program that was started did. `status` stands in if that fails. */
  signal?: NodeJS.Signals;
  /** Each is printed as it is. */
  stdout?: string;
  stderr?: string;
  /** What `--json` prints in place of `stdout`, and of a report. */
  json?: unknown;
}

const STYLES = { bold: "1", red: "1;31", green: "32", yellow: "33" };

/** The text with its first line in a style, if it is going to a terminal that wants colour. */
export function paint(text: string, style: keyof typeof STYLES, stream: "stdout" | "stderr"): string {
  const { NO_COLOR, TERM } = process.env;
  if (!process[stream].isTTY || NO_COLOR || TERM === "dumb") return text;
  return text.replace(/^.+/, (line) => `\x1b[${STYLES[style]}m${line}\x1b[0m`);
}

/** Data as JSON text with a line end. */
export function toJsonText(data: unknown): string {
  return `${JSON.stringify(data, (_, value) => (typeof value === "bigint" ? String(value) : value), 2)}\n`;
}

/** Writes to a stream, and calls `done` once the data is on its way or has failed. */
export type Write = (data: string | Uint8Array, done: (error?: Error | null) => void) => unknown;

/** The real stdout, which `guardOutput` keeps from the app. */
export const writeOut: Write = process.stdout.write.bind(process.stdout);
/** The real stderr. */
export const writeError: Write = process.stderr.write.bind(process.stderr);
let hasEnded = false;

/**
 * Readies the process for the app's code. What that prints goes to stderr, so that stdout holds only
 * the result, and if it ends the process, that does not pass for success.
 */
export function guardOutput(file: string): void {
  process.stdout.write = process.stderr.write.bind(process.stderr);
  process.on("exit", (status) => {
    // Status 1 may be that of `loadOrExit` in a copy of the library that is bundled into the app.
    if (hasEnded || status === 1) return;
    writeError(
      `basesettings: ${file} ended the process, or waits for something that never happens.\n`,
      () => {},
    );
    process.exitCode = 2;
  });
}

/** A reader that has seen enough, such as `head`, is no failure. */
export function allowClosedOutput(): void {
  for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});
}

/** Prints the reply and ends the process, which a timer or a server of the app would keep alive. */
export async function finish({ status, signal, stdout = "", stderr = "" }: Reply): Promise<void> {
  if (hasEnded) return;
  hasEnded = true;
  allowClosedOutput();
  await new Promise((done) => writeError(stderr, done));
  await new Promise((done) => writeOut(stdout, done));
  if (signal) process.removeAllListeners(signal).kill(process.pid, signal);
  process.exit(status);
}
