// Step 3: merges the candidates of all layers, led by the schema. Only what wins is decoded.

import { copyData, type Dictionary, isPlainObject, type Key, setOwn, trust } from "../../base/objects.js";
import type { TaggedUnionType } from "../../schema/core/definition.js";
import { Run } from "../../schema/core/run.js";
import { defaultOf } from "../../schema/core/steps.js";
import { tagsOf } from "../../schema/types/tagged-union.js";
import type { Problem } from "../../sources/source.js";
import { byPrecedence, Candidate, DEFAULTS, type Keyed } from "../bind/candidate.js";
import { reportUnreadable } from "../bind/issues.js";
import type { ExtraPolicy, LoadOptions } from "../plan/options.js";
import type { Plan } from "../plan/plan.js";
import { groupOf, itemShape, type Shape, shapeOf } from "../plan/shape.js";
import type { IssueLog } from "../read/log.js";
import { interpret, partsOf } from "./decode.js";
import { candidatesByField } from "./group.js";
import { Merged } from "./merged.js";
import { candidatesByKey } from "./record-keys.js";
import { chooseVariant } from "./tags.js";
import { asValidated, standsAlone, tieBetween, wholeInput } from "./whole.js";

const NO_CANDIDATES: readonly Candidate[] = [];
/** A group that must hold itself is not filled in any deeper than this. */
const MAX_EMPTY_DEPTH = 8;

/** A candidate for a whole group or record whose parts cannot be read. */
interface Unreadable {
  candidate: Candidate;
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

/** Whether a candidate puts an end to what lower layers have to say about a structure. */
function hidesLowerLayers({ value }: Candidate, shape: Shape): boolean {
  return value === null || (shape.structure === "open" && !isPlainObject(value));
}

/** One merge, from one place in the settings downwards. */
export class Merger {
  private readonly options: LoadOptions;
  private readonly log: IssueLog;
  private readonly path: Key[];
  private extra: ExtraPolicy;

  constructor(
    options: LoadOptions,
    log: IssueLog,
    path: readonly Key[] = [],
    extra: ExtraPolicy = options.extra ?? "warn",
  ) {
    this.options = options;
    this.log = log;
    this.path = [...path];
    this.extra = extra;
  }

  /** Merges the candidates for the current place. Gives nothing if the engine is to use a default or report it missing. */
  merge(shape: Shape, given: readonly Candidate[]): Merged | undefined {
    const candidates = this.standing(shape, given);
    const [top] = candidates;
    const result = top?.isResult ? asValidated(shape.schema, top.value) : undefined;
    if (result) return new Merged(shape, candidates, result);
    if (shape.structure === "leaf") return top && this.whole(shape, candidates, top);
    if (top && standsAlone(top, shape, this.path.length)) return this.whole(shape, candidates, top);
    if (!top && !isMadeOfFields(shape, this.path.length)) return undefined;
    if (shape.defaulted)
      candidates.push(new Candidate(DEFAULTS, undefined, defaultOf(shape.defaulted, new Run({})), "code"));
    if (shape.structure === "union") return this.union(shape, candidates);
    return shape.structure === "list" ? this.list(shape, candidates) : this.keyed(shape, candidates);
  }

  /** The candidates that say something, the winner first. */
  private standing(shape: Shape, given: readonly Candidate[]): Candidate[] {
    const candidates: Candidate[] = [];
    for (const candidate of given) {
      if (candidate.isAt(this.path.length)) {
        const read = interpret(candidate, shape, this.options.ignoreEmpty);
        if (read) candidates.push(read);
        // A name that goes on past a leaf was meant for another branch of a union.
      } else if (shape.structure !== "leaf") candidates.push(candidate);
    }
    // The copy has no spare room, which in a long list would take more memory than the candidates do.
    return candidates.length > 1 ? candidates.sort(byPrecedence) : candidates.slice();
  }

  private at(key: Key, shape: Shape, candidates: readonly Candidate[] = NO_CANDIDATES): Merged | undefined {
    this.path.push(key);
    const merged = this.merge(shape, candidates);
    this.path.pop();
    return merged;
  }

  private report(problem: Problem, candidate: Candidate): void {
    reportUnreadable(problem, candidate, this.path, this.log);
  }

  private whole(shape: Shape, candidates: readonly Candidate[], top: Candidate): Merged {
    const problem = top.problem ?? tieBetween(top, candidates[1]);
    if (problem) this.report(problem, top);
    return new Merged(shape, candidates, problem ? undefined : wholeInput(top, shape));
  }

  /** A plain union is merged once for each branch, when the engine tries that branch. */
  private union(shape: Shape, candidates: readonly Candidate[]): Merged {
    const [top] = candidates;
    // No branch could read such a value, so it is reported as what it is.
    const broken = candidates.find(({ problem, from }) => problem && from === top?.from);
    if (broken) return this.whole(shape, candidates, broken);
    const merged = new Merged(shape, candidates, top?.isAt(this.path.length) ? top.value : {});
    merged.extra = this.extra;
    return merged;
  }

  /** A group, a tagged union or a record. */
  private keyed(shape: Shape, candidates: readonly Candidate[]): Merged {
    const unreadable: Unreadable[] = [];
    const merged = this.fromKeys(shape, candidates, this.spread(shape, candidates, unreadable));
    for (const { candidate, problem } of unreadable)
      if (!merged.isDecidedAbove(candidate.from)) this.report(problem, candidate);
    return merged;
  }

