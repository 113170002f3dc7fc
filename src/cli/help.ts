import { checkOptions } from "../base/check-options.js";
import { fileVariableOf } from "../base/names.js";
import { append, getOwn } from "../base/objects.js";
import { alternatives } from "../base/text.js";
import { factsOf, ownDescriptionOf } from "../describe/fields/facts.js";
import { sourceVariablesOf } from "../describe/fields/source-variables.js";
import { EarlyExit } from "../settings/read/read.js";
import { type HelpRow, type HelpSection, hang, inColumns, terminalWidth, wrap } from "./columns.js";
import { type Command, canRun, isTaken, lineageOf, rootCommand, subcommandOf } from "./command.js";
import type { Flag } from "./flags.js";
import { flagRow, labelOf, positionalLabel, positionalRow } from "./help-rows.js";
import { BUILT_IN } from "./parse.js";
import type { Program } from "./program.js";

/** Thrown by a load whose arguments ask for help. The message is the help. `loadOrExit` prints it and exits 0. */
export class HelpRequested extends EarlyExit {
  override get name(): string {
    return "HelpRequested";
  }
}

/** Options of `helpText`. */
export interface HelpOptions {
  /** The program's name. That in the class's `cli()`, or else that of the running script, by default. */
  programName?: string | undefined;
  /** The most columns in a line. The terminal's by default, or 80 if there is none. */
  width?: number | undefined;
}

const isVisible = ({ isHidden }: Flag): boolean => !isHidden;

const summaryOf = ({ plan }: Command): string | undefined => plan && ownDescriptionOf(plan.root.shape);

function usageOf(command: Command): string[] {
  const { name, flags, subcommands } = command;
  const operands = subcommands
    ? [canRun(command) ? "[command]" : "<command>"]
    : flags.positionals.filter(isVisible).map(positionalLabel);
  return ["Usage:", name, "[options]", ...operands];
}

function commandRows(parent: Command): HelpRow[] {
  return Object.keys(parent.subcommands ?? {}).map((label) => {
    const command = subcommandOf(parent, label);
    const inner = command.subcommands && `Commands: ${Object.keys(command.subcommands).join(", ")}`;
    return { label, description: summaryOf(command)?.trim().split("\n", 1)[0] ?? inner, notes: [] };
  });
}

function builtInRows(command: Command): HelpRow[] {
  const row = (names: readonly string[], description: string): HelpRow[] => {
    const free = names.filter((name) => !isTaken(command, name));
    return free.length > 0 ? [{ label: labelOf(free), description, notes: [] }] : [];
  };
  const help = row(BUILT_IN.help, "Show this help");
  return command.version === undefined ? help : [...help, ...row(BUILT_IN.version, "Show the version")];
}

/** The rows of a command's flags by group, those in none first. A flag that `inner` has too is its to show. */
function flagRows({ flags: table }: Command, inner: readonly Command[]): Map<Flag | undefined, HelpRow[]> {
  const isFree = (name: string): boolean => !inner.some(({ flags }) => flags.meanings.has(name));
  const groups = new Map<Flag | undefined, HelpRow[]>([[undefined, []]]);
  for (const flag of table.flags.filter((each) => isVisible(each) && !each.isPositional)) {
    const row = flagRow(flag, table, isFree);
    if (row) append(groups, flag.hasFields ? flag : table.at(flag.path.slice(0, -1)), row);
  }
  return groups;
}

function flagSections(command: Command, inner: readonly Command[]): HelpSection[] {
  const isOwn = inner.length === 0;
  return [...flagRows(command, inner)].map(([group, rows]): HelpSection => {
    const description = group && ownDescriptionOf(group.fields[0].route.shape);
    if (group) return { title: `Options for ${group.name.slice(2)}`, description, rows };
    return isOwn
      ? { title: "Options", rows: [...rows, ...builtInRows(command)] }
      : { title: `Options of ${command.name}`, rows };
  });
}

/** All the rows of one class of a loader, but for the tag's. */
function classRows({ flags: table }: Command, tag: Flag | undefined): HelpRow[] {
  return table.flags
    .filter((flag) => isVisible(flag) && flag !== tag)
    .flatMap((flag) =>
      flag.isPositional ? positionalRow(flag, table) : (flagRow(flag, table, () => true) ?? []),
    );
}

/** The flags that all the classes of a loader have alike, and then those of each class. */
function loaderSections(command: Command, tag: string): HelpSection[] {
  const byClass = command.classes.map((each) => {
    const flag = each.flags.at([tag]);
    const tags = flag ? (factsOf(flag.fields[0]).choices ?? []) : [];
    const title = `Options with ${command.flags.at([tag])?.name} ${alternatives(tags)}`;
    return { title, description: summaryOf(each), rows: classRows(each, flag) };
  });
  const isCommon = (row: HelpRow): boolean =>
    byClass.every(({ rows }) => rows.some((other) => JSON.stringify(other) === JSON.stringify(row)));
  const common = byClass[0]?.rows.filter(isCommon) ?? [];
  return [
    {
      title: "Options",
      rows: [...(flagRows(command, []).get(undefined) ?? []), ...common, ...builtInRows(command)],
    },
    ...byClass.map((section) => ({ ...section, rows: section.rows.filter((row) => !isCommon(row)) })),
  ];
}

/** The variables that no flag's row names. */
function environmentRows(lineage: readonly Command[]): HelpRow[] {
  const options = lineage.flatMap((each) => [each, ...each.classes]).map(({ loadOptions }) => loadOptions);
  const variables = sourceVariablesOf(options);
  if (options.some(({ fileVariables }) => fileVariables === "all"))
    variables.push({
      name: fileVariableOf("<NAME>"),
      purpose: "names a file that holds the value of <NAME>",
    });
  return variables.map(({ name, purpose }) => ({
    label: name,
    description: purpose.charAt(0).toUpperCase() + purpose.slice(1),
    notes: [],
  }));
}

/** The help of one command. */
export function renderHelp(command: Command, width: number = terminalWidth()): string {
  const { flags } = command;
  const lineage = lineageOf(command);
  const summary = summaryOf(command) ?? getOwn(getOwn(command.plan?.root.shape.type, "options"), "title");
  const sections: HelpSection[] = [
    { title: "Commands", rows: commandRows(command) },
    {
      title: "Arguments",
      rows: flags.positionals.filter(isVisible).map((flag) => positionalRow(flag, flags)),
    },
    ...lineage.flatMap((each, depth) =>
      each.oneOf ? loaderSections(each, each.oneOf.tag) : flagSections(each, lineage.slice(0, depth)),
    ),
    { title: "Environment", rows: environmentRows(lineage) },
  ];
  return [
    hang(usageOf(command), width, 4).join("\n"),
    ...(summary ? [wrap(String(summary), width).join("\n")] : []),
    ...inColumns(sections, width),
  ].join("\n\n");
}

/** What `--help` shows for a class, a `oneOf` loader or an object of commands. It reads no source. */
export function helpText(program: Program, options: HelpOptions = {}): string {
  checkOptions("helpText", options, { programName: "string", width: "count" });
  return renderHelp(rootCommand(program, options.programName), options.width);
}
