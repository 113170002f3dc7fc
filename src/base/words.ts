const isUpper = (code: number): boolean => code >= 65 && code <= 90;
const isLower = (code: number): boolean => code >= 97 && code <= 122;
const isDigit = (code: number): boolean => code >= 48 && code <= 57;

/** Whether the capital at `index` starts a word: `pool|Size`, `s3|Bucket`, `HTTP|Server`, but not `I|Ps`. */
function startsWord(name: string, index: number): boolean {
  const before = name.charCodeAt(index - 1);
  if (isLower(before)) return true;
  if (isDigit(before)) return name !== name.toUpperCase();
  if (!isUpper(before) || !isLower(name.charCodeAt(index + 1))) return false;
  const isPlural = name[index + 1] === "s" && !isLower(name.charCodeAt(index + 2));
  const isVersion = name[index + 1] === "v" && isDigit(name.charCodeAt(index + 2));
  return !isPlural && !isVersion;
}

/** Splits a name in any of the usual spellings into its words. */
function wordsOf(name: string): string[] {
  const words: string[] = [];
  let start = 0;
  for (let index = 0; index <= name.length; index++) {
    const char = name[index];
    const isBreak = char === undefined || char === "_" || char === "-" || char === " " || char === ".";
    if (!isBreak && !(isUpper(name.charCodeAt(index)) && startsWord(name, index))) continue;
    if (index > start) words.push(name.slice(start, index));
    start = isBreak ? index + 1 : index;
  }
  return words.length > 0 ? words : [name];
}

const capitalize = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1).toLowerCase();

/** `pool_size` → `poolSize`. Suits `aliasGenerator`. */
export function toCamel(name: string): string {
  return wordsOf(name)
    .map((word, index) => (index === 0 ? word.toLowerCase() : capitalize(word)))
    .join("");
}

/** `poolSize` → `PoolSize`. Suits `aliasGenerator`. */
export function toPascal(name: string): string {
  return wordsOf(name).map(capitalize).join("");
}

/** `poolSize` → `pool_size`. Suits `aliasGenerator`. */
export function toSnake(name: string): string {
  return wordsOf(name).join("_").toLowerCase();
}

/** `poolSize` → `pool-size`. Suits `aliasGenerator`. */
export function toKebab(name: string): string {
  return wordsOf(name).join("-").toLowerCase();
}

/** `poolSize` → `POOL_SIZE`: the spelling in variables, and the one that all others are compared in. */
export function toUpperSnake(name: string): string {
  return wordsOf(name).join("_").toUpperCase();
}
