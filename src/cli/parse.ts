// Reads the arguments from left to right, going down into subcommands as they are named.
import { getOwn } from "../base/objects.js";
import { type Command, isTaken, subcommandOf } from "./command.js";
import {
  type Destination,
  type FlagTable,
  isLong,
  isSwitch,
  type Meaning,
  placeholderOf,
  takesRest,
} from "./flags.js";
import { lookUp } from "./lookup.js";
import {
  indexTooHigh,
  lacksValue,
  type Mistake,
  surplusArgument,
  takesNoValue,
  unknownCommand,
  unknownFlag,
} from "./mistakes.js";
import { looksLikeFlag, type Token, tokensOf } from "./tokens.js";

/** One value on the command line. */
export interface Given {
  /** The flags that it was found among. */
  table: FlagTable;
  destination: Destination;
  /** The flag as it was written, or a positional field's placeholder. */
  name: string;
  text: string;
  isPositional: boolean;
  /** The flag is from `.renamedFrom()`. */
  isOld: boolean;
}

/** What a command line says. */
export interface Parsed {
  /** The innermost command that it names. */
  command: Command;
  given: Given[];
  mistakes: Mistake[];
  /** What it asks for in place of a run. */
  request: "help" | "version" | undefined;
}

/** The flags that need no field. A field that has one of them keeps it. */
export const BUILT_IN: Readonly<Record<"help" | "version", readonly string[]>> = {
  help: ["-h", "--help"],
  version: ["-V", "--version"],
};

class Parser implements Parsed {
  command: Command;
  readonly given: Given[] = [];
  readonly mistakes: Mistake[] = [];
  request: Parsed["request"] = undefined;
  private readonly args: readonly string[];
  private readonly picked: Command | undefined;
  /** How many arguments have been taken. */
  private position = 0;
  private positionalsTaken = 0;
  /** Set after an unknown command, when there is no telling what the rest should be. */
  private isLost = false;
  /** The switch that the previous argument ended in. */
  private lastSwitch: string | undefined = undefined;

  constructor(args: readonly string[], command: Command, picked: Command | undefined) {
    this.args = args;
    this.picked = picked;
    this.command = this.enter(command);
  }

  private enter(command: Command): Command {
    return (command.oneOf && this.picked) ?? command;
  }

  readAll(): this {
    let takesFlags = true;
    for (let word = this.take(); word !== undefined; word = this.take()) {
      const after = this.lastSwitch;
      this.lastSwitch = undefined;
      if (takesFlags && word === "--") takesFlags = false;
      else if (takesFlags && this.isFlag(word)) this.readFlags(word);
      else if (this.isLost) continue;
      else if (this.command.subcommands) this.readCommand(word, Object.keys(this.command.subcommands));
      else this.readPositional(word, after);
    }
    return this;
  }

  private take(): string | undefined {
    return this.args[this.position++];
  }

  private get next(): string | undefined {
    return this.args[this.position];
  }

  /** A negative number is a flag only if a field has its first digit for a short name. */
  private isFlag(word: string): boolean {
    return looksLikeFlag(word) || (word.startsWith("-") && this.find(word.slice(0, 2)) !== undefined);
  }

  /** The innermost command's flags come ahead of those that its parents share. */
  private find(name: string): (Meaning & { table: FlagTable }) | undefined {
    for (const table of this.command.tables) {
      const meaning = lookUp(table, name);
      if (meaning) return { ...meaning, table };
    }
    return undefined;
  }

  private get builtIn(): readonly string[] {
    const names =
      this.command.version === undefined ? BUILT_IN.help : [...BUILT_IN.help, ...BUILT_IN.version];
    return names.filter((name) => !isTaken(this.command, name));
  }

  private isKnown(name: string): boolean {
    return this.builtIn.includes(name) || this.find(name) !== undefined;
  }

  private tokensOf(word: string): Token[] {
    // `-port` is a slip for `--port`, and not `-p` with the value "ort".
    const [head = ""] = word.split("=", 1);
    if (!isLong(word) && head.length > 2 && this.isKnown(`-${head}`))
      return [{ name: head, value: head === word ? undefined : "" }];
    return tokensOf(word, (name) => {
      const meaning = this.find(name);
      return meaning ? isSwitch(meaning.destination) : this.builtIn.includes(name);
    });
  }

  private readFlags(word: string): void {
    const tokens = this.tokensOf(word);
    const unknown = tokens.find(({ name }) => !this.isKnown(name));
    if (unknown) this.skipUnknown(unknown);
    else for (const token of tokens) this.readFlag(token);
  }

  private readFlag({ name, value }: Token): void {
    const meaning = this.find(name);
    if (!meaning) {
      if (this.request !== "help") this.request = BUILT_IN.help.includes(name) ? "help" : "version";
      return;
    }
    const { table, destination, isNegated, isOld } = meaning;
    const isBare = value === undefined && isSwitch(destination);
    const text = isBare ? String(!isNegated) : (value ?? this.takeValue());
    this.lastSwitch = isBare && !isNegated ? name : undefined;
    if (text === undefined) {
      this.report(lacksValue(name, destination, this.next !== undefined));
      this.skipDashedValue(true);
    } else if (isNegated && !isBare) this.report(takesNoValue(name, destination));
    else if (destination.routes.some(({ isPastLimit }) => isPastLimit))
      this.report(indexTooHigh(name, destination));
    else this.given.push({ table, destination, name, text, isPositional: false, isOld });
  }

  private takeValue(): string | undefined {
    return this.next === undefined || looksLikeFlag(this.next) ? undefined : this.take();
  }

  /** The argument after an unknown flag goes with it, or a field might get it and show it in an error. */
  private skipUnknown({ name, value }: Token): void {
    const { tables, options, subcommands } = this.command;
    if (!options.ignoreUnknown) this.report(unknownFlag(name, tables, this.builtIn));
    if (value !== undefined || getOwn(subcommands, this.next ?? "") !== undefined) return;
    if (this.takeValue() === undefined && !options.ignoreUnknown) this.skipDashedValue(false);
  }

  /** After a mistake, passes over what may be a value that starts with a dash, so that none of it is shown. */
  private skipDashedValue(wasValueDue: boolean): void {
    const word = this.next ?? "--";
    if (word === "--") return;
    const [head = ""] = word.split("=", 1);
    const isBundle = !isLong(word) && head.length > 2;
    if (isBundle || (wasValueDue && !this.isKnown(head))) this.take();
  }

  private readCommand(word: string, names: readonly string[]): void {
    if (names.includes(word)) this.command = this.enter(subcommandOf(this.command, word));
    else {
      this.report(unknownCommand(word, this.position, names));
      this.isLost = true;
    }
  }

  private readPositional(text: string, after: string | undefined): void {
    const { flags: table, options } = this.command;
    const destination = table.positionals[this.positionalsTaken];
    if (destination) {
      this.given.push({
        table,
        destination,
        name: placeholderOf(destination),
        text,
        isPositional: true,
        isOld: false,
      });
      if (!takesRest(destination)) this.positionalsTaken++;
    } else if (!options.ignoreUnknown) this.report(surplusArgument(this.position, after));
  }

  private report(mistake: Mistake): void {
    if (!this.isLost) this.mistakes.push(mistake);
  }
}

/**
 * Reads a command line. It throws only for a mistake in the definition of a command. `picked` takes the
 * place of the `oneOf` loader that the arguments lead to.
 */
export function parse(args: readonly string[], command: Command, picked?: Command): Parsed {
  return new Parser(args, command, picked).readAll();
}
