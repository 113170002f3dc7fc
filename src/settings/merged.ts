import type { Key } from "../base/objects.js";
import type { Claim, Tier } from "./claim.js";
import type { ExtraPolicy } from "./options.js";
import type { Shape } from "./shape.js";

/** The deepest node on a path, and how many of the path's keys it took to get there. */
export interface Reach {
  node: Merged;
  depth: number;
}

/** What all the layers say about one place, merged. */
export class Merged {
  readonly shape: Shape;
  /** The claims that were made for it, the winner first. */
  readonly claims: readonly Claim[];
  /** What the engine is given. */
  input: unknown;
  /** For a group, a record or a list: its parts, and for the first two each key's index among them. */
  parts: readonly (Merged | undefined)[] | undefined = undefined;
  indexes: ReadonlyMap<Key, number> | undefined = undefined;
  /** For a group: the keys that are no field, which the engine asks about when it meets them. */
  unknown: ReadonlyMap<string, readonly Claim[]> | undefined = undefined;
  /** The policy for unknown keys, here and below. */
  extra: ExtraPolicy = "warn";
  /** For a union: the reading of its chosen branch, or of the one being tried. */
  branch: Merged | undefined = undefined;
  private hasSecretPart: boolean | undefined = undefined;
  private keysAreSecret: boolean | undefined;

  constructor(shape: Shape, claims: readonly Claim[], input: unknown) {
    this.shape = shape;
    this.claims = claims;
    this.input = input;
  }

  /** This node, or the branch that stands in for it. */
  resolved(): Merged {
    return this.branch ? this.branch.resolved() : this;
  }

  /** The part under a key or index. */
  part(key: Key): Merged | undefined {
    const { parts, indexes } = this.resolved();
    return parts?.[indexes ? (indexes.get(key) ?? -1) : Number(key)];
  }

  /** The node at a path, if the merge has made one. */
  at(path: readonly Key[]): Merged | undefined {
    const { node, depth } = this.deepest(path);
    return depth === path.length ? node : undefined;
  }

  /** How far a path leads. */
  deepest(path: readonly Key[]): Reach {
    let node: Merged = this;
    let depth = 0;
    for (const key of path) {
      const part = node.part(key);
      if (!part) break;
      node = part;
      depth++;
    }
    return { node, depth };
  }

  /** Calls `visit` for each part that some layer has set. */
  forEachPart(visit: (part: Merged, key: Key) => void): void {
    const { parts = [], indexes } = this.resolved();
    for (const [key, index] of indexes ?? parts.map((_, at) => [at, at] as const)) {
      const part = parts[index];
      if (part) visit(part, key);
    }
  }

  /** Whether the layers above `tier` leave it nothing to add. Records, and lists set by index, always take more. */
  isDecidedAbove(tier: Tier): boolean {
    const isAbove = (claim: Claim): boolean => claim.tier.order < tier.order;
    const [top] = this.claims;
    if (!top || !isAbove(top)) return false;
    const { shape, parts, claims } = this.resolved();
    if (shape.structure === "group" && parts) return parts.every((part) => part?.isDecidedAbove(tier));
    const isWholeList = (claim: Claim): boolean =>
      typeof claim.route.at(-1) !== "number" && claim.isAt(top.route.length);
    if (shape.structure === "list") return claims.some((claim) => isAbove(claim) && isWholeList(claim));
    const mayMerge =
      shape.structure === "tagged" || (shape.structure === "union" && typeof this.input === "object");
    return !parts && !mayMerge;
  }

  /** Whether it is a record with keys that were read out of a secret value, and not out of names. */
  hasSecretKeys(): boolean {
    const { shape, parts = [] } = this.resolved();
    const isOutOfValue = ({ isSecret, parent, name }: Claim): boolean =>
      isSecret && parent !== undefined && name !== undefined;
    const isRecord = shape.structure === "record" || shape.structure === "open";
    if (isRecord) this.keysAreSecret ??= parts.some((part) => part?.claims.some(isOutOfValue));
    return this.keysAreSecret === true;
  }

  /** Whether any value in it is secret because of where it came from. Ask only once validation is over. */
  isFromSecret(): boolean {
    const { parts, claims, unknown } = this.resolved();
    if (!parts) return claims[0]?.isSecret === true;
    this.hasSecretPart ??=
      parts.some((part) => part?.isFromSecret()) ||
      [...(unknown?.values() ?? [])].some(([claim]) => claim?.isSecret);
    return this.hasSecretPart;
  }
}
