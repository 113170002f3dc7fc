import { type Dictionary, type Key, trust } from "../base/objects.js";
import { holdsSecret } from "../schema/inspect.js";
import type {
  DeclaredField,
  Problem,
  SecretNaming,
  Source,
  SourceContext,
  SourceField,
} from "../sources/source.js";
import type { Binding } from "./bind-variables.js";
import { DEFAULTS, tidyOrigin } from "./claim.js";
import { Merger } from "./merge.js";
import type { Merged } from "./merged.js";
import { matcherOf } from "./names.js";
import { isSamePath, type Plan } from "./plan.js";
import type { Route } from "./route.js";
import { isBinary } from "./shape.js";

/** What a source's context needs from the load. */
export interface Reading extends Binding {
  readonly env: SourceContext["env"];
  readonly profile: string | undefined;
  readonly init: unknown;
}

/** A file or a remote item that a source looked for. */
export interface Attempt {
  location: string;
  found: boolean;
}

/** Whether later sources have nothing to add to a node. */
const isFull = (node: Merged | undefined): boolean => node?.isDecidedAbove(DEFAULTS) ?? false;

/** What the sources read so far have set. Its problems are left for the real merge to report. */
export function mergeSoFar({ options, baseDir, claims, plan }: Binding): Merged | undefined {
  return new Merger({ options, baseDir, issues: [], warnings: [], unreadable: [] }).merge(
    plan.root.shape,
    claims,
  );
}

/** The context of one source in one load. What is costly is worked out when it is first asked for. */
export class Context implements SourceContext {
  readonly source: Source;
  readonly attempts: Attempt[] = [];
  /** Whether the source gave any layer. */
  hasLayers = false;
  readonly #reading: Reading;
  #earlier: Merged | undefined;

  constructor(source: Source, reading: Reading) {
    this.source = source;
    this.#reading = reading;
  }

  get env(): SourceContext["env"] {
    return this.#reading.env;
  }

  get baseDir(): string {
    return this.#reading.baseDir;
  }

  get profile(): string | undefined {
    return this.#reading.profile;
  }

  get signal(): AbortSignal | undefined {
    return this.#reading.options.signal;
  }

  get init(): unknown {
    return this.#reading.init;
  }

  /** The names and schema of the settings, for the command line. */
  get plan(): Plan {
    return this.#reading.plan;
  }

  get envPrefix(): string {
    return this.plan.prefix;
  }

  get nestedDelimiter(): string {
    return this.plan.delimiter;
  }

  get fields(): readonly DeclaredField[] {
    const fields: DeclaredField[] = [];
    for (const { route, variables } of this.plan.declared) {
      const isGroup = route.shape.structure === "group" || route.shape.structure === "tagged";
      if (isGroup || (route.isTentative && fields.some(({ path }) => isSamePath(path, route.path)))) continue;
      fields.push(Object.assign(this.#describe(route), { variables }));
    }
    return fields;
  }

  get earlier(): Readonly<Dictionary> {
    return trust(this.#merged()?.input ?? {});
  }

  // Arrow functions, so that a source may destructure its context.
  readonly match = (name: string, naming?: SecretNaming): SourceField | undefined => {
    const [route] = matcherOf(this.plan, naming).match(name).routes;
    return route && this.#describe(route);
  };

  readonly fail = (problem: Problem): void => {
    this.#reading.issues.push(this.#draft(problem));
    this.#reading.unreadable.push([]);
  };

  readonly warn = (problem: Problem): void => {
    this.#reading.warnings.push(this.#draft(problem));
  };

  readonly tried = (location: string, found: boolean): void => {
    this.attempts.push({ location, found });
  };

  /** As `fail`, for a problem at one path. Only what lies at `excused` is not also reported as missing. */
  failAt(path: readonly Key[], problem: Problem, excused?: readonly Key[]): void {
    this.#reading.issues.push({ ...this.#draft(problem), path: [...path] });
    if (excused) this.#reading.unreadable.push(excused);
  }

  #draft({ code, message, hint, origin = {} }: Problem): Reading["issues"][number] {
    return {
      code,
      path: [],
      message,
      hint,
      origin: tidyOrigin(this.source.name, origin, this.baseDir),
      isForeign: code === "source_failed",
    };
  }

  #merged(): Merged | undefined {
    this.#earlier ??= mergeSoFar(this.#reading);
    return this.#earlier;
  }

  #describe({ path, shape, isInSecret }: Route): SourceField {
    const isSet = (): boolean => {
      let node = this.#merged();
      for (const key of path) {
        // A higher layer's null, or its whole list, leaves no room below it.
        if (node && (node.input === null || (node.shape.structure === "list" && isFull(node)))) return true;
        node = node?.part(key) ?? (typeof key === "string" ? node?.part(key.toLowerCase()) : undefined);
      }
      return isFull(node);
    };
    return {
      path,
      isSecret: isInSecret || holdsSecret(shape.schema),
      isNested: shape.structure !== "leaf",
      isBinary: isBinary(shape),
      get isSet(): boolean {
        return isSet();
      },
    };
  }
}

// For the command line, which is a source that lies above this folder.
export type { DeclaredField, Source, SourceContext };
