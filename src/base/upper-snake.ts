import { wordsOf } from "./words.js";

/** `poolSize` → `POOL_SIZE`: the spelling in variables, and the one that all others are compared in. */
export function toUpperSnake(name: string): string {
  let snake = "";
  let start = 0;
  // Nearly every field is in plain camel case, where a word starts at each capital after a small letter.
  for (let index = 0; index < name.length; index++) {
    const code = name.charCodeAt(index);
    if ((code >= 97 && code <= 122) || (code >= 48 && code <= 57)) continue;
    if (code < 65 || code > 90 || !(name.charCodeAt(index - 1) >= 97))
      return wordsOf(name).join("_").toUpperCase();
    snake += `${name.slice(start, index)}_`;
    start = index;
  }
  return (snake + name.slice(start)).toUpperCase();
}

/** What a key stands for in any spelling, in a map that has each name as declared and in upper snake case. */
export function findBySpelling<T>(byName: ReadonlyMap<string, T>, key: string): T | undefined {
  return byName.get(key) ?? byName.get(key.toUpperCase()) ?? byName.get(toUpperSnake(key));
}