  /** Breaks the candidates for a group or a record down into candidates for its keys. */
  private spread(shape: Shape, candidates: readonly Candidate[], unreadable: Unreadable[]): Keyed[] {
    const keyed: Keyed[] = [];
    const replaces = shape.type.kind === "record" && shape.type.options.merge === false;
    for (const candidate of candidates) {
      if (replaces && candidate.from !== candidates[0]?.from) break;
      const key = candidate.route[this.path.length];
      if (key !== undefined) {
        keyed.push({ key, candidate, whole: undefined });
        continue;
      }
      if (hidesLowerLayers(candidate, shape)) break;
      const parts = partsOf(candidate, shape) ?? wrongShape(shape);
      if (!Array.isArray(parts)) unreadable.push({ candidate, problem: parts });
      else for (const part of parts) keyed.push({ key: part.key, candidate: part, whole: candidate });
    }
    return keyed;
  }

  private fromKeys(shape: Shape, candidates: readonly Candidate[], keyed: readonly Keyed[]): Merged {
    if (shape.structure === "group") return this.group(shape, candidates, keyed);
    return shape.structure === "tagged"
      ? this.tagged(shape, candidates, keyed)
      : this.record(shape, candidates, keyed);
  }

  private group(shape: Shape, candidates: readonly Candidate[], keyed: readonly Keyed[]): Merged {
    const group = groupOf(shape);
    const { byField, unknown } = candidatesByField(shape, keyed, this.path.length);
    const outerExtra = this.extra;
    if (this.path.length > 0) this.extra = group.options.extra ?? outerExtra;
    const input: Dictionary = {};
    const merged = new Merged(shape, candidates, input);
    merged.parts = group.fields.map(({ key, index, shape: field }) => {
      const part = this.at(key, field, byField[index]);
      if (part?.input !== undefined) setOwn(input, key, part.input);
      return part;
    });
    for (const [key, [candidate]] of unknown ?? []) setOwn(input, key, copyData(candidate?.value) ?? null);
    merged.indexes = group.indexes;
    merged.unknown = unknown;
    merged.extra = this.extra;
    this.extra = outerExtra;
    return merged;
  }

  private tagged(shape: Shape, candidates: readonly Candidate[], keyed: readonly Keyed[]): Merged {
    const type = trust<TaggedUnionType>(shape.type);
    const { variant, tag, kept } = chooseVariant(type, keyed);
    const merged = new Merged(shape, tag ? [tag, ...candidates] : candidates, { [type.tag]: tag?.value });
    if (tag?.problem) this.report(tag.problem, tag);
    if (!variant) return merged;
    const hasKeys = variant.structure === "group" || variant.structure === "tagged";
    merged.branch = hasKeys ? this.fromKeys(variant, candidates, kept) : this.merge(variant, candidates);
    merged.input = merged.branch?.input;
    return merged;
  }

  private record(shape: Shape, candidates: readonly Candidate[], keyed: readonly Keyed[]): Merged {
    const { type } = shape;
    const value =
      type.kind === "record" ? shapeOf(type.value) : { ...shape, defaulted: undefined, isOptional: false };
    const input: Dictionary = {};
    const parts: Merged[] = [];
    const indexes = new Map<Key, number>();
    for (const [key, forKey] of candidatesByKey(shape, keyed, this.path.length, this.options)) {
      const part = this.at(key, value, forKey);
      if (part) indexes.set(key, parts.push(part) - 1);
      if (part?.input !== undefined) setOwn(input, key, part.input);
    }
    return Object.assign(new Merged(shape, candidates, input), { parts, indexes });
  }

  private list(shape: Shape, candidates: readonly Candidate[]): Merged {
    const parts = this.candidatesByIndex(shape, candidates)?.map((forItem, index) => {
      const item = itemShape(shape, index);
      return item && this.at(index, item, forItem);
    });
    const input = parts?.map((part) => part?.input);
    return Object.assign(new Merged(shape, candidates, input), { parts });
  }

  /**
   * The highest whole list is taken, and the names with an index above it patch it or add to it.
   * Gives nothing once the list has been reported as unreadable.
   */
  private candidatesByIndex(shape: Shape, candidates: readonly Candidate[]): Candidate[][] | undefined {
    const depth = this.path.length;
    const base = candidates.find((candidate) => candidate.isAt(depth));
    const byIndex: Candidate[][] = [];
    if (base && base.value !== null) {
      const items = partsOf(base, shape) ?? wrongShape(shape);
      if (!Array.isArray(items)) return void this.report(items, base);
      for (const item of items) byIndex.push([item]);
    }
    const indexOf = (candidate: Candidate): number => Number(candidate.route[depth]);
    const above = base ? candidates.slice(0, candidates.indexOf(base)) : candidates;
    const patches = above.filter((candidate) => typeof candidate.route[depth] === "number");
    for (const patch of patches.sort((a, b) => indexOf(a) - indexOf(b))) {
      const index = indexOf(patch);
      if (index > byIndex.length) return void this.report(gapBefore(index, byIndex.length), patch);
      if (index === byIndex.length) byIndex.push([]);
      byIndex[index]?.push(patch);
    }
    return byIndex;
  }
}

/** Merges the candidates of a whole load. */
export function merge(
  candidates: readonly Candidate[],
  plan: Plan,
  options: LoadOptions,
  log: IssueLog,
): Merged {
  const { shape } = plan.root;
  return new Merger(options, log).merge(shape, candidates) ?? new Merged(shape, [], undefined);
}
