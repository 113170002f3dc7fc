// What `init` has learnt about each field, from which it writes the class.
import { toCamel, toUpperSnake } from "../../base/names.js";
import { append } from "../../base/objects.js";

/** A value that a file has for a field. It helps to guess the type, and is never written. */
export interface Sample {
  value: unknown;
  /** It is text for the schema to interpret, and not a string that its format has typed. */
  isText: boolean;
}

/** The comments that a file has for a field, by line. */
export interface Remarks {
  /** Those about the part of the file that starts here. */
  heading: string[];
  description: string[];
}

/** A field of the class to be written. */
export interface FoundField extends Remarks {
  key: string;
  /** `"mixed"` where the files disagree. */
  kind: "scalar" | "group" | "list" | "record" | "mixed";
  samples: Sample[];
  /** The fields of a group, or the one that stands for all items of a list or a record. */
  parts: FoundField[];
  isOptional: boolean;
  /** Its variable, where that cannot be derived from the key. */
  variable?: string | undefined;
  /** Its key in a config file, where a field cannot be called that. */
  alias?: string | undefined;
}

/** A field of which nothing is known but what is given. */
export function foundField(given: Partial<FoundField> & Pick<FoundField, "key" | "kind">): FoundField {
  return { samples: [], parts: [], isOptional: false, heading: [], description: [], ...given };
}

/** The key in camel case for a name. It is never one that every object has, such as `constructor`. */
export function keyFor(name: string): string {
  const key = toCamel(toUpperSnake(name).replace(/^_+/, "")) || "value";
  return key in Object.prototype ? `${key}Value` : key;
}

/** Whether the library takes `name` for the field `key` in a config file. */
export function isSpellingOf(name: string, key: string): boolean {
  return toUpperSnake(name) === toUpperSnake(key);
}

/** Whether a field is optional, given those of its `count` occasions on which it was found. */
type OptionalRule = (found: readonly FoundField[], count: number) => boolean;

/** Files add up, so one that sets a field is enough. */
export const ACROSS_FILES: OptionalRule = (found) => found.every(({ isOptional }) => isOptional);
/** Each item of a list stands alone. */
export const ACROSS_ITEMS: OptionalRule = (found, count) =>
  found.length < count || found.some(({ isOptional }) => isOptional);

/** The fields of several groups as those of one, in the order in which they first appear. */
export function joinGroups(groups: readonly (readonly FoundField[])[], rule: OptionalRule): FoundField[] {
  const byName = new Map<string, FoundField[]>();
  for (const field of groups.flat()) append(byName, toUpperSnake(field.key), field);
  return Array.from(byName.values(), (found) => ({
    ...joinFields(found, rule),
    isOptional: rule(found, groups.length),
  }));
}

function joinFields(found: readonly FoundField[], rule: OptionalRule): FoundField {
  const [first = foundField({ key: "", kind: "mixed" })] = found;
  const kind = found.every((field) => field.kind === first.kind) ? first.kind : "mixed";
  const parts = found.map((field) => field.parts);
  return {
    ...first,
    kind,
    samples: found.flatMap(({ samples }) => samples),
    parts: kind === "group" ? joinGroups(parts, rule) : itemOf(parts.flat()),
    heading: found.find(({ heading }) => heading.length > 0)?.heading ?? [],
    description: found.find(({ description }) => description.length > 0)?.description ?? [],
  };
}

/** The `parts` of a list or a record that has these items. */
export function itemOf(items: readonly FoundField[]): FoundField[] {
  if (items.length === 0) return [];
  return [{ ...joinFields(items, ACROSS_ITEMS), key: "", isOptional: false, heading: [], description: [] }];
}
