// The `$defs` of one JSON Schema.
import { type Dictionary, setOwn } from "../base/objects.js";
import type { Type } from "../schema/core/definition.js";
import { rewrite } from "./keywords.js";

interface Definition {
  /** Where it is defined, once it has a name. */
  pointer: string | undefined;
  name: string | undefined;
}

/** Names each model, and each other type that turns out to hold itself. */
export class Definitions {
  readonly all: Dictionary = {};
  private readonly byType = new Map<Type, Map<string, Definition>>();
  /** The name of each foreign schema, by its text. */
  private readonly embedded = new Map<string, string>();

  /** Takes a name that no other definition has, and that needs no escape in a reference. */
  private reserve(wanted: string): string {
    const stem = wanted.replace(/[^\w.-]+/g, "_");
    let name = stem;
    for (let count = 2; Object.hasOwn(this.all, name); count++) name = `${stem}${count}`;
    setOwn(this.all, name, {});
    return name;
  }

  /** Makes references to a type lead to the document itself. */
  setRoot(type: Type, variation: string): void {
    this.variationsOf(type).set(variation, { pointer: "#", name: undefined });
  }

  /**
   * What `build` gives, or a reference to it if it has a `title` or holds itself. A type is defined
   * once for each `variation`, which stands for whatever else its JSON Schema depends on.
   */
  share(type: Type, variation: string, title: string | undefined, build: () => Dictionary): Dictionary {
    const variations = this.variationsOf(type);
    const known = variations.get(variation);
    if (known) return this.refer(known, "Recursive");
    const definition: Definition = { pointer: undefined, name: undefined };
    variations.set(variation, definition);
    if (title) this.refer(definition, title);
    const json = build();
    if (definition.name === undefined) {
      variations.delete(variation);
      return json;
    }
    setOwn(this.all, definition.name, json);
    return { $ref: definition.pointer };
  }

  /** Another library's JSON Schema as a part of this one. If it has references, it moves to `$defs` and they follow it. */
  embed(foreign: Dictionary, title: string): Dictionary {
    const identity = JSON.stringify(foreign);
    const under = (pointer: string): Dictionary =>
      rewrite(foreign, (json) =>
        typeof json.$ref === "string" && json.$ref.startsWith("#")
          ? { ...json, $ref: pointer + json.$ref.slice(1) }
          : json,
      );
    const hasReferences = JSON.stringify(under("elsewhere")) !== identity;
    if (!hasReferences) return foreign;
    const name = this.embedded.get(identity) ?? this.reserve(title);
    const pointer = `#/$defs/${name}`;
    this.embedded.set(identity, name);
    setOwn(this.all, name, under(pointer));
    return { $ref: pointer };
  }

  private refer(definition: Definition, wanted: string): Dictionary {
    if (definition.pointer === undefined) {
      definition.name = this.reserve(wanted);
      definition.pointer = `#/$defs/${definition.name}`;
    }
    return { $ref: definition.pointer };
  }

  private variationsOf(type: Type): Map<string, Definition> {
    const variations = this.byType.get(type) ?? new Map<string, Definition>();
    this.byType.set(type, variations);
    return variations;
  }
}
