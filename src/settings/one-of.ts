import { checkOptions } from "../base/check-options.js";
import { DefinitionError } from "../base/definition-error.js";
import { getOwn, mapValues, trust } from "../base/objects.js";
import type { Choice } from "../schema/core/definition.js";
import { childrenOf } from "../schema/core/inspect.js";
import type { Schema } from "../schema/core/schema.js";
import type { AnyClass } from "../schema/model/model-class.js";
import { enumOf } from "../schema/types/choice.js";
import { objectSchema } from "../schema/types/object.js";
import { type Tags, taggedUnion, tagsOf, variantFor } from "../schema/types/tagged-union.js";
import type { Source } from "../sources/source.js";
import { BaseSettings, isSettingsClass, targetOf } from "./base-settings.js";
import { lazySettings } from "./lazy.js";
import { load, type Outcome, type PendingLoad } from "./load.js";
import { type Loadable, START_LOAD } from "./loader.js";
import { LOAD_RULES, type LoadOptions, overlay } from "./plan/options.js";
import type { Context } from "./read/context.js";
import type { Target } from "./read/inputs.js";
import type { AnySettings, InitOf, SettingsLoader } from "./settings-class.js";

/** The property under which a `oneOf` loader keeps what it was made from, for flags and generated docs. */
export const ONE_OF: unique symbol = Symbol.for("basesettings.oneOf");

/** What a `oneOf` loader was made from. */
export interface OneOf {
  tag: string;
  classes: readonly (typeof BaseSettings)[];
  shared: LoadOptions;
  /** The tagged union of the classes. */
  union: Schema;
  /** Settings that have only the tag. */
  tagTarget: Target;
  /** The first half of a load: that of the tag alone. */
  findTag(init: unknown, given: LoadOptions | undefined, cwd?: string): PendingLoad;
  /** The class that the tag picks, if it was found and is valid. */
  classFor(found: Outcome): typeof BaseSettings | undefined;
  /** The second half: the load of that class. With no class, it gives the error of the first. */
  loadClass(found: Outcome, init: unknown, given: LoadOptions | undefined, cwd?: string): PendingLoad;
}

/** What a value was made from, if it is a `oneOf` loader. */
export function oneOfParts(value: unknown): OneOf | undefined {
  return Object(value)[ONE_OF];
}

/** The schema of a class that has only the tag, under every name that a variant gives it. */
function tagSchema(tag: string, { variants, members, fallback }: Tags): Schema {
  const env = [...new Set(members.flatMap(({ schema }) => schema.modifiers.env ?? []))];
  const old = members.flatMap(({ schema }) => schema.modifiers.renamedFrom ?? []);
  const renamedFrom = { names: old.flatMap(({ names }) => names), env: old.flatMap((each) => each.env) };
  const aliasesIn = [
    ...new Map(members.flatMap(({ aliases }) => aliases.map((path) => [path.join(), path]))).values(),
  ];
  const { flag, description } =
    members.find(({ schema }) => schema.modifiers.flag)?.schema.modifiers ??
    members[0]?.schema.modifiers ??
    {};
  const choices = enumOf([...variants.keys()]).modified<Choice, Choice>({
    env,
    envOnly: members.every(({ schema }) => schema.modifiers.envOnly),
    renamedFrom,
    aliasesIn,
    flag,
    description,
  });
  return objectSchema({
    kind: "object",
    fields: { [tag]: fallback === undefined ? choices : choices.default(fallback) },
    options: {},
  });
}

/** A load that leaves out the sources which are not `needed` when their turn comes. */
function* readingOnly(needed: (ctx: Context) => boolean, pending: PendingLoad): PendingLoad {
  let next = pending.next();
  while (!next.done) next = pending.next(needed(next.value) ? yield next.value : undefined);
  return next.value;
}

