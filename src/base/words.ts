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
