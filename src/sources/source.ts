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
  /** Why the value of a name may not be what was meant. It becomes a warning if that value wins. */
  doubt?(name: string): Problem | undefined;
  /** The source has filled in each `${NAME}` itself, so one that is left is meant as text. */
  expandsReferences?: boolean | undefined;
  /** Lets `NAME_FILE` name a file that holds the value of `NAME`. */
  fileVariables?: boolean | undefined;
  /** Names that match no field and were not read, among which a hint may find a misspelt one. */
  unmatched?: readonly string[] | undefined;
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
  /** Whether the scalar at a path is secret, whatever its field's type. */
  isSecret?(path: readonly (string | number)[]): boolean;
  /** Why the scalar at a path could not be read. It is reported only if a field would have taken it. */
  problem?(path: readonly (string | number)[]): Problem | undefined;
  /** Why the scalar at a path may not be what was meant. It becomes a warning if that value wins. */
  doubt?(path: readonly (string | number)[]): Problem | undefined;
  /** The source has filled in each `${NAME}` itself, so one that is left is meant as text. */
  expandsReferences?: boolean | undefined;
  /** The values come from code and not from a document, so a strict field converts none of them. */
  isCode?: boolean | undefined;
  /** A key that is no field is an error, unless `extra` is `"allow"`. */
  forbidsExtra?: boolean | undefined;
}

/** Text for the field at a path. */
export interface Assignment {
  /** Field names, record keys and list indexes. */
  path: readonly (string | number)[];
  /** Several texts add up for a list or a record. For anything else the last one counts. */
  value: string | readonly string[];
  /** What the user wrote to set it, such as a flag. */
  name: string;
}

/** Values whose fields the source has found itself, as the command line does. Earlier wins. */
export interface AssignmentsLayer {
  assignments: readonly Assignment[];
  file?: undefined;
}

/** One set of values from a source. */
export type Layer = VariablesLayer | TreeLayer;

/** A layer whose kind the compiler can tell from a literal, and so knows what its `origin` is passed. */
type DistinctLayer =
  | (VariablesLayer & { tree?: never; assignments?: never })
  | (TreeLayer & { variables?: never; assignments?: never })
  | (AssignmentsLayer & { variables?: never; tree?: never });
type Layers = DistinctLayer | readonly DistinctLayer[];

/** A file's bytes, why it cannot be read, or nothing if it is missing. */
export type FileContent = Uint8Array | Problem | undefined;

/** A place in the settings that takes a value. */
export interface SourceField {
  /** The field names, keys and indexes that lead to it. */
  readonly path: readonly (string | number)[];
  /** Whether it is a secret, lies in one or has one inside. */
  readonly isSecret: boolean;
  /** Whether names may go on below it: a group, a record or a list. */
  readonly isNested: boolean;
  /** Whether `NAME_FILE` may name a file that holds its value. */
  readonly takesFile: boolean;
  /** Whether it takes a string and no number. */
  readonly isText: boolean;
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
  /** The variable that the profile is read from, if it is. */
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
  /**
   * Reports that the source, or one of its files, could not be read. The load then fails, and no field
   * is also reported as missing. `scope` narrows that: `path` is what the problem is about, and only
   * what lies at `excuses` is not reported.
   */
  fail(
    problem: Problem,
    scope?: { path: readonly (string | number)[]; excuses?: readonly (string | number)[] | undefined },
  ): void;
  /** Reports a warning. */
  warn(problem: Problem): void;
  /** Says that a file (by absolute path) or a remote item was looked for. Reports list it, and files are watched. */
  tried(location: string, found: boolean): void;
  /** Reads a file by its absolute path, so that `watch` sees just what was read. `maxSize` is 4 MiB by default. */
  readFile(path: string, maxSize?: number): FileContent;
  /** Call this before looking at a file or a folder by other means, so that `watch` misses no change to it. */
  willRead(path: string): void;
  /** The `init` argument of this load. */
  readonly init: unknown;
  /** The names of the sources that come ahead of this one. */
  readonly earlierSources: readonly string[];
  /** The `Schema` of the settings, for a source that needs more than `fields`. */
  readonly schema: object;
  /** Whether only the upper-case spelling of a variable counts. */
  readonly caseSensitive: boolean;
  /** Every variable that the settings declare, in upper case: those of fields, of groups, and old names. */
  readonly declaredVariables: readonly string[];
  /** Whether a variable sets a secret, even one that `pick` or `omit` has left behind. */
  isSecretVariable(name: string): boolean;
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
   * What it reads, if that is only the process's own state or only files. A test's `isolate` keeps
   * `"process"` sources, and `watch` polls those that are neither.
   */
  readonly reads?: "process" | "files" | undefined;
  /** The variables that configure the source itself, such as one that holds a path. They are not reported as unknown. */
  readonly variables?: readonly string[] | undefined;
  /**
   * Lets `watch` hear of changes at once. It is called after the first `read`, with that read's context.
   * Call `notify` whenever the values may have changed, and return a function that stops.
   */
  subscribe?(notify: () => void, ctx: SourceContext): () => void;
}
