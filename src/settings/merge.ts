// Merges the claims of all layers, led by the schema. Only what wins is decoded.

import { copyData, type Dictionary, isPlainObject, type Key, setOwn, trust } from "../base/objects.js";
import type { TaggedUnionType } from "../schema/definition.js";
import { Run } from "../schema/run.js";
import { defaultOf } from "../schema/steps.js";
import { tagsOf } from "../schema/types/tagged-union.js";
import type { Problem } from "../sources/source.js";
import { asValidated } from "./as-validated.js";
import { byPrecedence, Claim, DEFAULTS, type Keyed } from "./claim.js";
import { interpret, partsOf } from "./decode.js";
import { claimsByField } from "./field-claims.js";
import { type Findings, reportUnreadable } from "./findings.js";
import { Merged } from "./merged.js";
import type { ExtraPolicy } from "./options.js";
import { claimsByKey } from "./record-keys.js";
import { groupOf, itemShape, type Shape, shapeOf } from "./shape.js";
import { chooseVariant } from "./tags.js";
import { standsAlone, tieBetween, wholeInput } from "./whole.js";

const NO_CLAIMS: readonly Claim[] = [];
/** A group that must hold itself is not filled in any deeper than this. */
const MAX_EMPTY_DEPTH = 8;

/** A claim for a whole group or record whose parts cannot be read. */
interface Unreadable {
  claim: Claim;
  problem: Problem;
}

function wrongShape({ structure }: Shape): Problem {
  if (structure === "list") return { code: "list_type", message: "expected a list" };
  return { code: structure === "record" ? "dict_type" : "model_type", message: "expected an object" };
}

function gapBefore(index: number, length: number): Problem {
  return {
    code: "missing",
    message: `item ${index} is set, but item ${length} is not`,
    hint: "number the items from 0, with no gap",
  };
}

/** A group needs no default of its own: with nothing set, each of its fields speaks for itself. */
function isMadeOfFields(shape: Shape, depth: number): boolean {
  if (shape.defaulted || shape.isOptional || shape.takesRawText) return false;
  if (shape.isLazy && depth > MAX_EMPTY_DEPTH) return false;
  const { type } = shape;
  return type.kind === "object" || (type.kind === "taggedUnion" && tagsOf(type).fallback !== undefined);
}

/** Whether a claim puts an end to what lower layers have to say about a structure. */
function hidesLowerLayers({ value }: Claim, shape: Shape): boolean {
  return value === null || (shape.structure === "open" && !isPlainObject(value));
}

/** One merge, from one place in the settings downwards. */
export class Merger {
  private readonly findings: Findings;
  private readonly path: Key[];
  private extra: ExtraPolicy;

  constructor(
    findings: Findings,
    path: readonly Key[] = [],
    extra: ExtraPolicy = findings.options.extra ?? "warn",
  ) {
    this.findings = findings;
    this.path = [...path];
    this.extra = extra;
  }

  /** Merges the claims for the current place. Gives nothing if the engine is to use a default or report it missing. */
  merge(shape: Shape, given: readonly Claim[]): Merged | undefined {
    const claims = this.standing(shape, given);
    const [top] = claims;
    const result = top?.isResult ? asValidated(shape.schema, top.value) : undefined;
    if (result) return new Merged(shape, claims, result);
    if (shape.structure === "leaf") return top && this.whole(shape, claims, top);
    if (top && standsAlone(top, shape, this.path.length)) return this.whole(shape, claims, top);
    if (!top && !isMadeOfFields(shape, this.path.length)) return undefined;
    if (shape.defaulted)
      claims.push(new Claim(DEFAULTS, undefined, defaultOf(shape.defaulted, new Run({})), "code"));
    if (shape.structure === "union") return this.union(shape, claims);
    return shape.structure === "list" ? this.list(shape, claims) : this.keyed(shape, claims);
  }

  /** The claims that say something, the winner first. */
  private standing(shape: Shape, given: readonly Claim[]): Claim[] {
    const claims: Claim[] = [];
    for (const claim of given) {
      if (claim.isAt(this.path.length)) {
        const read = interpret(claim, shape, this.findings.options.ignoreEmpty);
        if (read) claims.push(read);
        // A name that goes on past a leaf was meant for another branch of a union.
      } else if (shape.structure !== "leaf") claims.push(claim);
    }
    // The copy has no spare room, which in a long list would take more memory than the claims do.
    return claims.length > 1 ? claims.sort(byPrecedence) : claims.slice();
  }

  private at(key: Key, shape: Shape, claims: readonly Claim[] = NO_CLAIMS): Merged | undefined {
    this.path.push(key);
    const merged = this.merge(shape, claims);
    this.path.pop();
    return merged;
  }

  private report(problem: Problem, claim: Claim): void {
    reportUnreadable(problem, claim, this.path, this.findings);
  }

  private whole(shape: Shape, claims: readonly Claim[], top: Claim): Merged {
    const problem = top.problem ?? tieBetween(top, claims[1]);
    if (problem) this.report(problem, top);
    return new Merged(shape, claims, problem ? undefined : wholeInput(top, shape));
  }

  /** A plain union is merged once for each branch, when the engine tries that branch. */
  private union(shape: Shape, claims: readonly Claim[]): Merged {
    const [top] = claims;
    // No branch could read such a value, so it is reported as what it is.
    const broken = claims.find(({ problem, tier }) => problem && tier === top?.tier);
    if (broken) return this.whole(shape, claims, broken);
    const merged = new Merged(shape, claims, top?.isAt(this.path.length) ? top.value : {});
    merged.extra = this.extra;
    return merged;
  }

