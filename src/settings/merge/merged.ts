import type { Key } from "../../base/objects.js";
import type { Candidate } from "../bind/candidate.js";
import type { ExtraPolicy } from "../plan/options.js";
import type { Shape } from "../plan/shape.js";
import type { RankedLayer } from "../read/read.js";

/** The deepest node on a path, and how many of the path's keys it took to get there. */
export interface Reach {
  node: Merged;
  depth: number;
}

/** What all the layers say about one place, merged. */
export class Merged {
  readonly shape: Shape;
  /** The candidates that were made for it, the winner first. */
  readonly candidates: readonly Candidate[];
  /** What the engine is given. */
  input: unknown;
  /** For a group, a record or a list: its parts, and for the first two each key's index among them. */
  parts: readonly (Merged | undefined)[] | undefined = undefined;
  indexes: ReadonlyMap<Key, number> | undefined = undefined;
  /** For a list: the way to the scalars of the winning list, which `parts` does not keep. */
  items: { length: number; mergeAgain(index: number): Merged | undefined } | undefined = undefined;
  /** For a list: how many of the candidates set items by index, ahead of any that gives the whole. */
  patchCount = 0;
  /** For a group: all that was said for each field, by its index, also where that was blank. */
  offered: readonly (readonly Candidate[] | undefined)[] | undefined = undefined;
  /** For a group: the keys that are no field, which the engine asks about when it meets them. */
  unknown: ReadonlyMap<string, readonly Candidate[]> | undefined = undefined;
  /** The policy for unknown keys, here and below. */
  extra: ExtraPolicy = "warn";
  /** For a union: the reading of its chosen branch, or of the one being tried. */
  branch: Merged | undefined = undefined;
  private hasSecretPart: boolean | undefined = undefined;
  private keysAreSecret: boolean | undefined;

  constructor(shape: Shape, candidates: readonly Candidate[], input: unknown) {
    this.shape = shape;
    this.candidates = candidates;
    this.input = input;
  }

  /** This node, or the branch that stands in for it. */
  resolved(): Merged {
    return this.branch ? this.branch.resolved() : this;
  }

  /** The part under a key or index. */
  part(key: Key): Merged | undefined {
    const { parts, indexes, items } = this.resolved();
    if (indexes || !items) return parts?.[indexes?.get(key) ?? -1];
    const index = Number(key);
    return parts?.[index] ?? (index >= 0 && index < items.length ? items.mergeAgain(index) : undefined);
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
    const { parts = [], indexes, items } = this.resolved();
    indexes?.forEach((index, key) => {
      const part = parts[index];
      if (part) visit(part, key);
    });
    for (let index = 0; items && index < items.length; index++) {
      const part = this.part(index);
      if (part) visit(part, index);
    }
  }

  /** Whether the layers above `layer` leave it nothing to add. Records, and lists set by index, always take more. */
  isDecidedAbove(layer: RankedLayer): boolean {
    const isAbove = (candidate: Candidate): boolean => candidate.from.order < layer.order;
    const [top] = this.candidates;
    if (!top || !isAbove(top)) return false;
    const { shape, parts, candidates, patchCount } = this.resolved();
    if (shape.structure === "group" && parts) return parts.every((part) => part?.isDecidedAbove(layer));
    const whole = candidates[patchCount];
    if (shape.structure === "list") return whole !== undefined && isAbove(whole);
    const mayMerge =
      shape.structure === "tagged" || (shape.structure === "union" && typeof this.input === "object");
    return !parts && !mayMerge;
  }

  /** Whether it is a record with keys that were read out of a secret value, and not out of names. */
  hasSecretKeys(): boolean {
    const { shape, parts = [] } = this.resolved();
    const isOutOfValue = ({ isSecret, parent, name }: Candidate): boolean =>
      isSecret && parent !== undefined && name !== undefined;
    const isRecord = shape.structure === "record" || shape.structure === "open";
    if (isRecord) this.keysAreSecret ??= parts.some((part) => part?.candidates.some(isOutOfValue));
    return this.keysAreSecret === true;
  }

  /** Whether any value in it is secret because of where it came from. Ask only once validation is over. */
  isFromSecret(): boolean {
    const { parts, candidates, unknown } = this.resolved();
    if (!parts) return candidates[0]?.isSecret === true;
    if (this.hasSecretPart !== undefined) return this.hasSecretPart;
    this.hasSecretPart =
      unknown !== undefined && [...unknown.values()].flat().some(({ isSecret }) => isSecret);
    this.forEachPart((part) => {
      this.hasSecretPart ||= part.isFromSecret();
    });
    return this.hasSecretPart;
  }
}
