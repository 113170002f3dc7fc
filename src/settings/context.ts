import { type Dictionary, type Key, trust } from "../base/objects.js";
import type { Environment } from "../base/platform.js";
import type {
  DeclaredField,
  Problem,
  SecretNaming,
  Source,
  SourceContext,
  SourceField,
} from "../sources/source.js";
import type { Load } from "./load.js";
import { DEFAULT_DELIMITER, normalizePrefix } from "./options.js";
import type { Plan } from "./plan.js";
import { draftOf } from "./source-errors.js";
import { declaredFields, earlierOf, fieldNamed } from "./source-fields.js";

/** A file or a remote item that a source looked for. */
export interface Attempt {
  location: string;
  found: boolean;
}

/** The context of one source in one load. What is costly is worked out when it is first asked for. */
export class Context implements SourceContext {
  readonly source: Source;
  readonly env: Environment;
  readonly baseDir: string;
  readonly profile: string | undefined;
  readonly signal: AbortSignal | undefined;
  readonly init: unknown;
  readonly attempts: Attempt[] = [];
  /** Whether the source gave any layer. */
  hasLayers = false;
  /** A function, so that printing the context does not print what other sources have read. */
  private readonly load: () => Load;

  constructor(source: Source, load: Load) {
    this.source = source;
    this.env = load.env;
    this.baseDir = load.baseDir;
    this.profile = load.profile;
    this.signal = load.options.signal;
    this.init = load.init;
    this.load = () => load;
  }

  /** The names and schema of the settings, for the command line. */
  get plan(): Plan {
    return this.load().plan;
  }

  get envPrefix(): string {
    return normalizePrefix(this.load().options.envPrefix);
  }

  get nestedDelimiter(): string {
    return this.load().options.nestedDelimiter ?? DEFAULT_DELIMITER;
  }

  get profileVariable(): string | undefined {
    const { profile } = this.load().options;
    return typeof profile === "object" ? profile.from : undefined;
  }

  get fields(): readonly DeclaredField[] {
    return declaredFields(this.plan, earlierOf(this, this.load()));
  }

  get earlier(): Readonly<Dictionary> {
    return trust(earlierOf(this, this.load())()?.input ?? {});
  }

  // Arrow functions, so that a source may destructure its context.
  readonly match = (name: string, naming?: SecretNaming): SourceField | undefined =>
    fieldNamed(name, naming, this.plan, earlierOf(this, this.load()));

  readonly fail = (problem: Problem): void => this.failAt([], problem, []);

  readonly warn = (problem: Problem): void => {
    this.load().warnings.push(draftOf([], problem, this));
  };

  readonly tried = (location: string, found: boolean): void => {
    this.attempts.push({ location, found });
  };

  /** As `fail`, for a problem at one path. Only what lies at `excused` is not also reported as missing. */
  failAt(path: readonly Key[], problem: Problem, excused?: readonly Key[]): void {
    this.load().issues.push(draftOf(path, problem, this));
    if (excused) this.load().unreadable.push(excused);
  }
}

// For the command line, which is a source that lies above this folder.
export type { DeclaredField, Source, SourceContext };
