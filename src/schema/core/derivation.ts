// What the user's code makes from a secret is secret too.

import { type Dictionary, isObject, isPlainObject, keysOf } from "../../base/objects.js";
import { secretReads } from "../../secrets/secret.js";
import { concealCopies, concealPart, copiesIn, isConcealable } from "../secrecy/conceal.js";
import { concealKeys, keyedBy, mayMark } from "../secrecy/keys.js";
import { adopt, ownCopy } from "../secrecy/ownership.js";
import { countedPart, viewOf } from "../secrecy/reads.js";
import { hasConcealed, secretsIn } from "../secrecy/secrets-in.js";
import { holdsSecret, isOwnInstance } from "./inspect.js";
import type { Run } from "./run.js";
import type { Schema } from "./schema.js";

/** The secrets that a schema declares in input that it has yet to validate. A key that is no field may be one too. */
export function declaredSecrets(schema: Schema, input: unknown, withUnknown: boolean): unknown[] {
  if (!holdsSecret(schema)) return [];
  const { type } = schema;
  if (type.kind !== "object" || !isObject(input)) return [input];
  return Object.entries(input).flatMap(([key, item]) => {
    const field = Object.hasOwn(type.fields, key) ? type.fields[key] : undefined;
    return field ? declaredSecrets(field, item, withUnknown) : withUnknown ? [item] : [];
  });
}

/** One call of the user's code that makes a value. It watches what that code reads. */
export class Derivation {
  readonly #run: Run;
  #readsBefore = secretReads();
  /** What the code has been handed. */
  readonly #given: unknown[] = [];

  constructor(run: Run) {
    this.#run = run;
  }

  /** Hands over one valid field of the model at `path`. */
  read(values: Dictionary, key: string, path: readonly (string | number)[]): unknown {
    const value = values[key];
    if (this.#run.origins?.conceal([...path, key], value)) concealPart(values, key);
    this.#given.push(value);
    return countedPart(values, key);
  }

  /** The valid fields of the nearest model, for `ctx.data`. */
  siblings(): Dictionary {
    const { data, path, dataDepth } = this.#run;
    const place = path.slice(0, dataDepth);
    return viewOf(keysOf(data), (key) => this.read(data, key, place));
  }

  /** Runs the library's own work on the code's behalf, whose reads are not the code's. */
  aside<Result>(work: () => Result): Result {
    const before = secretReads();
    const result = work();
    this.#readsBefore += secretReads() - before;
    return result;
  }

  /** Whether the code has read a secret so far. */
  hasReadSecret(): boolean {
    return secretReads() > this.#readsBefore;
  }

  /**
   * The credentials in the text that it was handed. Much that is made of a URL is no secret, so only
   * what shows one of these is concealed.
   */
  credentials(input?: unknown): unknown[] {
    if (!this.#run.isForSettings) return [];
    return secretsIn([input, ...this.#given]).flatMap(({ kind, value }) =>
      kind === "credential" ? [value] : [],
    );
  }

  /** Settles what a `transform`, a `wrap` or a custom type has made of `input`, and tells the run if it is secret. */
  settle(schema: Schema, input: unknown, result: unknown): unknown {
    const run = this.#run;
    if (!isConcealable(result) || run.secretDepth > 0) return result === input ? result : adopt(result, run);
    const isPassedOn = isOwnInstance(schema, result);
    const isFromSource = run.origins?.conceal(run.path, result) === true;
    // Looked into first, since a view that the code has only passed on has yet to be read.
    const holdsConcealed = hasConcealed(result) && isPlainObject(result);
    const credentials = this.credentials(input);
    const isSecret =
      run.isResultSecret ||
      isFromSource ||
      (holdsSecret(schema) ? !isPassedOn : this.hasReadSecret() || holdsConcealed || hasConcealed(input));
    if (isSecret || keyedBy(result, credentials).length > 0) return this.#conceal(input, result);
    const copied = isPassedOn && result !== input ? declaredSecrets(schema, input, false) : [];
    const secrets = [...copied, ...credentials];
    if (secrets.length === 0 || copiesIn(result, secrets).length === 0)
      return result === input && run.origins ? result : adopt(result, run);
    const own = run.isForSettings ? ownCopy(result, run) : result;
    if (concealCopies(own, secrets)) run.concealResult(own);
    return own;
  }

  /** Takes a result as secret, with any key in it that was cut from what the code was handed. */
  #conceal(input: unknown, result: unknown): unknown {
    const run = this.#run;
    run.concealResult(result);
    if (!run.isForSettings) return result;
    const own = ownCopy(result, run);
    for (const holder of keyedBy(own, [input, ...this.#given])) if (mayMark(holder, run)) concealKeys(holder);
    return own;
  }
}
