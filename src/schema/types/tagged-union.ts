import { DefinitionError } from "../../base/definition-error.js";
import { getOwn, isObject } from "../../base/objects.js";
import type { Choice, TaggedUnionType } from "../core/definition.js";
import { schemaOf } from "../core/field.js";
import type { Field, Infer, Input } from "../core/infer.js";
import { childrenOf, coreOf, outlineIn, titleOf } from "../core/inspect.js";
import { type Member, membersOf } from "../core/members.js";
import { readMember } from "../core/read-member.js";
import type { Run } from "../core/run.js";
import { Schema } from "../core/schema.js";
import { isChoice, listChoices, looseChoice } from "./choice.js";
import { failShape } from "./container.js";

/** How to get from a tag to its variant. */
export interface Tags {
  variants: ReadonlyMap<Choice, Schema>;
  /** The tag's field in each variant. */
  members: readonly Member[];
  /** The tag to assume when none is given, if exactly one variant has a default for it. */
  fallback: Choice | undefined;
}

const tagTables = new WeakMap<object, Tags>();

/** Another library's literal or enum as one of ours, with the names and the default that it has as a field. */
function outlined(schema: Schema): Schema {
  return outlineIn(schema, true)?.modified(schema.modifiers) ?? schema;
}

/** The tag fields of a variant: one, or several if the variant is itself a union. */
function tagMembers(variant: Schema, tag: string, name: string): Member[] {
  const { type } = coreOf(variant);
  if (type.kind === "taggedUnion" || type.kind === "union")
    return childrenOf(type).flatMap((inner) => tagMembers(inner, tag, name));
  const member = type.kind === "object" ? membersOf(type).find(({ key }) => key === tag) : undefined;
  const schema = member && outlined(member.schema);
  if (schema && "values" in schema.type) return [{ ...member, schema }];
  throw new DefinitionError("missing_tag", `${name} needs a field "${tag}" that is a t.literal or a t.enum.`);
}

/** The tags of a tagged union. Throws if a variant has none, or two share one. */
export function tagsOf(type: Pick<TaggedUnionType, "kind" | "tag" | "variants">): Tags {
  const known = tagTables.get(type);
  if (known) return known;
  const variants = new Map<Choice, Schema>();
  const members: Member[] = [];
  const defaults = new Set<Choice>();
  for (const [index, variant] of type.variants.entries()) {
    for (const member of tagMembers(variant, type.tag, titleOf(variant) ?? `Variant ${index}`)) {
      const { type: tagType, modifiers } = member.schema;
      members.push(member);
      const fallback = modifiers.default?.get();
      if (isChoice(fallback)) defaults.add(fallback);
      for (const value of "values" in tagType ? tagType.values : []) {
        if ((variants.get(value) ?? variant) !== variant) {
          throw new DefinitionError(
            "duplicate_tag",
            `Two variants have ${listChoices([value])} as their "${type.tag}".`,
          );
        }
        variants.set(value, variant);
      }
    }
  }
  const tags = { variants, members, fallback: defaults.size === 1 ? [...defaults][0] : undefined };
  tagTables.set(type, tags);
  return tags;
}

/** The variant that a tag, as written, stands for. */
export function variantFor({ variants, fallback }: Tags, written: unknown): Schema | undefined {
  const tag = written === undefined ? fallback : written;
  const choice = isChoice(tag) && variants.has(tag) ? tag : looseChoice([...variants.keys()], tag);
  return choice === undefined ? undefined : variants.get(choice);
}

function runTagged(schema: Schema, type: TaggedUnionType, tags: Tags, input: unknown, run: Run): unknown {
  if (!isObject(input) || Array.isArray(input))
    return failShape(schema, "model_type", "expected an object", input, run);
  let written: unknown;
  for (const member of tags.members) if (written === undefined) written = readMember(member, input, run);
  if (written === undefined && Object.hasOwn(input, type.tag)) written = input[type.tag];
  const variant = variantFor(tags, written);
  if (variant) return variant.run(input, run);
  // One of the tags that a secret may have is a part of the secret.
  const choices = run.secretDepth > 0 ? "one of its tags" : listChoices([...tags.variants.keys()]);
  if (written === undefined)
    return run.report({ code: "union_tag_not_found", message: `needs "${type.tag}": ${choices}` });
  return run.fail("union_tag_invalid", `expected "${type.tag}" to be ${choices}`, written);
}

/** One of several objects, told apart by the literal field named `tag`. */
export function taggedUnion<const F extends readonly Field[]>(
  tag: string,
  fields: F,
): Schema<Infer<F[number]>, Input<F[number]>> {
  if (typeof tag !== "string" || !Array.isArray(fields) || fields.length === 0) {
    throw new DefinitionError("not_a_schema", "t.taggedUnion takes a tag and a list of one or more variants");
  }
  const variants = fields.map((field, index) => schemaOf(field, `Variant ${index} of t.taggedUnion`));
  const type: TaggedUnionType = {
    kind: "taggedUnion",
    tag,
    variants,
    variantOf(value) {
      const written = getOwn(value, tag);
      return isChoice(written) ? tagsOf(type).variants.get(written) : undefined;
    },
  };
  return new Schema(type, (schema) => {
    const tags = tagsOf(type);
    return (input, run) => runTagged(schema, type, tags, input, run);
  });
}
