// Settings that are not loaded until one of them is read.
import { forwardNotes } from "../schema/core/notes.js";
import { INSPECT } from "../secrets/secret.js";

/** What promises, module loaders, hot reloading and Nest ask of any value that passes through them. */
const PROBES = /^(?:then|\$\$typeof|__esModule|on(?:Module|Application)[A-Z]\w+|beforeApplicationShutdown)$/;

/** Stands for whatever `get` gives at each access. `declares` says which keys are the settings' own. */
export function lazySettings(
  get: () => object,
  prototype: object | undefined,
  declares: (key: PropertyKey) => boolean,
): object {
  const isProbe = (key: string | symbol): boolean =>
    (typeof key === "symbol" || PROBES.test(key)) && !declares(key);
  // Node prints a proxy's target, past the traps.
  const target = Object.defineProperty({}, INSPECT, { value: get, configurable: true });
  const standIn = new Proxy(target, {
    get(_, key): unknown {
      if (isProbe(key)) return undefined;
      if (key === "constructor" && prototype) return prototype.constructor;
      const settings = get();
      const value: unknown = Reflect.get(settings, key);
      // A method may use private fields, which the proxy does not have.
      const isMethod = typeof value === "function" && key !== "constructor" && !Object.hasOwn(settings, key);
      return isMethod ? value.bind(settings) : value;
    },
    has: (_, key) => !isProbe(key) && key in get(),
    ownKeys: () => Reflect.ownKeys(get()),
    getOwnPropertyDescriptor(_, key): PropertyDescriptor | undefined {
      const property = isProbe(key) ? undefined : Reflect.getOwnPropertyDescriptor(get(), key);
      return property && { ...property, configurable: true };
    },
    getPrototypeOf: () => prototype ?? Object.getPrototypeOf(get()),
    set: () => false,
    defineProperty: () => false,
    deleteProperty: () => false,
    preventExtensions: () => false,
  });
  forwardNotes(standIn, get);
  return standIn;
}
