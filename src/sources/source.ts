// The interface between the loader and its sources. The built-in sources use nothing else.
import type { Issue, Origin } from "../base/issue.js";

/** Why something could not be read. The message must not quote a value or a line of a file. */
export interface Problem extends Pick<Issue, "code" | "message" | "hint"> {
  /** Where it is. `file` may be absolute. */
  origin?: Omit<Origin, "source">;
}

/** Makes a layer's names match as the names of secrets do, and not as those of variables. */
export interface SecretNaming {
  /** A prefix that names may carry; a name with it wins. The settings' `envPrefix` by default. */
  prefix?: string | undefined;
  /** What separates a group from its field, besides `.` and `/`. The settings' own by default. */
  nestedDelimiter?: string | undefined;
  /** Takes only `poolSize`, `pool_size`, `pool-size` and `POOL_SIZE`. The settings' own by default. */
  caseSensitive?: boolean | undefined;
}

/** Values under flat names, such as `APP_DB__POOL_SIZE`. */
export interface VariablesLayer {
  /** A string is text for the schema to interpret. Any other value is taken as it is. */
  variables: Readonly<Record<string, unknown>>;
  /** Names whose value could not be read. Each is reported only if a field would have taken it. */
  problems?: Readonly<Record<string, Problem>> | undefined;
  /** Matches names in any spelling, with or without the prefix, and ignores those that match no field. */
  naming?: SecretNaming | undefined;
  /** The absolute path of the file, from whose folder relative paths start. */
  file?: string | undefined;
  /** Whether the value of a name is secret, whatever its field's type. */
  isSecret?(name: string): boolean;
  /** More on where a value came from. Called only when that is asked for. */
  origin?(name: string): Omit<Origin, "source">;
  /**
   * Lets `NAME_FILE` name a file that holds a secret field's value.
   * @internal
   */
  readsFiles?: boolean;
  /**
   * Names that match no field and were not read, among which a hint may find a misspelt one.
   * @internal
   */
  unmatched?: readonly string[];
}

/** Values in nested objects and lists, whose keys are field names in any spelling. */
export interface TreeLayer {
  tree: unknown;
  /** The absolute path of the file, from whose folder relative paths start. */
  file?: string | undefined;
  /** More on where the value at a path came from. Called only when that is asked for. */
  origin?(path: readonly (string | number)[]): Omit<Origin, "source">;
  /** The text of a scalar that the format leaves for the schema to interpret, as YAML does. */
  text?(path: readonly (string | number)[]): string | undefined;
  /** A number as it was written, so that `t.decimal` loses no digits. */
  numeral?(path: readonly (string | number)[]): string | undefined;
  /**
   * Marks values from code, and says whether an unknown key among them is an error.
   * @internal
   */
  code?: "init" | "values";
}

/** One set of values from a source. */
export type Layer = VariablesLayer | TreeLayer;

/** A layer whose kind the compiler can tell from a literal, and so knows what its `origin` is passed. */
type DistinctLayer = (VariablesLayer & { tree?: never }) | (TreeLayer & { variables?: never });
type Layers = DistinctLayer | readonly DistinctLayer[];

/** A place in the settings that takes a value. */
export interface SourceField {
  /** The field names, keys and indexes that lead to it. */
  readonly path: readonly (string | number)[];
  /** Whether it is a secret, lies in one or has one inside. */
  readonly isSecret: boolean;
  /** Whether names may go on below it: a group, a record or a list. */
  readonly isNested: boolean;
  /** Whether it takes raw bytes. */
  readonly isBinary: boolean;
  /** Whether earlier sources have set it so fully that a later one can add nothing. */
  readonly isSet: boolean;
}

/** A field that the settings declare, outside any record or list. Groups are not listed, only their fields. */
export interface DeclaredField extends SourceField {
  /** Its variable names, in order of precedence. */
  readonly variables: readonly string[];
}

/** What a source is told, and its way to report. */
export interface SourceContext {
  /** The environment of this load. Read this, and never `process.env`. */
  readonly env: Readonly<Record<string, string | undefined>>;
  /** The absolute folder that relative paths start from. */
  readonly baseDir: string;
  /** The profile, which fills `{profile}` in paths. */
  readonly profile: string | undefined;
  /** @internal The variable that the profile is read from, if it is. */
  readonly profileVariable?: string | undefined;
  /** Aborts an asynchronous read. */
  readonly signal: AbortSignal | undefined;
  /** The prefix of variables, with its underscore, or `""`. */
  readonly envPrefix: string;
  /** What separates a group from its field in a variable's name. */
  readonly nestedDelimiter: string;
  /** The fields of the settings. */
  readonly fields: readonly DeclaredField[];
  /** What earlier sources have set, by field name: merged, but not validated, and with secrets in the clear. */
  readonly earlier: Readonly<Record<string, unknown>>;
  /** The place that a name would set in a layer with this `naming`, so that only such names need be fetched. */
  match(name: string, naming?: SecretNaming): SourceField | undefined;
  /** Reports that the source, or one of its files, could not be read. The load then fails. */
  fail(problem: Problem): void;
  /** Reports a warning. */
  warn(problem: Problem): void;
  /** Says that a file (by absolute path) or a remote item was looked for. Reports list it, and files are watched. */
  tried(location: string, found: boolean): void;
  /**
   * The `init` argument of this load.
   * @internal
   */
  readonly init: unknown;
}

/** Somewhere that settings come from. */
export interface Source {
  /** Names the source in origins and reports. */
  readonly name: string;
  /** Whether every value from it is secret, whatever its field's type. */
  readonly secret?: boolean | undefined;
  /** Gives the source's layers; earlier wins. A promise needs `loadAsync`. */
  read(ctx: SourceContext): Layers | PromiseLike<Layers>;
  /** How to give a missing field a value here, as in `set APP_PORT`. */
  hint?(field: DeclaredField, ctx: SourceContext): string | undefined;
  /**
   * What it reads. `isolate` keeps only `"process"` sources, and `watch` polls those that are neither.
   * @internal
   */
  readonly reads?: "process" | "files";
}
