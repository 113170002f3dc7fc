import { wordsOf } from "./words.js";

const capitalize = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1).toLowerCase();

/** Joins a name's words anew. Leading underscores stay, so that `_id` and `id` remain two names. */
function respell(name: string, join: (words: string[]) => string): string {
  const rest = name.replace(/^_+/, "");
  return name.slice(0, name.length - rest.length) + join(wordsOf(rest));
}

/** `pool_size` → `poolSize`. A name in camel case, such as `apiURL`, stays as it is. Suits `aliasGenerator`. */
export function toCamel(name: string): string {
  if (/^[a-z][a-zA-Z\d]*$/.test(name)) return name;
  return respell(name, ([first = "", ...others]) => first.toLowerCase() + others.map(capitalize).join(""));
}

/** `poolSize` → `PoolSize`. Suits `aliasGenerator`. */
export function toPascal(name: string): string {
  return respell(name, (words) => words.map(capitalize).join(""));
}

/** `poolSize` → `pool_size`. Suits `aliasGenerator`. */
export function toSnake(name: string): string {
  return respell(name, (words) => words.join("_").toLowerCase());
}

/** `poolSize` → `pool-size`. Suits `aliasGenerator`. */
export function toKebab(name: string): string {
  return wordsOf(name).join("-").toLowerCase();
}
