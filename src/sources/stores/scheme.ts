// How the names in a store lead to fields.

import { toSnake } from "../../base/names.js";
import { type Key, startsWithPath } from "../../base/objects.js";
import type { SecretNaming, SourceContext, SourceField } from "../source.js";

/** The rules for names in one store. */
export interface Scheme {
  /** How names are matched once the prefix is off. */
  readonly naming: SecretNaming;
  /** What is left of a stored name without the prefix, or nothing if it belongs to another app. */
  strip(name: string): string | undefined;
  /** The usual stored name for a path, or nothing if the store allows no such name. */
  spell(path: readonly Key[]): string | undefined;
}

/** Matches the path of a field as an option gives it, such as `db.password`. */
export const PATHS: SecretNaming = { nestedDelimiter: "--", prefix: "" };

/** Whether two paths lead to one place. */
export function isSamePath(a: readonly Key[], b: readonly Key[]): boolean {
  return a.length === b.length && startsWithPath(a, b);
}

/** The names of a store that has no folders: `separator` goes between words, and twice between levels. */
export function flatScheme(separator: "-" | "_", prefix: string = "", naming: SecretNaming = {}): Scheme {
  const fold = (text: string): string => text.toLowerCase().replaceAll("_", "-");
  const written = separator === "-" ? prefix.replaceAll("_", "-") : prefix;
  // A prefix ends at a separator, so that `shop` does not take the secrets of `shopfront`.
  const start = /[^-_]$/.test(written) ? written + separator : written;
  const delimiter = separator.repeat(2);
  return {
    naming: { ...naming, nestedDelimiter: delimiter, prefix: start === "" ? undefined : "" },
    strip(name) {
      if (start === "") return name;
      return fold(name).startsWith(fold(start)) ? name.slice(start.length).replace(/^[-_]/, "") : undefined;
    },
    spell(path) {
      const name = start + path.map((key) => toSnake(String(key)).replaceAll("_", separator)).join(delimiter);
      return /^[\w-]+$/.test(name) ? name : undefined;
    },
  };
}

/** The field that a stored name sets. */
export function fieldOf(name: string, scheme: Scheme, ctx: SourceContext): SourceField | undefined {
  const key = scheme.strip(name);
  return key ? ctx.match(key, scheme.naming) : undefined;
}

/** Whether a field has declared fields inside it. */
export function isGroup({ path }: SourceField, ctx: SourceContext): boolean {
  return ctx.fields.some((field) => field.path.length > path.length && startsWithPath(field.path, path));
}

/** Whether a field takes an object, as a group or a record does. */
export function takesKeys(field: SourceField, ctx: SourceContext): boolean {
  return isGroup(field, ctx) || ctx.match([...field.path, "any"].join("."), PATHS) !== undefined;
}

/** The hint that says which secret to create for a path. */
export function creationHint(path: readonly Key[], scheme: Scheme, store: string): string | undefined {
  const name = scheme.spell(path);
  return name && `create ${name} in ${store}`;
}