function partsOf(loader: Loadable, tag: string, classes: OneOf["classes"], shared: LoadOptions): OneOf {
  const targets = classes.map((each) => targetOf(each));
  const variants = targets.map(({ schema }) => schema);
  const tags = tagsOf({ kind: "taggedUnion", tag, variants });
  const tagTarget = {
    schema: tagSchema(tag, tags),
    options: targets[0]?.options ?? {},
    owners: [loader],
    variants: targets,
  };
  const lacksTag = (ctx: Context): boolean => ctx.earlier[tag] === undefined;
  const writtenTag = ({ provenance }: Outcome): unknown => provenance.merged.part(tag)?.input;

  function findTag(init: unknown, given: LoadOptions | undefined, cwd?: string): PendingLoad {
    checkOptions("load", given, LOAD_RULES);
    // Sources are read only until one gives the tag. What is wrong with the rest is for the class to find.
    const options: LoadOptions = { ...overlay(shared, given), extra: "allow", failOnWarning: false };
    const tagOnly = getOwn(init, tag) === undefined ? undefined : { [tag]: getOwn(init, tag) };
    return readingOnly(lacksTag, load(tagTarget, tagOnly, options, cwd));
  }

  function classFor(found: Outcome): typeof BaseSettings | undefined {
    const written = writtenTag(found);
    if (written === undefined && found.provenance.log.unreadable.length > 0) return undefined;
    const variant = variantFor(tags, written);
    return variant && classes[variants.indexOf(variant)];
  }

  function* loadClass(
    found: Outcome,
    init: unknown,
    given: LoadOptions | undefined,
    cwd?: string,
  ): PendingLoad {
    const picked = classFor(found);
    if (!picked) return { ...found, warnings: [] };
    const written = writtenTag(found);
    // The class may have sources of its own that lack the tag.
    const lastSource: Source = {
      name: "oneOf",
      reads: "process",
      read: () => ({ tree: { [tag]: written }, isCode: true }),
    };
    const isNeeded = (ctx: Context): boolean =>
      ctx.source !== lastSource || (written !== undefined && lacksTag(ctx));
    const target = targetOf(picked);
    const owners = [loader, ...target.owners];
    return yield* readingOnly(
      isNeeded,
      load({ ...target, owners, lastSource, variants: targets }, init, overlay(shared, given), cwd),
    );
  }

  return { tag, classes, shared, union: taggedUnion(tag, variants), tagTarget, findTag, classFor, loadClass };
}

/** A loader that picks one of several `Settings` classes by the literal field named `tag`. */
export function oneOf<const Classes extends readonly (AnyClass & AnySettings)[]>(
  tag: keyof InstanceType<Classes[number]> & string,
  classes: Classes,
  shared: LoadOptions = {},
): SettingsLoader<InstanceType<Classes[number]>, InitOf<Classes[number]>> {
  checkOptions("Settings.oneOf", shared, LOAD_RULES);
  if (!Array.isArray(classes) || classes.length === 0 || !classes.every(isSettingsClass)) {
    throw new DefinitionError(
      "not_a_schema",
      "Settings.oneOf takes a tag and a list of one or more Settings classes",
    );
  }
  const { load: loadNow, safeLoad, loadAsync, loadOrExit, get, reset } = BaseSettings;
  const loader: Loadable = {
    *[START_LOAD](init, given, cwd) {
      return yield* parts.loadClass(yield* parts.findTag(init, given, cwd), init, given, cwd);
    },
  };
  const parts = partsOf(loader, tag, classes.filter(isSettingsClass), shared);

  // The statics of a class need nothing of their `this` but its way to start a load.
  const statics: Record<string, () => unknown> = {
    load: loadNow,
    safeLoad,
    loadAsync,
    loadOrExit,
    get,
    reset,
  };
  const declares = (key: PropertyKey): boolean =>
    childrenOf(parts.union.type).some(
      ({ type }) => type.kind === "object" && (key in type.fields || key in (type.model?.prototype ?? {})),
    );
  const lazy = (): object => lazySettings(() => get.call(loader), undefined, declares);
  const bound = mapValues(statics, (method) => method.bind(loader));
  return trust(Object.assign(loader, bound, { lazy, [ONE_OF]: parts }));
}
