import type { Origin } from "../base/issue.js";
import type { Key } from "../base/objects.js";
import { displayPath } from "../base/paths.js";
import { formatPath } from "../base/text.js";
import { maskUrls } from "../schema/mask.js";
import type { Form } from "../schema/run.js";
import type { Layer, Problem, Source, TreeLayer } from "../sources/source.js";

/** One value for the field at a path, already matched. Strings are text; a list of them is a repeated flag. */
export interface Entry {
  path: readonly Key[];
  value: string | readonly string[];
  /** The flag, as it was written. */
  name: string;
}

/** A layer for the command line, whose names need no matching. Earlier entries win. */
export interface EntriesLayer {
  entries: readonly Entry[];
  file?: undefined;
}

/** A layer, with its source and its place in the order of precedence. */
export interface Tier {
  /** Lower wins. */
  order: number;
  source: Source;
  layer: Layer | EntriesLayer;
}

/** What is known about the scalars of a document beyond their values. */
export type Literals = Pick<TreeLayer, "text" | "numeral">;

/** A claim, with the key of the group or record that it is for. */
export interface Keyed {
  key: Key;
  claim: Claim;
  /** The claim for the whole group that it was a part of, if it was. */
  whole: Claim | undefined;
}

const HERE: readonly Key[] = [];

/** What one layer says about one place in the settings. */
export class Claim {
  readonly tier: Tier;
  /** The variable or flag. A claim from a tree has none. */
  readonly name: string | undefined;
  value: unknown;
  form: Form;
  /** The path that the name leads to. Merging takes the claim further down until it is there. */
  route: readonly Key[] = HERE;
  /** Between claims of one tier, lower wins. */
  rank = 0;
  /** The value is secret because of where it came from. */
  isSecret: boolean;
  /** It may be meant for another branch of a union or another program, so it is no mistake if no field takes it. */
  isTentative = false;
  /** It is a part of an instance of the very model that it is for, and so a result and not an input. */
  isResult = false;
  /** Set in place of a value that could not be read. */
  problem: Problem | undefined = undefined;
  /** The claim that this one is a part of, and its key in that. */
  parent: Claim | undefined = undefined;
  key: Key = "";
  /** Set on the claim for a whole tree, or for JSON that was decoded from text. */
  literals: Literals | undefined = undefined;

  constructor(tier: Tier, name: string | undefined, value: unknown, form: Form) {
    this.tier = tier;
    this.name = name;
    this.value = value;
    this.form = form;
    this.isSecret = tier.source.secret === true;
  }

  /** The same claim with another value. */
  with(value: unknown, form: Form = this.form): Claim {
    return Object.assign(new Claim(this.tier, this.name, value, form), this, { value, form });
  }

  /** The same claim with a problem in place of its value. */
  failing(problem: Problem): Claim {
    return Object.assign(this.with(undefined), { problem });
  }

  /** Whether it is for the place at `depth` on its route, and not for something inside that. */
  isAt(depth: number): boolean {
    return this.route.length <= depth;
  }

  /** The claim for one key or item of this one's value. */
  part(key: Key, value: unknown, form: Form = this.form): Claim {
    const part = new Claim(this.tier, this.name, value, form);
    part.rank = this.rank;
    part.isSecret = this.isSecret;
    part.isTentative = this.isTentative;
    part.isResult = this.isResult;
    part.parent = this;
    part.key = key;
    return part;
  }

  /** The scalar as its document has it written. */
  literal(kind: keyof Literals): string | undefined {
    let root: Claim = this;
    while (!root.literals && root.parent) root = root.parent;
    return root.literals?.[kind]?.(this.keysFrom(root));
  }

  /** The keys from the top of its tree, as far as the tree itself goes. */
  treePath(): Key[] {
    let outermostText: Claim = this;
    let root: Claim = this;
    for (; root.parent; root = root.parent) {
      if (root.parent.parent && (root.parent.form === "text" || root.parent.literals))
        outermostText = root.parent;
    }
    return outermostText.keysFrom(root);
  }

  private keysFrom(root: Claim): Key[] {
    const keys: Key[] = [];
    for (let claim: Claim = this; claim !== root && claim.parent; claim = claim.parent) keys.push(claim.key);
    return keys.reverse();
  }
}

/** Orders claims so that the winner comes first. */
export function byPrecedence(a: Claim, b: Claim): number {
  return a.tier.order - b.tier.order || a.rank - b.rank;
}

/** The tier of defaults, below every source. */
export const DEFAULTS: Tier = {
  order: Number.MAX_SAFE_INTEGER,
  source: { name: "default", read: () => [] },
  layer: { tree: undefined },
};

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

/** Where a claim came from. For a tree, no more than `maxKeys` of its keys are named. */
export function originOf(claim: Claim, baseDir: string, maxKeys?: number): Origin {
  const { source, layer } = claim.tier;
  if (claim.tier === DEFAULTS) return { source: source.name };
  let details: Omit<Origin, "source"> = { name: claim.name };
  if ("tree" in layer) {
    const path = claim.treePath().slice(0, maxKeys);
    details = { name: formatPath(path), ...layer.origin?.(path) };
  } else if ("variables" in layer) details = { ...details, ...layer.origin?.(claim.name ?? "") };
  return tidyOrigin(source.name, { file: layer.file, ...details, ...claim.problem?.origin }, baseDir);
}
