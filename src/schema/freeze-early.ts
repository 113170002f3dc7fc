import type { ObjectType } from "./definition.js";

/**
 * Freezes an instance from inside the base constructor. Properties that a subclass declares are left
 * writable, since its own constructor has yet to set them.
 */
export function freezeEarly(instance: object, { fields, options }: ObjectType): void {
  if (options.extra === "allow" || options.mutable) Object.freeze(instance);
  else {
    for (const key of Object.keys(instance))
      if (Object.hasOwn(fields, key))
        Object.defineProperty(instance, key, { writable: false, configurable: false });
    Object.preventExtensions(instance);
  }
}
