import { trust } from "../base/objects.js";
import type { ObjectType } from "./definition.js";
import { fill } from "./instance.js";
import { noteOn, notesOf } from "./notes.js";
import type { Schema } from "./schema.js";

/**
 * Freezes an instance from inside the base constructor. Properties that a subclass declares are left
 * writable, since its own constructor has yet to set them.
 */
function freezeEarly(instance: object, { fields, options }: ObjectType): void {
  if (options.extra === "allow" || options.mutable) Object.freeze(instance);
  else {
    for (const key of Object.keys(instance))
      if (Object.hasOwn(fields, key))
        Object.defineProperty(instance, key, { writable: false, configurable: false });
    Object.preventExtensions(instance);
  }
}

/** Makes an instance that came from `new` the same as one that was parsed or loaded for it. */
export function fillFromNew(instance: object, created: object, schema: Schema): void {
  fill(instance, { ...created }, schema);
  Object.assign(noteOn(instance), notesOf(created));
  freezeEarly(instance, trust(schema.type));
}
