const changesCase = (code: number, method: "toLowerCase" | "toUpperCase"): boolean =>
  code > 127 && String.fromCharCode(code)[method]() !== String.fromCharCode(code);
const isUpper = (code: number): boolean => (code >= 65 && code <= 90) || changesCase(code, "toLowerCase");
const isLower = (code: number): boolean => (code >= 97 && code <= 122) || changesCase(code, "toUpperCase");
const isDigit = (code: number): boolean => code >= 48 && code <= 57;

/** Whether the capital at `index` starts a word: `pool|Size`, `s3|Bucket`, `HTTP|Server`, but not `I|Ps`. */
function startsWord(name: string, index: number, hasLower: boolean): boolean {
  const before = name.charCodeAt(index - 1);
  if (isLower(before)) return true;
  if (isDigit(before)) return hasLower;
  if (!isUpper(before) || !isLower(name.charCodeAt(index + 1))) return false;
  const isPlural = name[index + 1] === "s" && !isLower(name.charCodeAt(index + 2));
  const isVersion = name[index + 1] === "v" && isDigit(name.charCodeAt(index + 2));
  return !isPlural && !isVersion;
}

/** Splits a name in any of the usual spellings into its words. */
export function wordsOf(name: string): string[] {
  const words: string[] = [];
  const hasLower = name !== name.toUpperCase();
  let start = 0;
  for (let index = 0; index <= name.length; index++) {
    const char = name[index];
    const isBreak = char === undefined || char === "_" || char === "-" || char === " " || char === ".";
    if (!isBreak && !(isUpper(name.charCodeAt(index)) && startsWord(name, index, hasLower))) continue;
    if (index > start) words.push(name.slice(start, index));
    start = isBreak ? index + 1 : index;
  }
  return words.length > 0 ? words : [name];
}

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

const FILE_SUFFIX = "_FILE";

/** `DB_PASSWORD` → `DB_PASSWORD_FILE`: the variable that names a file with the value in it. */
export function fileVariableOf(name: string): string {
  return name + FILE_SUFFIX;
}

/** `DB_PASSWORD_FILE` → `DB_PASSWORD`, in any letter case. Nothing for any other name. */
export function variableBehindFile(name: string): string | undefined {
  const end = -FILE_SUFFIX.length;
  return name.slice(end).toUpperCase() === FILE_SUFFIX ? name.slice(0, end) : undefined;
}
