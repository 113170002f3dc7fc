// Reads a store that has one secret for each field: lists the names, then fetches only those that are needed.
import type { Missing } from "../missing.js";
import type { Layer, Problem, SourceField } from "../source.js";
import { Failure, problemOf } from "./failure.js";
import { mapFew } from "./requests.js";
import { fieldOf, isSamePath, type Scheme } from "./scheme.js";
import type { Visit } from "./store.js";

/** A secret that a field is waiting for. */
export interface Wanted {
  /** Its name in the store. */
  readonly name: string;
  readonly field: SourceField;
}

/** The version that an option names for a field. */
export interface Pin {
  readonly field: SourceField;
  readonly version: string;
}

/** One store's way to list and fetch. Both throw the SDK's errors as they come. */
export interface Catalog {
  readonly scheme: Scheme;
  /** What it means by default that no secret is there. */
  readonly whenEmpty: Missing;
  /** The permission that `fetch` needs. */
  readonly permission: string;
  /** The fields for which an option names a version, which must then be there. */
  readonly pinned?: readonly Pin[];
  /** The names of the secrets, or nothing if they cannot be known. */
  list(): Promise<readonly string[] | undefined>;
  /** The secret's value, or nothing if it is to be skipped. */
  fetch(wanted: Wanted, version: string | undefined): Promise<unknown>;
  /** Why a secret that was fetched may not be what was meant. */
  doubt?(name: string): Problem | undefined;
}

interface Fetched extends Wanted {
  value?: unknown;
  failure?: Failure;
}

/** The most names that one message lists. */
const MAX_NAMES = 3;

class CatalogReader {
  readonly #catalog: Catalog;
  readonly #visit: Visit;

  constructor(catalog: Catalog, visit: Visit) {
    this.#catalog = catalog;
    this.#visit = visit;
  }

  async read(mayList: boolean): Promise<Layer[]> {
    const listing = mayList
      ? await this.#catalog.list().catch((error: unknown) => this.#visit.explain(error))
      : undefined;
    if (listing === undefined) return this.#readUnlisted();
    if (!(listing instanceof Failure)) return this.#readListed(listing);
    if (listing.kind === "denied") return this.#readUnlisted(listing);
    if (listing.kind !== "absent") throw listing;
    this.#visit.noteFound(false);
    this.#visit.reportAbsent(`${this.#visit.subject ?? "the list of secrets"} does not exist`, "error");
    return [];
  }

  async #readListed(names: readonly string[]): Promise<Layer[]> {
    const listed = this.#matching(names);
    const fetched = await this.#fetchAll(listed);
    this.#conclude(listed.length > 0, fetched);
    for (const secret of fetched) this.#reportIfAbsent(secret, true);
    return [this.#layerOf(fetched)];
  }

