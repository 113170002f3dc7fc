import type { Origin } from "../../base/issue.js";
import type { Dictionary, Key } from "../../base/objects.js";
import { displayPath } from "../../base/paths.js";
import type { Environment } from "../../base/platform.js";
import type { RawIssue } from "../../schema/core/run.js";
import { maskUrls } from "../../secrets/mask.js";
import { readFromDisk } from "../../sources/files/read-file.js";
import type {
  DeclaredField,
  FileContent,
  Problem,
  SecretNaming,
  Source,
  SourceContext,
  SourceField,
} from "../../sources/source.js";
import { matcherOf } from "../plan/names.js";
import type { LoadOptions } from "../plan/options.js";
import { declaredFields, type Earlier, sourceField } from "./fields.js";
import type { Inputs } from "./inputs.js";
import type { IssueLog } from "./log.js";

/** A file or a remote item that a source looked for. */
export interface Attempt {
  location: string;
  found: boolean;
  /** It is there, but could not be read. */
  isUnread?: boolean | undefined;
}

/** Stands between a source and the file system, for `watch`. */
export interface FileObserver {
  /** Gives a file's content. `read` gets it from the file system. */
  readFile(path: string, read: () => FileContent): FileContent;
  willRead(path: string): void;
}

/** An origin with nothing undefined in it, and its file as a report shows it. */
export function tidyOrigin(
  source: string,
  { name, file, line }: Omit<Origin, "source">,
  baseDir: string,
): Origin {
  const origin: Origin = { source };
  if (name) origin.name = maskUrls(name);
  if (file !== undefined) origin.file = displayPath(file, baseDir);
  if (line !== undefined) origin.line = line;
  return origin;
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
  observer: FileObserver | undefined = undefined;
  // Private, so that printing the context does not print what other sources have read.
  readonly #inputs: Inputs;
  readonly #log: IssueLog;
  readonly #mergeEarlier: () => Earlier;
  #earlier: Earlier | undefined;

  constructor(source: Source, inputs: Inputs, log: IssueLog, mergeEarlier: () => Earlier) {
    this.source = source;
    this.env = inputs.env;
    this.baseDir = inputs.baseDir;
    this.profile = inputs.profile;
    this.signal = inputs.options.signal;
    this.init = inputs.init;
    this.#inputs = inputs;
    this.#log = log;
    this.#mergeEarlier = mergeEarlier;
  }

  /** The options of the load. */
  get options(): LoadOptions {
    return this.#inputs.options;
  }

  get schema(): object {
    return this.#inputs.plan.root.shape.schema;
  }

  get envPrefix(): string {
    return this.#inputs.plan.prefix;
  }

  get nestedDelimiter(): string {
    return this.#inputs.plan.delimiter;
  }

  get caseSensitive(): boolean {
    return this.#inputs.plan.caseSensitive;
  }

  get declaredVariables(): readonly string[] {
    return [...this.#inputs.plan.owners.keys()];
  }

  get profileVariable(): string | undefined {
    const { profile } = this.#inputs.options;
    return typeof profile === "object" ? profile.from : undefined;
  }

  get earlierSources(): readonly string[] {
    const { sources } = this.#inputs;
    return sources.slice(0, sources.indexOf(this.source)).map(({ name }) => name);
  }

  get fields(): readonly DeclaredField[] {
    return declaredFields(this.#inputs.plan, () => this.#merged());
  }

  get earlier(): Readonly<Dictionary> {
    return this.#merged().values;
  }

  // Arrow functions, so that a source may destructure its context.
  readonly match = (name: string, naming?: SecretNaming): SourceField | undefined => {
    const [route] = matcherOf(this.#inputs.plan, naming).match(name).routes;
    return route && sourceField(this.#inputs.plan, route, () => this.#merged());
  };

  readonly isSecretVariable = (name: string): boolean =>
    [this.#inputs.plan, ...this.#inputs.variantPlans()]
      .flatMap((plan) => [plan, plan.omitted])
      .some((plan) => {
        const route = plan && matcherOf(plan, undefined).match(name).routes[0];
        return plan && route && sourceField(plan, route, () => this.#merged()).isSecret;
      });

  readonly fail: SourceContext["fail"] = (problem, { path, excuses } = { path: [], excuses: [] }) => {
    this.#log.issues.push(this.#issueOf(problem, path));
    if (excuses) this.#log.unreadable.push(excuses);
  };

  readonly warn = (problem: Problem): void => {
    this.#log.warnings.push(this.#issueOf(problem, []));
  };

  readonly tried = (location: string, found: boolean): void => {
    this.attempts.push({ location, found });
  };

  readonly readFile = (path: string, maxSize?: number): FileContent => {
    const read = (): FileContent => readFromDisk(path, maxSize);
    return this.observer ? this.observer.readFile(path, read) : read();
  };

  readonly willRead = (path: string): void => this.observer?.willRead(path);

  /** Reports that the source threw. The reason is the source's own text, and so is masked. */
  crashed(reason: string): void {
    const { name } = this.source;
    const message = `${name} failed: ${reason}`;
    this.#log.issues.push({
      code: "source_failed",
      path: [],
      message,
      origin: { source: name },
      mayQuoteSecrets: true,
    });
    this.#log.unreadable.push([]);
  }

  #merged(): Earlier {
    this.#earlier ??= this.#mergeEarlier();
    return this.#earlier;
  }

  #issueOf({ code, message, hint, origin = {} }: Problem, path: readonly Key[]): RawIssue {
    return {
      code,
      path: [...path],
      message,
      hint,
      origin: tidyOrigin(this.source.name, origin, this.baseDir),
    };
  }
}