  /** A group, a tagged union or a record. */
  private keyed(shape: Shape, claims: readonly Claim[]): Merged {
    const unreadable: Unreadable[] = [];
    const merged = this.fromKeys(shape, claims, this.spread(shape, claims, unreadable));
    for (const { claim, problem } of unreadable)
      if (!merged.isDecidedAbove(claim.tier)) this.report(problem, claim);
    return merged;
  }

  /** Breaks the claims for a group or a record down into claims for its keys. */
  private spread(shape: Shape, claims: readonly Claim[], unreadable: Unreadable[]): Keyed[] {
    const keyed: Keyed[] = [];
    const replaces = shape.type.kind === "record" && shape.type.options.merge === false;
    for (const claim of claims) {
      if (replaces && claim.tier !== claims[0]?.tier) break;
      const key = claim.route[this.path.length];
      if (key !== undefined) {
        keyed.push({ key, claim, whole: undefined });
        continue;
      }
      if (hidesLowerLayers(claim, shape)) break;
      const parts = partsOf(claim, shape) ?? wrongShape(shape);
      if (!Array.isArray(parts)) unreadable.push({ claim, problem: parts });
      else for (const part of parts) keyed.push({ key: part.key, claim: part, whole: claim });
    }
    return keyed;
  }

  private fromKeys(shape: Shape, claims: readonly Claim[], keyed: readonly Keyed[]): Merged {
    if (shape.structure === "group") return this.group(shape, claims, keyed);
    return shape.structure === "tagged"
      ? this.tagged(shape, claims, keyed)
      : this.record(shape, claims, keyed);
  }

  private group(shape: Shape, claims: readonly Claim[], keyed: readonly Keyed[]): Merged {
    const group = groupOf(shape);
    const { byField, unknown } = claimsByField(shape, keyed, this.path.length);
    const outerExtra = this.extra;
    if (this.path.length > 0) this.extra = group.options.extra ?? outerExtra;
    const input: Dictionary = {};
    const merged = new Merged(shape, claims, input);
    merged.parts = group.fields.map(({ key, index, shape: field }) => {
      const part = this.at(key, field, byField[index]);
      if (part?.input !== undefined) setOwn(input, key, part.input);
      return part;
    });
    for (const [key, [claim]] of unknown ?? []) setOwn(input, key, copyData(claim?.value) ?? null);
    merged.indexes = group.indexes;
    merged.unknown = unknown;
    merged.extra = this.extra;
    this.extra = outerExtra;
    return merged;
  }

  private tagged(shape: Shape, claims: readonly Claim[], keyed: readonly Keyed[]): Merged {
    const type = trust<TaggedUnionType>(shape.type);
    const { variant, tag, kept } = chooseVariant(type, keyed);
    const merged = new Merged(shape, tag ? [tag, ...claims] : claims, { [type.tag]: tag?.value });
    if (tag?.problem) this.report(tag.problem, tag);
    if (!variant) return merged;
    const hasKeys = variant.structure === "group" || variant.structure === "tagged";
    merged.branch = hasKeys ? this.fromKeys(variant, claims, kept) : this.merge(variant, claims);
    merged.input = merged.branch?.input;
    return merged;
  }

  private record(shape: Shape, claims: readonly Claim[], keyed: readonly Keyed[]): Merged {
    const { type } = shape;
    const value =
      type.kind === "record" ? shapeOf(type.value) : { ...shape, defaulted: undefined, isOptional: false };
    const input: Dictionary = {};
    const parts: Merged[] = [];
    const indexes = new Map<Key, number>();
    for (const [key, forKey] of claimsByKey(shape, keyed, this.path.length, this.findings.options)) {
      const part = this.at(key, value, forKey);
      if (part) indexes.set(key, parts.push(part) - 1);
      if (part?.input !== undefined) setOwn(input, key, part.input);
    }
    return Object.assign(new Merged(shape, claims, input), { parts, indexes });
  }

  private list(shape: Shape, claims: readonly Claim[]): Merged {
    const parts = this.claimsByIndex(shape, claims)?.map((forItem, index) => {
      const item = itemShape(shape, index);
      return item && this.at(index, item, forItem);
    });
    const input = parts?.map((part) => part?.input);
    return Object.assign(new Merged(shape, claims, input), { parts });
  }

  /**
   * The highest whole list is taken, and the names with an index above it patch it or add to it.
   * Gives nothing once the list has been reported as unreadable.
   */
  private claimsByIndex(shape: Shape, claims: readonly Claim[]): Claim[][] | undefined {
    const depth = this.path.length;
    const base = claims.find((claim) => claim.isAt(depth));
    const byIndex: Claim[][] = [];
    if (base && base.value !== null) {
      const items = partsOf(base, shape) ?? wrongShape(shape);
      if (!Array.isArray(items)) return void this.report(items, base);
      for (const item of items) byIndex.push([item]);
    }
    const indexOf = (claim: Claim): number => Number(claim.route[depth]);
    const above = base ? claims.slice(0, claims.indexOf(base)) : claims;
    const patches = above.filter((claim) => typeof claim.route[depth] === "number");
    for (const patch of patches.sort((a, b) => indexOf(a) - indexOf(b))) {
      const index = indexOf(patch);
      if (index > byIndex.length) return void this.report(gapBefore(index, byIndex.length), patch);
      if (index === byIndex.length) byIndex.push([]);
      byIndex[index]?.push(patch);
    }
    return byIndex;
  }
}
