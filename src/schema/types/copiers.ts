import { type Dictionary, trust } from "../../base/objects.js";

/** Copies an object literal, and gives `false` for any other object. */
export type Copier = (input: object) => Dictionary | false;

const isLiteral = (input: object): boolean => Object.getPrototypeOf(input) === Object.prototype;

// V8 copies an object quickly only at a place in the code that has seen at most four layouts, so schemas
// take turns among several such places. When all are full, copying is merely as slow as it usually is.
// Reading a property first shows V8 the layout, from which it knows the prototype without looking.
const COPIERS: readonly Copier[] = [
  (input) => input.constructor === Object && isLiteral(input) && { ...input },
  (input) => input.constructor === Object && isLiteral(input) && { ...input },
  (input) => input.constructor === Object && isLiteral(input) && { ...input },
  (input) => input.constructor === Object && isLiteral(input) && { ...input },
  (input) => input.constructor === Object && isLiteral(input) && { ...input },
  (input) => input.constructor === Object && isLiteral(input) && { ...input },
  (input) => input.constructor === Object && isLiteral(input) && { ...input },
  (input) => input.constructor === Object && isLiteral(input) && { ...input },
];
let turns = 0;

/** A copier for one schema to keep. */
export function nextCopier(): Copier {
  return trust(COPIERS[turns++ % COPIERS.length]);
}
