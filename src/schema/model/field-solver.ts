// Validates the fields of an object that has derived defaults or conditions. A rule may read any field, so each
// is validated when it is first needed.

import { DefinitionError } from "../../base/definition-error.js";
import { copyData, type Dictionary, getOwn, setOwn } from "../../base/objects.js";
import { formatPath } from "../../base/text.js";
import { MASK } from "../../secrets/mask.js";
import { Derivation } from "../core/derivation.js";
import { callRule, type FieldRule, requireWhen, rulesOf } from "../core/field-rules.js";
import { acceptsAbsence, coreOf, isReshaped } from "../core/inspect.js";
import { type Member, membersOf } from "../core/members.js";
import { FAILED, type OpenField, type Run, type RunPosition } from "../core/run.js";
import type { ObjectSchema } from "../core/schema.js";
import { concealAlike, concealCopies, copiesIn } from "../secrecy/conceal.js";
import { keyedBy } from "../secrecy/keys.js";
import { viewOf } from "../secrecy/reads.js";
import { isConcealed } from "../secrecy/secrets-in.js";
import { keepSecrecy, runOrMiss } from "../types/container.js";
import { inputOf, runMember } from "../types/object-input.js";
import { concealUndeclaredKeys, maskUndeclaredKeys, withoutBlankSecrets } from "./derived-secrets.js";
import { maskOnItsOwn } from "./freeze.js";

/** Where the fields come from: the input of a parse, or an instance and the changes of a `copy`. */
export interface FieldReader {
  /** Whether something other than a default gives the field its value. */
  isSet(member: Member): boolean;
  /** In a load: the field, if a derived default is to be merged with what it has. */
  open?(member: Member): OpenField | undefined;
  /** Validates the field. With `hasRules`, it is a group that must be run even if nothing is given for it. */
  read(member: Member, hasRules: boolean): unknown;
}

/** A rule on its way down to its field. `owner` has the fields that it reads. */
interface BoundRule extends FieldRule {
  owner: FieldSolver;
}

/** The rules that a model hands to one of its groups. */
export class HandedRules {
  readonly rules: readonly BoundRule[];
  /** Set by the group, once it has started. */
  solver: FieldSolver | undefined;

  constructor(rules: readonly BoundRule[]) {
    this.rules = rules;
  }
}

/** Stops a rule that reads a field which has failed. That field's issue is the cause, so it adds none. */
const UNREADABLE = Symbol("unreadable");

/** The fields of one object in one run. */
export class FieldSolver {
  readonly #schema: ObjectSchema;
  readonly #values: Dictionary;
  readonly #reader: FieldReader;
  readonly #run: Run;
  readonly #position: RunPosition;
  readonly #rules: readonly BoundRule[];
  /** The result of each field that is done. */
  readonly #results = new Map<string, unknown>();
  readonly #groups = new Map<string, HandedRules>();
  /** Shared with its groups: the fields under way, outermost first, and `undefined` where a group started. */
  readonly #underWay: (string | undefined)[];

