import { checkOptions } from "../base/check-options.js";
import { DefinitionError } from "../base/definition-error.js";
import { getOwn, mapValues, trust } from "../base/objects.js";
import type { Choice, TaggedUnionType } from "../schema/definition.js";
import type { AnyClass } from "../schema/model-class.js";
import type { Schema } from "../schema/schema.js";
import { enumOf } from "../schema/types/choice.js";
import { objectSchema } from "../schema/types/object.js";
import { type Tags, taggedUnion, tagsOf } from "../schema/types/tagged-union.js";
import type { Source } from "../sources/source.js";
import { BaseSettings, isSettingsClass, targetOf } from "./base-settings.js";
import { Load, type Target } from "./load.js";
import { LOAD_NOW, STEPS } from "./loader.js";
import { LOAD_RULES, type LoadOptions, overlay } from "./options.js";
import type { AnySettings, InitOf, SettingsLoader } from "./settings-class.js";
import { type Loadable, runSteps, type Steps } from "./steps.js";

/** The property under which a `oneOf` loader keeps what it was made from, for generated docs. */
export const ONE_OF: unique symbol = Symbol.for("basesettings.oneOf");

/** The schema of a class that has only the tag, under every name that a variant gives it. */
function tagSchema(tag: string, { variants, members, fallback }: Tags): Schema {
  const env = [...new Set(members.flatMap(({ schema }) => schema.modifiers.env ?? []))];
  const aliasesIn = [
    ...new Map(members.flatMap(({ aliases }) => aliases.map((path) => [path.join(), path]))).values(),
  ];
  const { flag, description } =
    members.find(({ schema }) => schema.modifiers.flag)?.schema.modifiers ??
    members[0]?.schema.modifiers ??
    {};
  const choices = enumOf([...variants.keys()]).modified<Choice, Choice>({
    env,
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

function hasTag(load: Load, tag: string): boolean {
  return load.layering().mergeSoFar()?.part(tag)?.input !== undefined;
}

/** Reads sources only until one has given the tag. What is wrong with the rest is for the class to find. */
function* findTag(
  tag: string,
  { fallback }: Tags,
  probe: Target,
  init: unknown,
  options: LoadOptions,
): Steps {
  const tagOnly = getOwn(init, tag) === undefined ? undefined : { [tag]: getOwn(init, tag) };
  const load = new Load(probe, tagOnly, { ...options, extra: "allow", onWarning: () => {} });
  for (const source of load.sources) {
    if (hasTag(load, tag)) break;
    yield [load, source];
  }
  const canDefault = fallback !== undefined && load.unreadable.length === 0;
  if (canDefault || hasTag(load, tag)) load.issues.length = load.unreadable.length = 0;
  return { load, result: load.finish() };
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
  const targets = trust<(typeof BaseSettings)[]>(classes).map(targetOf);
  const tags = tagsOf(
    trust<TaggedUnionType>(
      taggedUnion(
        tag,
        targets.map(({ schema }) => schema),
      ).type,
    ),
  );
  const { load, safeLoad, loadAsync, loadOrExit, get, reset } = BaseSettings;
  const loader: Loadable = { [STEPS]: steps };
  const probe: Target = {
    schema: tagSchema(tag, tags),
    options: targets[0]?.options ?? {},
    owners: [loader],
  };

  function* steps(init: unknown, given: LoadOptions | undefined): Steps {
    checkOptions("load", given, LOAD_RULES);
    const options = overlay(shared, given);
    const found = yield* findTag(tag, tags, probe, init, options);
    if (!found.result.ok) return found;
    const value = getOwn(found.result.value, tag);
    const target = trust<Target>(targets.find(({ schema }) => schema === tags.variants.get(trust(value))));
    // The class may have sources of its own that lack the tag.
    const picked: Source = {
      name: "oneOf",
      reads: "process",
      read: () => ({ tree: { [tag]: value }, code: "values" }),
    };
    const chosen = new Load({ ...target, owners: [loader, ...target.owners] }, init, options);
    for (const source of chosen.sources) yield [chosen, source];
    if (!hasTag(chosen, tag) && value !== tags.fallback) yield [chosen, picked];
    return { load: chosen, result: chosen.finish() };
  }

  const loadNow = (init: unknown, given: LoadOptions | undefined): unknown =>
    runSteps(steps(init, given)).result;
  // The statics of a class need nothing of their `this` but its two ways to load.
  const statics: Record<string, () => unknown> = { load, safeLoad, loadAsync, loadOrExit, get, reset };
  const bound = mapValues(statics, (method) => method.bind(loader));
  return trust(Object.assign(loader, bound, { [LOAD_NOW]: loadNow, [ONE_OF]: { tag, classes, shared } }));
}
