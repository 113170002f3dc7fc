/** `Object.freeze` does not stop the methods of a set, a map or a date, so these are shadowed. */
export function lockMethods(target: object): void {
  const refuse = (): never => {
    throw new TypeError("Settings are frozen and cannot be changed");
  };
  for (const name of Object.getOwnPropertyNames(
    target instanceof Date ? Date.prototype : Object.getPrototypeOf(target),
  )) {
    if (/^(?:set|add|delete|clear)/.test(name)) Object.defineProperty(target, name, { value: refuse });
  }
}