  /** `values` gets the valid fields. The run must have entered the object. */
  constructor(schema: ObjectSchema, values: Dictionary, reader: FieldReader, run: Run) {
    const handed = run.handedRules instanceof HandedRules ? run.handedRules : undefined;
    run.handedRules = undefined;
    if (handed) handed.solver = this;
    this.#schema = schema;
    this.#values = values;
    this.#reader = reader;
    this.#run = run;
    this.#position = run.position();
    // An outer model knows more, so its rule for a field comes ahead of the group's own.
    this.#rules = [
      ...(handed?.rules ?? []),
      ...rulesOf(schema.type).map((rule) => ({ ...rule, owner: this })),
    ];
    const outer = handed?.rules[0]?.owner;
    this.#underWay = outer ? outer.#underWay : [];
  }

  /** Gives the valid fields in the order of their declaration, or `FAILED`. */
  solve(): Dictionary | typeof FAILED {
    const members = membersOf(this.#schema.type);
    const depth = this.#underWay.length;
    this.#underWay.push(undefined);
    const results = members.map((member) => this.#resultOf(member));
    const unmet = members.filter((member) => !this.#meetsConditions(member));
    this.#underWay.length = depth;
    if (results.includes(FAILED) || unmet.length > 0) return FAILED;
    const ordered: Dictionary = {};
    for (const [index, { key }] of members.entries())
      if (results[index] !== undefined) setOwn(ordered, key, results[index]);
    concealAlike(ordered, this.#values);
    // Settings and models see to their own printing.
    const isBare = !this.#run.isForSettings && !this.#schema.type.model;
    if (isBare && members.some((member) => this.#defaultFor(member) && isConcealed(ordered, member.key)))
      maskOnItsOwn(ordered);
    return ordered;
  }

  #rulesFor({ key }: Member): BoundRule[] {
    return this.#rules.filter(({ path }) => path[0] === key);
  }

  #defaultFor(member: Member): BoundRule | undefined {
    return this.#rulesFor(member).find(({ kind, path }) => kind === "defaults" && path.length === 1);
  }

  /** The rules for the fields of a group. A default for all of it stands in for each field that is not set. */
  #rulesWithin(member: Member, isDerived: boolean): BoundRule[] {
    const { type } = coreOf(member.schema);
    if (type.kind !== "object") return [];
    return this.#rulesFor(member).flatMap((rule): BoundRule[] => {
      if (rule.path.length > 1) return [{ ...rule, path: rule.path.slice(1) }];
      if (rule.kind !== "defaults" || isDerived) return [];
      return Object.keys(type.fields).map((key) => ({
        ...rule,
        path: [key],
        fn: (fields) => getOwn(rule.fn(fields), key),
      }));
    });
  }

  #resultOf(member: Member): unknown {
    const { key } = member;
    if (this.#results.has(key)) return this.#results.get(key);
    const name = formatPath([...this.#position.path, key]);
    // A group that has started since may have made readable what the field was waiting for.
    const circle = this.#underWay.slice(this.#underWay.lastIndexOf(undefined) + 1);
    if (circle.includes(name)) refuseCircle([...circle.slice(circle.indexOf(name)), name]);
    this.#underWay.push(name);
    const outer = this.#run.moveTo(this.#position);
    try {
      const value = this.#validate(member);
      if (!this.#results.has(key)) this.#results.set(key, value);
      if (value !== FAILED && value !== undefined) setOwn(this.#values, key, this.#results.get(key));
    } finally {
      this.#run.moveTo(outer);
      this.#underWay.pop();
    }
    return this.#results.get(key);
  }

  #validate(member: Member): unknown {
    const rule = this.#defaultFor(member);
    const open = rule && !isFilledByField(member) ? this.#reader.open?.(member) : undefined;
    const isDerived = rule !== undefined && (open !== undefined || !this.#reader.isSet(member));
    const within = this.#rulesWithin(member, isDerived);
    const handed = within.length > 0 ? new HandedRules(within) : undefined;
    const hand = (validate: () => unknown): unknown => {
      if (handed) this.#groups.set(member.key, handed);
      this.#run.handedRules = handed;
      const value = validate();
      this.#run.handedRules = undefined;
      return value;
    };
    if (isDerived) return this.#derive(member, rule, open, hand);
    return hand(() => this.#reader.read(member, handed !== undefined));
  }

  #derive(
    { key, schema }: Member,
    rule: BoundRule,
    open: OpenField | undefined,
    hand: (validate: () => unknown) => unknown,
  ): unknown {
    const run = this.#run;
    const derivation = new Derivation(run);
    const depth = run.path.push(key);
    const made = callRule(schema, () => rule.owner.#apply(rule, derivation), run);
    const [firstIssue, firstWarning] = [run.issues.length, run.warnings.length];
    if (this.#results.has(key) || made === FAILED || made === UNREADABLE) return FAILED;
    const hasReadSecret = derivation.hasReadSecret();
    const credentials = derivation.credentials();
    const isSecret = hasReadSecret || (credentials.length > 0 && isCopied(made, credentials));
    const input = run.isForSettings ? derivation.aside(() => withoutBlankSecrets([schema], made)) : made;
    // As any default, it is the program's own, and is converted even in strict mode.
    if (!open?.isSet) run.strict = false;
    const validate = (): unknown => hand(() => runOrMiss(schema, open ? open.over(input) : input, run));
    const value = isSecret ? run.asSecret(validate, input) : validate();
    if (isSecret) concealUndeclaredKeys([schema], value, run);
    else if (credentials.length > 0) concealCopies(value, credentials);
    keepSecrecy(this.#values, key, value, run);
    const issues = run.issues.slice(firstIssue);
    for (const rawIssue of isSecret ? [...issues, ...run.warnings.slice(firstWarning)] : []) {
      const { path } = rawIssue;
      rawIssue.path = [...path.slice(0, depth), ...maskUndeclaredKeys([schema], input, path.slice(depth))];
      if (rawIssue.path.includes(MASK)) rawIssue.origin = { source: "default" };
    }
    // Where sources have set a part, the loader knows the origin of each.
    if (run.origins && input !== undefined && !open?.isSet)
      for (const rawIssue of issues) rawIssue.origin ??= { source: "default" };
    return value;
  }

  /** Calls a rule with a view of the fields. Its result is a copy, so that no view is left in it. */
  #apply({ fn }: FieldRule, derivation: Derivation): unknown {
    let isUnreadable = false;
    const stop = (): never => {
      isUnreadable = true;
      throw UNREADABLE;
    };
    try {
      const result = copyData(fn(this.#view(derivation, stop)));
      return isUnreadable ? UNREADABLE : result;
    } catch (error) {
      if (isUnreadable && !(error instanceof DefinitionError)) return UNREADABLE;
      throw error;
    }
  }

  #view(derivation: Derivation, stop: () => never): Dictionary {
    const { fields, options } = this.#schema.type;
    const members = membersOf(this.#schema.type);
    const view = viewOf(Object.keys(fields), (key) => {
      const index = members.findIndex((member) => member.key === key);
      // Their validators may look for the earlier fields in `ctx.data`.
      for (const earlier of members.slice(0, index))
        if (this.#isReady(earlier)) derivation.aside(() => this.#resultOf(earlier));
      return this.#read(members[index], derivation, stop);
    });
    for (const key of Object.keys(options.omitted ?? {}))
      if (!Object.hasOwn(fields, key)) Object.defineProperty(view, key, { get: () => refuseOmitted(key) });
    return view;
  }

  /** Whether a field can be validated without reading another. */
  #isReady(member: Member): boolean {
    const name = formatPath([...this.#position.path, member.key]);
    return this.#rulesFor(member).length === 0 && !this.#underWay.includes(name);
  }

  #read(member: Member | undefined, derivation: Derivation, stop: () => never): unknown {
    if (!member) return undefined;
    const { key, schema } = member;
    const isUnderWay = this.#groups.get(key)?.solver !== undefined && !this.#results.has(key);
    if (!isUnderWay && derivation.aside(() => this.#resultOf(member)) !== FAILED)
      return derivation.read(this.#values, key, this.#position.path);
    // A group that is not done, or has failed, can still be read field by field.
    const group = this.#groups.get(key)?.solver;
    if (group && !isReshaped(schema) && schema.type.kind !== "secret") return group.#view(derivation, stop);
    const name = formatPath([...this.#position.path, key]);
    return isUnderWay ? refuseCircle([name, name]) : stop();
  }

  /** A group has checked the conditions for its own fields, unless it is absent. */
  #meetsConditions(member: Member): boolean {
    const result = this.#results.get(member.key);
    if (result === FAILED || (this.#groups.get(member.key)?.solver && result !== undefined)) return true;
    const unmet = this.#rulesFor(member).filter((rule) => {
      if (rule.kind !== "requiredWhen" || rule.path.reduce<unknown>(getOwn, this.#values) !== undefined)
        return false;
      const holds = (): unknown => {
        const verdict = rule.owner.#apply(rule, new Derivation(this.#run));
        return verdict === UNREADABLE ? false : verdict;
      };
      return !requireWhen(member.schema, holds, rule.path, this.#run);
    });
    return unmet.length === 0;
  }
}

/** Validates the fields of an input, and lists those that are not set in `unset`. */
export function runByNeed(
  schema: ObjectSchema,
  input: Dictionary,
  unset: string[],
  run: Run,
): Dictionary | typeof FAILED {
  const values = run.data;
  const inputs = new Map(membersOf(schema.type).map((member) => [member.key, inputOf(member, input, run)]));
  for (const [key, raw] of inputs) if (raw === undefined) unset.push(key);
  const read = (member: Member, hasRules: boolean): unknown => {
    const raw = inputs.get(member.key);
    return runMember(
      member,
      raw === undefined && hasRules && !acceptsAbsence(member.schema) ? {} : raw,
      values,
      run,
    );
  };
  const open = ({ key }: Member): OpenField | undefined => {
    const field = run.origins?.openField([...run.path, key], inputs.get(key));
    // So that `copy` works the default out again if, and only if, it is all that the field has.
    if (field?.isSet && unset.includes(key)) unset.splice(unset.indexOf(key), 1);
    else if (field && !field.isSet && !unset.includes(key)) unset.push(key);
    return field;
  };
  const isSet = ({ key }: Member): boolean => !unset.includes(key);
  return new FieldSolver(schema, values, { isSet, open, read }, run).solve();
}

/** Whether it is a group whose fields each take their part of its default. A key that is no field could not. */
function isFilledByField({ schema }: Member): boolean {
  const { type } = coreOf(schema);
  return type.kind === "object" && type.options.extra !== "allow";
}

/** Whether secrets show in a value as a whole, or in a key, so that to conceal some parts of it is not enough. */
function isCopied(input: unknown, secrets: readonly unknown[]): boolean {
  return copiesIn(input, secrets).includes(undefined) || keyedBy(input, secrets).length > 0;
}

function refuseCircle(names: readonly unknown[]): never {
  throw new DefinitionError(
    "invalid_option",
    `"defaults" go round in a circle: ${names.join(" needs ")}. Set one of them, or give it a fixed default.`,
  );
}

/** Throws for a read of a field that the class no longer has. */
export function refuseOmitted(key: string): never {
  const message = `A function of "defaults" or "requiredWhen" reads "${key}", which pick or omit has left out.`;
  // The plugins pick again, with this field too.
  throw Object.assign(new DefinitionError("unknown_field", message), { omittedField: key });
}
