// The `$defs` of one JSON Schema.
import { type Dictionary, setOwn } from "../base/objects.js";
import type { Type } from "../schema/core/definition.js";

interface Entry {
  /** Where it is defined, once it has a name. */
  pointer: string | undefined;
  name: string | undefined;
}

/** Names each model, and each other type that turns out to hold itself. */
export class Definitions {
  readonly all: Dictionary = {};
  private readonly entries = new Map<Type, Map<string, Entry>>();

  /** Takes a name that no other definition has, and that needs no escape in a reference. */
  reserve(wanted: string): string {
    const stem = wanted.replace(/[^\w.-]+/g, "_");
    let name = stem;
    for (let count = 2; Object.hasOwn(this.all, name); count++) name = `${stem}${count}`;
    setOwn(this.all, name, {});
    return name;
  }

  /** Makes references to a type lead to the whole document. */
  setRoot(type: Type, setting: string): void {
    this.entriesOf(type).set(setting, { pointer: "#", name: undefined });
  }

  /**
   * What `build` gives, or a reference to it if it has a `title` or holds itself. A type is defined
   * once for each `setting`, which stands for whatever else its JSON Schema depends on.
   */
  share(type: Type, setting: string, title: string | undefined, build: () => Dictionary): Dictionary {
    const entries = this.entriesOf(type);
    const known = entries.get(setting);
    if (known) return this.refer(known, "Recursive");
    const entry: Entry = { pointer: undefined, name: undefined };
    entries.set(setting, entry);
    if (title) this.refer(entry, title);
    const json = build();
    if (entry.name === undefined) {
      entries.delete(setting);
      return json;
    }
    setOwn(this.all, entry.name, json);
    return { $ref: entry.pointer };
  }

  private refer(entry: Entry, wanted: string): Dictionary {
    if (entry.pointer === undefined) {
      entry.name = this.reserve(wanted);
      entry.pointer = `#/$defs/${entry.name}`;
    }
    return { $ref: entry.pointer };
  }

  private entriesOf(type: Type): Map<string, Entry> {
    const entries = this.entries.get(type) ?? new Map<string, Entry>();
    this.entries.set(type, entries);
    return entries;
  }
}
