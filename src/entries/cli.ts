export { type HelpOptions, HelpRequested, helpText } from "../cli/help.js";
export type { CliOptions } from "../cli/options.js";
export { type RunCliOptions, runCli } from "../cli/run.js";
export { cli } from "../cli/source.js";
export { type ToArgsOptions, toArgs } from "../cli/to-args.js";
