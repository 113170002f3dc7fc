// The command line of the benchmark.
import { resolve } from "node:path";
import { parseArgs } from "node:util";

export const USAGE = "Usage: npm run bench -- [WORKLOAD…] [--node BINARY] [--rounds N]";

/** Ends the run with a message about the command line. */
export function refuse(message) {
  console.error(`${message}\n${USAGE}`);
  process.exit(2);
}

function readArguments() {
  try {
    return parseArgs({
      allowPositionals: true,
      options: { node: { type: "string" }, rounds: { type: "string" } },
    });
  } catch (error) {
    return refuse(error.message);
  }
}

const { values, positionals } = readArguments();
if (values.rounds !== undefined && !/^[1-9]\d*$/.test(values.rounds))
  refuse(`--rounds takes a whole number from 1, not "${values.rounds}".`);

/** The workloads that were named. */
export const NAMES = positionals;

/** The Node binary that runs the measured programs. */
export const NODE = values.node ? resolve(process.env.INIT_CWD ?? "", values.node) : process.execPath;

/** The most processes that any one figure is taken from. */
export const MAX_ROUNDS = Number(values.rounds ?? Number.POSITIVE_INFINITY);
