// Merges the claims of all layers, led by the schema. Only what wins is decoded.
import {
  append,
  copyData,
  type Dictionary,
  isPlainObject,
  type Key,
  setOwn,
  trust,
} from "../base/objects.js";
import { quote } from "../base/text.js";
import type { TaggedUnionType } from "../schema/definition.js";
import { Run } from "../schema/run.js";
import { defaultOf } from "../schema/steps.js";
import type { Problem } from "../sources/source.js";
import { byPrecedence, Claim, DEFAULTS } from "./claim.js";
import { interpret, partsOf } from "./decode.js";
import { type Findings, reportUnreadable } from "./findings.js";
import { Merged } from "./merged.js";
import type { ExtraPolicy } from "./options.js";
import { groupOf, itemShape, type Shape, type Slot, shapeOf, slotsFor } from "./shape.js";
import { keySpeller } from "./spelling.js";
import { chooseVariant, type Keyed } from "./tags.js";

const NO_CLAIMS: readonly Claim[] = [];

function conflictOf(first: Key, second: Key): Problem {
  return {
    code: "conflict",
    message: `is set twice, as ${quote(String(first))} and as ${quote(String(second))}`,
    hint: "keep one of them",
  };
}

function wrongShape({ structure }: Shape): Problem {
  if (structure === "list") return { code: "list_type", message: "expected a list" };
  return { code: structure === "record" ? "dict_type" : "model_type", message: "expected an object" };
}

