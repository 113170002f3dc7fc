import type { Origin } from "../../base/issue.js";
import type { Key } from "../../base/objects.js";
import { formatPath } from "../../base/text.js";
import type { Form } from "../../schema/core/run.js";
import type { Problem, TreeLayer } from "../../sources/source.js";
import { tidyOrigin } from "../read/context.js";
import type { RankedLayer } from "../read/read.js";

/** What is known about the scalars of a document beyond their values. */
export type Literals = Pick<TreeLayer, "text" | "numeral">;

/** A candidate, with the key of the group or record that it is for. */
export interface Keyed {
  key: Key;
  candidate: Candidate;
  /** The candidate whose value held that key. There is none if the key came from a name. */
  container: Candidate | undefined;
}

const HERE: readonly Key[] = [];

/** What one layer says about one place in the settings. */
export class Candidate {
  readonly from: RankedLayer;
  /** The variable or flag. A candidate from a tree has none. */
  readonly name: string | undefined;
  value: unknown;
  form: Form;
  /** The path that the name leads to. Merging takes the candidate further down until it is there. */
  route: readonly Key[] = HERE;
  /** Between candidates of one layer, lower wins. */
  rank = 0;
  /** The value is secret because of where it came from. */
  isSecret: boolean;
  /** It may be meant for another branch of a union or another program, so it is no mistake if no field takes it. */
  isTentative = false;
  /** It is a part of an instance of the very model that it is for, and so a result and not an input. */
  isResult = false;
  /** Another library has refused its text, and taken it as JSON. */
  isJson = false;
  /** Set in place of a value that could not be read. */
  problem: Problem | undefined = undefined;
  /** The candidate that this one is a part of, and its key in that. */
  parent: Candidate | undefined = undefined;
  key: Key = "";
  /** Set on the candidate for a whole tree, or for JSON that was decoded from text. */
  literals: Literals | undefined = undefined;

  constructor(from: RankedLayer, name: string | undefined, value: unknown, form: Form) {
    this.from = from;
    this.name = name;
    this.value = value;
    this.form = form;
    this.isSecret = from.source.secret === true;
  }

  /** The same candidate with another value. */
  with(value: unknown, form: Form = this.form): Candidate {
    return Object.assign(new Candidate(this.from, this.name, value, form), this, { value, form });
  }

  /** The same candidate with a problem in place of its value. */
  failing(problem: Problem): Candidate {
    return Object.assign(this.with(undefined), { problem });
  }

  /** Whether it is for the place at `depth` on its route, and not for something inside that. */
  isAt(depth: number): boolean {
    return this.route.length <= depth;
  }

  /** The candidate for one key or item of this one's value. */
  part(key: Key, value: unknown, form: Form = this.form): Candidate {
    const part = new Candidate(this.from, this.name, value, form);
    part.rank = this.rank;
    part.isSecret = this.isSecret;
    part.isTentative = this.isTentative;
    part.isResult = this.isResult;
    part.parent = this;
    part.key = key;
    const { layer } = this.from;
    if ("tree" in layer && layer.isSecret?.(part.treePath())) part.isSecret = true;
    return part;
  }

  /** The same for all that one variable, flag or tree says, and for nothing else. */
  entryId(): string {
    return `${this.from.order} ${this.name}`;
  }

  /** The scalar as its document has it written. */
  literal(kind: keyof Literals): string | undefined {
    let root: Candidate = this;
    while (!root.literals && root.parent) root = root.parent;
    return root.literals?.[kind]?.(this.keysFrom(root));
  }

  /** Why its tree could not read the scalar, if it could not. */
  treeProblem(): Problem | undefined {
    const { layer } = this.from;
    return "tree" in layer ? layer.problem?.(this.treePath()) : undefined;
  }

  /** The keys from the top of its tree, as far as the tree itself goes. */
  treePath(): Key[] {
    let outermostText: Candidate = this;
    let root: Candidate = this;
    for (; root.parent; root = root.parent) {
      if (root.parent.parent && (root.parent.form === "text" || root.parent.literals))
        outermostText = root.parent;
    }
    return outermostText.keysFrom(root);
  }

  private keysFrom(root: Candidate): Key[] {
    const keys: Key[] = [];
    for (
      let candidate: Candidate = this;
      candidate !== root && candidate.parent;
      candidate = candidate.parent
    )
      keys.push(candidate.key);
    return keys.reverse();
  }
}

/** Orders candidates so that the winner comes first. */
export function byPrecedence(a: Candidate, b: Candidate): number {
  return a.from.order - b.from.order || a.rank - b.rank;
}

/** The layer of defaults, below every source. */
export const DEFAULTS: RankedLayer = {
  order: Number.MAX_SAFE_INTEGER,
  source: { name: "default", read: () => [] },
  layer: { tree: undefined },
};

/** Where a candidate came from. For a tree, no more than `maxKeys` of its keys are named. */
export function originOf(candidate: Candidate, baseDir: string, maxKeys?: number): Origin {
  const { source, layer } = candidate.from;
  if (candidate.from === DEFAULTS) return { source: source.name };
  let details: Omit<Origin, "source"> = { name: candidate.name };
  if ("tree" in layer) {
    const path = candidate.treePath().slice(0, maxKeys);
    details = { name: formatPath(path), ...layer.origin?.(path) };
  } else if ("variables" in layer) details = { ...details, ...layer.origin?.(candidate.name ?? "") };
  return tidyOrigin(source.name, { file: layer.file, ...details, ...candidate.problem?.origin }, baseDir);
}
