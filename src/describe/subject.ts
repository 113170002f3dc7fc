// Opens up what is to be described: a `Settings` class or a `oneOf` loader.
import { DefinitionError } from "../base/definition-error.js";
import type { Schema } from "../schema/core/schema.js";
import { BaseSettings, targetOf } from "../settings/base-settings.js";
import { oneOfParts } from "../settings/one-of.js";
import { type LoadOptions, overlay } from "../settings/plan/options.js";

/** A class, or the classes of a loader, each with the options that it is loaded under. */
export interface Subject {
  /** The schema of the class, or the tagged union of a loader's classes. */
  schema: Schema;
  classes: readonly { schema: Schema; options: LoadOptions }[];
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
  const parts = oneOfParts(value);
  if (!parts?.classes.every(isOwnClass)) return undefined;
  const targets = parts.classes.map((each) => targetOf(each));
  return {
    schema: parts.union,
    classes: targets.map(({ schema, options }) => ({ schema, options: overlay(options, parts.shared) })),
  };
}

/** As `findSubject`, but any other value is a mistake of the code that called `owner`. */
export function subjectOf(value: unknown, owner: string): Subject {
  const subject = findSubject(value);
  if (subject) return subject;
  throw new DefinitionError("not_a_schema", `${owner} takes a Settings class or a Settings.oneOf loader.`);
}
