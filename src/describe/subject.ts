// Opens up what is to be described: a `Settings` class or a `oneOf` loader.
import { DefinitionError } from "../base/definition-error.js";
import { isObject, trust } from "../base/objects.js";
import type { Schema } from "../schema/core/schema.js";
import { taggedUnion } from "../schema/types/tagged-union.js";
import { BaseSettings, targetOf } from "../settings/base-settings.js";
import { ONE_OF } from "../settings/one-of.js";
import { type LoadOptions, overlay } from "../settings/plan/options.js";

/** A class, or the classes of a loader, each with the options that it is loaded under. */
export interface Subject {
  /** The schema of the class, or the tagged union of a loader's classes. */
  schema: Schema;
  classes: readonly { schema: Schema; options: LoadOptions }[];
}

interface OneOf {
  tag: string;
  classes: readonly unknown[];
  shared: LoadOptions;
}

/** A class from another copy of the library does not count: its options are out of this copy's reach. */
function isOwnClass(value: unknown): value is typeof BaseSettings {
  return typeof value === "function" && value.prototype instanceof BaseSettings;
}

/** The parts of a `Settings` class or a `oneOf` loader, or nothing for any other value. */
export function findSubject(value: unknown): Subject | undefined {
  if (isOwnClass(value)) {
    const target = targetOf(value);
    return { schema: target.schema, classes: [target] };
  }
  if (!isObject(value) || !(ONE_OF in value)) return undefined;
  const { tag, classes, shared } = trust<OneOf>(value[ONE_OF]);
  if (!classes.every(isOwnClass)) return undefined;
  const targets = classes.map(targetOf);
  return {
    schema: taggedUnion(
      tag,
      targets.map(({ schema }) => schema),
    ),
    classes: targets.map(({ schema, options }) => ({ schema, options: overlay(options, shared) })),
  };
}

/** As `findSubject`, but any other value is a mistake of the code that called `owner`. */
export function subjectOf(value: unknown, owner: string): Subject {
  const subject = findSubject(value);
  if (subject) return subject;
  throw new DefinitionError("not_a_schema", `${owner} takes a Settings class or a Settings.oneOf loader.`);
}