/** The part of a value that the rest of an alias path leads to. */
function follow(claim: Claim, within: readonly Key[], owner: Shape): Claim {
  return within.reduce((holder, key) => {
    const parts = partsOf(holder, { ...owner, structure: typeof key === "number" ? "list" : "group" });
    const found =
      Array.isArray(parts) &&
      (typeof key === "number" ? parts.at(key) : parts.find((part) => part.key === key));
    return (
      found ||
      Object.assign(holder.part(key, undefined), { problem: Array.isArray(parts) ? undefined : parts })
    );
  }, claim);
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
    if (shape.structure === "leaf") return top && this.whole(shape, claims, top);
    if (top && this.isHere(top) && this.isWhole(top, shape)) return this.whole(shape, claims, top);
    // A group needs no default of its own: with nothing set, each of its fields speaks for itself.
    const isAbsent =
      shape.structure !== "group" ||
      shape.isOptional ||
      shape.takesRawText ||
      (shape.isLazy && this.path.length > 8);
    if (!top && (shape.defaulted || isAbsent)) return undefined;
    if (shape.defaulted)
      claims.push(new Claim(DEFAULTS, undefined, defaultOf(shape.defaulted, new Run({})), "code"));
    if (shape.structure === "union")
      return Object.assign(new Merged(shape, claims, top && this.isHere(top) ? top.value : {}), {
        extra: this.extra,
      });
    if (shape.structure === "list") return this.list(shape, claims);
    const keyed = this.spread(shape, claims);
    if (shape.structure === "tagged") return this.tagged(shape, claims, keyed);
    return shape.structure === "group" ? this.group(shape, claims, keyed) : this.record(shape, claims, keyed);
  }

  private isHere(claim: Claim): boolean {
    return claim.route.length <= this.path.length;
  }

  /** The claims that say something, the winner first. */
  private standing(shape: Shape, given: readonly Claim[]): Claim[] {
    const claims: Claim[] = [];
    for (const claim of given) {
      const read = this.isHere(claim) ? interpret(claim, shape, this.findings.options.ignoreEmpty) : claim;
      if (read) claims.push(read);
    }
    return claims.length > 1 ? claims.sort(byPrecedence) : claims;
  }

  /** Whether the winning claim for a structure stands alone, with nothing to merge into it. */
  private isWhole({ value, form, problem }: Claim, shape: Shape): boolean {
    if (problem || value === null) return true;
    if (shape.structure === "union") return false;
    if (shape.structure === "open") return !isPlainObject(value);
    if (shape.takesRawText && (form === "text" || !isPlainObject(value))) return true;
    if (shape.type.kind === "object" && shape.type.model && value instanceof shape.type.model)
      return this.path.length > 0;
    if (form === "text" || shape.isJson || shape.isSecret || typeof value === "object") return false;
    // A scalar where a structure belongs: the engine says what is wrong with it.
    return true;
  }

  private whole(shape: Shape, claims: readonly Claim[], top: Claim): Merged {
    const rival = claims[1];
    const isTie =
      rival?.tier === top.tier &&
      rival.rank === top.rank &&
      rival.name !== top.name &&
      rival.value !== top.value;
    const problem = top.problem ?? (isTie ? conflictOf(top.name ?? "", rival.name ?? "") : undefined);
    if (problem) reportUnreadable(problem, top, this.path, this.findings);
    const isUnset = problem || (top.value === null && shape.isOptional && !shape.isNullable);
    const value = top.form === "text" && Array.isArray(top.value) ? top.value.at(-1) : top.value;
    // Copied, since the result is frozen and the caller's own objects must not be.
    return new Merged(
      shape,
      claims,
      isUnset ? undefined : shape.type.kind === "instanceOf" ? value : copyData(value),
    );
  }

  private at(key: Key, shape: Shape, claims: readonly Claim[] = NO_CLAIMS): Merged | undefined {
    this.path.push(key);
    const merged = this.merge(shape, claims);
    this.path.pop();
    return merged;
  }

  /** The parts of a claim, or nothing once it has been reported as unreadable. */
  private open(claim: Claim, shape: Shape): Claim[] | undefined {
    const parts = partsOf(claim, shape);
    if (Array.isArray(parts)) return parts;
    reportUnreadable(parts ?? wrongShape(shape), claim, this.path, this.findings);
    return undefined;
  }

  /** Breaks the claims for a group or a record down into claims for its keys. */
  private spread(shape: Shape, claims: readonly Claim[]): Keyed[] {
    const keyed: Keyed[] = [];
    const replaces = shape.type.kind === "record" && shape.type.options.merge === false;
    for (const claim of claims) {
      if (replaces && claim.tier !== claims[0]?.tier) break;
      const key = claim.route[this.path.length];
      if (key !== undefined) keyed.push({ key, claim, whole: undefined });
      else if (claim.value === null || (shape.structure === "open" && !isPlainObject(claim.value))) break;
      else
        for (const part of this.open(claim, shape) ?? [])
          keyed.push({ key: part.key, claim: part, whole: claim });
    }
    return keyed;
  }

  private group(shape: Shape, claims: readonly Claim[], keyed: readonly Keyed[]): Merged {
    const group = groupOf(shape);
    const byField: Claim[][] = [];
    let unknown: Map<string, Claim[]> | undefined;
    for (const { key, claim } of keyed) {
      const slots = slotsFor(group, String(key));
      for (const slot of slots ?? []) this.assign(byField, slot, claim, shape);
      if (slots || claim.isTentative || (claim.value === undefined && claim.form === "code")) continue;
      unknown ??= new Map();
      append(unknown, String(key), claim);
    }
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

  private assign(byField: Claim[][], { field, within }: Slot, given: Claim, owner: Shape): void {
    if (within && given.route.length > this.path.length + 1) return;
    const claim = within ? follow(given, within, owner) : given;
    const claims = byField[field.index];
    const last = claims?.at(-1);
    if (!claims) byField[field.index] = [claim];
    else if (
      !last?.parent ||
      last.parent !== claim.parent ||
      last.value === undefined ||
      claim.value === undefined
    )
      claims.push(claim);
    else
      claims[claims.length - 1] = Object.assign(claim.with(claim.value), {
        problem: conflictOf(last.key, claim.key),
      });
  }

  private tagged(shape: Shape, claims: readonly Claim[], keyed: readonly Keyed[]): Merged {
    const type = trust<TaggedUnionType>(shape.type);
    const { variant, tag, kept } = chooseVariant(type, keyed);
    const merged = new Merged(shape, tag ? [tag, ...claims] : claims, { [type.tag]: tag?.value });
    if (tag?.problem) reportUnreadable(tag.problem, tag, this.path, this.findings);
    if (!variant) return merged;
    const isNested = variant.structure === "tagged";
    merged.branch = isNested
      ? this.tagged(variant, claims, kept)
      : variant.structure === "group"
        ? this.group(variant, claims, kept)
        : this.merge(variant, claims);
    merged.input = merged.branch?.input;
    return merged;
  }

  private record(shape: Shape, claims: readonly Claim[], keyed: readonly Keyed[]): Merged {
    const value =
      shape.type.kind === "record"
        ? shapeOf(shape.type.value)
        : { ...shape, defaulted: undefined, isOptional: false };
    const isNamed = ({ whole, claim }: Keyed): boolean => !whole && "variables" in claim.tier.layer;
    const named = keyed.filter(isNamed).map(({ key }) => String(key));
    const written = keyed.filter((entry) => !isNamed(entry)).map(({ key }) => String(key));
    const known = named.length > 0 ? [...written, ...named.filter((key) => key !== key.toUpperCase())] : [];
    const spell = keySpeller(known, this.findings.options.caseSensitive);
    const byKey = new Map<string, Claim[]>();
    // From the lowest layer up, so that keys keep the order in which they first appeared.
    for (const entry of keyed.toSorted((a, b) => b.claim.tier.order - a.claim.tier.order)) {
      append(byKey, isNamed(entry) ? spell(String(entry.key)) : String(entry.key), entry.claim);
    }
    const input: Dictionary = {};
    const parts: Merged[] = [];
    const indexes = new Map<Key, number>();
    for (const [key, forKey] of byKey) {
      const part = this.at(key, value, forKey);
      if (part) indexes.set(key, parts.push(part) - 1);
      if (part?.input !== undefined) setOwn(input, key, part.input);
    }
    return Object.assign(new Merged(shape, claims, input), { parts, indexes });
  }

  /** The highest whole list is taken, and the names with an index above it patch it or add to it. */
  private list(shape: Shape, claims: readonly Claim[]): Merged {
    const baseAt = claims.findIndex((claim) => this.isHere(claim));
    const base = claims[baseAt];
    const items = base && base.value !== null ? this.open(base, shape) : [];
    if (!items) return new Merged(shape, claims, undefined);
    const byIndex = items.map((item) => [item]);
    const indexOf = (claim: Claim): number => Number(claim.route[this.path.length]);
    for (const patch of claims.slice(0, base ? baseAt : undefined).sort((a, b) => indexOf(a) - indexOf(b))) {
      const index = indexOf(patch);
      if (index === byIndex.length) byIndex.push([patch]);
      else if (!byIndex[index]?.push(patch) && !Number.isNaN(index)) {
        const message = `item ${index} is set, but item ${byIndex.length} is not`;
        reportUnreadable(
          { code: "missing", message, hint: "number the items from 0, with no gap" },
          patch,
          this.path,
          this.findings,
        );
        return new Merged(shape, claims, undefined);
      }
    }
    const parts = byIndex.map((forItem, index) => {
      const item = itemShape(shape, index);
      return item && this.at(index, item, forItem);
    });
    return Object.assign(
      new Merged(
        shape,
        claims,
        parts.map((part) => part?.input),
      ),
      { parts },
    );
  }
}
