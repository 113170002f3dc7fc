import { toUpperSnake } from "../base/words.js";

/**
 * Gives the function that spells a record's key when it comes from a name, where letter case may
 * have been lost. `known` holds the keys of all layers; the first to fit lends its spelling.
 */
export function keySpeller(
  known: readonly string[],
  caseSensitive: boolean | undefined,
): (key: string) => string {
  const exact = new Set(known);
  const byUpper = new Map<string, string>();
  for (const key of known) if (!byUpper.has(key.toUpperCase())) byUpper.set(key.toUpperCase(), key);
  for (const key of known) if (!byUpper.has(toUpperSnake(key))) byUpper.set(toUpperSnake(key), key);
  return (key) => {
    const upper = key.toUpperCase();
    if (key !== upper && caseSensitive) return key;
    if (key === upper && exact.has(key)) return key;
    return byUpper.get(upper) ?? (key === upper ? key.toLowerCase() : key);
  };
}