  /** Asks for each field by its usual name. `refusal` is the store's answer to the listing, if it was asked. */
  async #readUnlisted(refusal?: Failure): Promise<Layer[]> {
    const usual = this.#usual(this.#visit.ctx.fields);
    const fetched = await this.#fetchAll(usual).catch((error: unknown) => {
      if (!refusal) throw error;
      const { kind, message, hint } = this.#visit.explain(error);
      throw new Failure(kind, `${message}; when listing, ${refusal.message}`, hint);
    });
    const denial = refusal ?? fetched[0]?.failure;
    if (denial && fetched.every(({ failure }) => failure?.kind === "denied"))
      throw this.#deniedAll(denial, fetched, refusal !== undefined);
    // What was not asked for, because it was already set, may well be there.
    const mayHoldAny = usual.some(({ field }) => field.isSet);
    this.#conclude(mayHoldAny || fetched.some(({ failure }) => failure?.kind !== "absent"), fetched);
    for (const secret of fetched) this.#reportIfAbsent(secret, false);
    return [this.#layerOf(fetched)];
  }

  #matching(names: readonly string[]): Wanted[] {
    return [...new Set(names)].sort().flatMap((name) => {
      const field = fieldOf(name, this.#catalog.scheme, this.#visit.ctx);
      return field ? { name, field } : [];
    });
  }

  #usual(fields: readonly SourceField[]): Wanted[] {
    return this.#matching(fields.flatMap((field) => this.#catalog.scheme.spell(field.path) ?? []));
  }

  /** Fetches what is not yet set. A failure that is not about one secret ends the read. */
  #fetchAll(known: readonly Wanted[]): Promise<Fetched[]> {
    const pinned = this.#catalog.pinned?.map(({ field }) => field) ?? [];
    const others = pinned.filter(({ path }) => !known.some(({ field }) => isSamePath(field.path, path)));
    const needed = [...known, ...this.#usual(others)].filter(({ field }) => !field.isSet);
    return mapFew(needed, this.#visit.signal, async (wanted) => {
      try {
        return { ...wanted, value: await this.#catalog.fetch(wanted, this.#versionOf(wanted.field)) };
      } catch (error) {
        const failure = this.#visit.explain(error);
        if (!["absent", "denied", "unusable"].includes(failure.kind)) throw failure;
        return { ...wanted, failure };
      }
    });
  }

  #deniedAll({ message }: Failure, fetched: readonly Fetched[], wasListingDenied: boolean): Failure {
    const names = fetched.slice(0, MAX_NAMES).map(({ name }) => name);
    if (fetched.length > MAX_NAMES) names.push(`${fetched.length - MAX_NAMES} more`);
    const denied = [wasListingDenied && "the listing", names.join(", ")].filter(Boolean).join(" and for ");
    return new Failure("denied", `${message} for ${denied}`, `it needs ${this.#catalog.permission}`);
  }

  #versionOf({ path }: SourceField): string | undefined {
    return this.#catalog.pinned?.find(({ field }) => isSamePath(field.path, path))?.version;
  }

  #conclude(holdsAny: boolean, fetched: readonly Fetched[]): void {
    const { subject } = this.#visit;
    this.#visit.noteFound(holdsAny);
    // A pinned version that is absent says the same, and more exactly.
    if (holdsAny || fetched.some(({ field }) => this.#versionOf(field))) return;
    const what = `nothing that matches a setting was found${subject ? ` at ${subject}` : ""}`;
    this.#visit.reportAbsent(what, this.#catalog.whenEmpty);
  }

  #reportIfAbsent({ name, field, failure }: Fetched, isListed: boolean): void {
    if (failure?.kind !== "absent") return;
    const version = this.#versionOf(field);
    if (version) this.#visit.reportAbsent(`version ${version} of ${name} does not exist`, "error", name);
    else if (isListed) this.#visit.reportAbsent(`the secret ${name} has no value`, "ok", name);
  }

  #problemOf(name: string, failure: Failure): Problem {
    const problem = problemOf(this.#visit.store.name, name, failure);
    if (failure.kind === "denied") problem.hint ??= `it needs ${this.#catalog.permission}`;
    return problem;
  }

  #layerOf(fetched: readonly Fetched[]): Layer {
    const { scheme } = this.#catalog;
    const variables: Record<string, unknown> = Object.create(null);
    const problems: Record<string, Problem> = Object.create(null);
    const names = new Map<string, string>();
    for (const { name, value, failure } of fetched) {
      if (failure ? failure.kind === "absent" : value === undefined) continue;
      const key = scheme.strip(name) ?? name;
      const rival = names.get(key);
      names.set(key, name);
      if (failure) problems[key] = this.#problemOf(name, failure);
      else if (rival === undefined) variables[key] = value;
      else if (variables[key] !== value) {
        const message = `is set twice, as "${rival}" and as "${name}"`;
        problems[key] ??= { code: "conflict", message, hint: "keep one of them" };
      }
    }
    for (const key of Object.keys(problems)) delete variables[key];
    return {
      variables,
      problems,
      naming: scheme.naming,
      origin: (key: string) => ({ name: names.get(key) }),
      doubt: (key: string) => this.#catalog.doubt?.(names.get(key) ?? key),
    };
  }
}

/** The layer of the secrets that match a field that no earlier source has set. */
export function readCatalog(catalog: Catalog, visit: Visit, mayList: boolean = true): Promise<Layer[]> {
  return new CatalogReader(catalog, visit).read(mayList);
}
