// The options of a dump, and how they narrow on the way into a value.
import { checkOptions, type OptionRules } from "../../base/check-options.js";
import { MAX_DEPTH, TOO_DEEP } from "../../base/limits.js";
import { isObject, type Key } from "../../base/objects.js";
import type { Caution } from "../../secrets/connection-strings.js";
import { countSecretRead, secretReads } from "../../secrets/secret.js";
import { textsOf } from "../../secrets/secret-texts.js";
import type { Field } from "../core/infer.js";
import { notesOf } from "../core/notes.js";
import { ValidationError } from "../errors/errors.js";
import { countingView } from "../secrecy/reads.js";
import { hasConcealed, secretsIn } from "../secrecy/secrets-in.js";
import { type Selection, select } from "./selection.js";

/** Options of `dump` and `dumpJson`. */
export interface DumpOptions {
  /** Dumps only these keys, by field name. */
  include?: Selection | undefined;
  /** Leaves out these keys, by field name. */
  exclude?: Selection | undefined;
  /** Leaves out fields that no input set. */
  excludeUnset?: boolean | undefined;
  /** Leaves out fields that equal their default. */
  excludeDefaults?: boolean | undefined;
  /** Leaves out fields that are `null`. */
  excludeNull?: boolean | undefined;
  /** Uses aliases as keys. */
  byAlias?: boolean | undefined;
  /** `"js"`, the default, keeps dates, sets, bigints and the like; `"json"` gives only what JSON holds. */
  mode?: "js" | "json" | undefined;
  /** Gives secrets and URL passwords as they are, and not masked. */
  revealSecrets?: boolean | undefined;
  /** The schema of a value that is no model instance. */
  schema?: Field | undefined;
}

const DUMP_RULES: OptionRules = {
  include: "object",
  exclude: "object",
  excludeUnset: "boolean",
  excludeDefaults: "boolean",
  excludeNull: "boolean",
  byAlias: "boolean",
  mode: ["js", "json"],
  revealSecrets: "boolean",
  schema: "any",
};

/** The options as they stand at one place in the value. */
export interface Scope extends Omit<DumpOptions, "include" | "exclude"> {
  include: readonly Selection[] | undefined;
  exclude: readonly Selection[] | undefined;
  depth: number;
  /** Inside what a serializer or a getter gave: the secrets that it could have copied there. */
  secrets?: ReadonlySet<string>;
  /** Inside what a getter gave after it read a secret. */
  isMadeOfSecret?: boolean;
  /** Settings have every group whether or not a source set anything in it. */
  isSettings: boolean;
}

/** Settings hide every credential inside text. A plain model hides only passwords, since a signed URL may be its data. */
export function cautionOf(isSettings: boolean): Caution {
  return isSettings ? "credentials" : "passwords";
}

/** The scope for the whole value. */
export function scopeOf(value: unknown, options: DumpOptions): Scope {
  checkOptions("dump", options, DUMP_RULES);
  const { include, exclude } = options;
  const isSettings = isObject(value) && notesOf(value)?.isDeeplyFrozen === true;
  return { ...options, isSettings, include: include && [include], exclude: exclude && [exclude], depth: 0 };
}

/** The scope one level down, with selections of its own or none. */
export function descend(scope: Scope, include?: Scope["include"], exclude?: Scope["exclude"]): Scope {
  if (scope.depth <= MAX_DEPTH) return { ...scope, include, exclude, depth: scope.depth + 1 };
  const message = `${TOO_DEEP}, or holds itself`;
  throw new ValidationError([{ code: "limit_exceeded", path: [], message }], "a dump");
}

/** The scope for what the user's own code has made of `source`. */
export function derivedFrom(source: unknown, scope: Scope): Scope {
  if (scope.revealSecrets) return scope;
  const found = secretsIn(source).filter(({ kind }) => scope.isSettings || kind !== "credential");
  return found.length === 0
    ? scope
    : { ...scope, secrets: textsOf([found.map(({ value }) => value), scope.secrets]) };
}

/** Reads a getter, and gives its value with the scope to dump it in. */
export function readGetter(model: object, key: string, scope: Scope): [value: unknown, scope: Scope] {
  const before = secretReads();
  let value: unknown;
  try {
    value = Reflect.get(
      model,
      key,
      !scope.revealSecrets && hasConcealed(model) ? countingView(model) : model,
    );
  } catch (error) {
    // A getter that uses a private field works only on the instance, where its reads cannot be told.
    if (scope.revealSecrets || !hasConcealed(model)) throw error;
    value = Reflect.get(model, key);
    countSecretRead();
  }
  const isMadeOfSecret = !scope.revealSecrets && secretReads() > before;
  const inner = derivedFrom(model, scope);
  return [value, isMadeOfSecret ? { secrets: new Set(), ...inner, isMadeOfSecret } : inner];
}

/** The scope for one key of a value, or nothing if that key is left out. */
export function enter(scope: Scope, key: Key): Scope | undefined {
  const include = scope.include ? select(scope.include, key) : true;
  const exclude = scope.exclude ? select(scope.exclude, key) : false;
  if (include === false || exclude === true) return undefined;
  return descend(scope, include === true ? undefined : include, exclude || undefined);
}
