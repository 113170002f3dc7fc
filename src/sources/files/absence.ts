// What stands at or beside a path that leads nowhere, and shows that something was meant to be there.
import { nearest } from "../../base/nearest.js";
import { displayPath, kindOfPath } from "../../base/paths.js";
import { builtin } from "../../base/platform.js";
import type { SourceContext } from "../source.js";

/** What a source expects at a path. */
export type PathKind = "file" | "directory";

/** The hint for an empty folder in the place of a file. */
export const EMPTY_FOLDER: string =
  "there is an empty directory of that name, as Docker makes for a bind mount whose source does not exist";

function namesIn(folder: string): string[] | undefined {
  try {
    return builtin("fs").readdirSync(folder);
  } catch {
    return undefined;
  }
}

/** Whether the path is a folder with nothing in it. */
export function isEmptyFolder(path: string): boolean {
  return namesIn(path)?.length === 0;
}

const wordsIn = (name: string): string[] => name.toLowerCase().match(/[^\s._-]+/g) ?? [];

/** Short words and numbers tell files apart on purpose, as in `prod-eu` and `prod-us`, or `node1` and `node2`. */
function isSlip(word: string, other: string, profile: string | undefined): boolean {
  const [shorter = "", longer = ""] = word.length < other.length ? [word, other] : [other, word];
  if (word[0] !== other[0] || /[^a-z]/.test(word + other)) return false;
  if (word === profile?.toLowerCase() && shorter.length >= 3 && longer.startsWith(shorter)) return true;
  return longer.length >= 4 && nearest(longer, [shorter]) !== undefined;
}

/** Whether two names differ only in case and punctuation, by a slip in one word, or by an extension that an editor added. */
function isNearName(words: readonly string[], other: string, profile: string | undefined): boolean {
  const others = wordsIn(other);
  if (others.length === words.length + 1 && ["txt", words.at(-1)].includes(others.at(-1))) others.pop();
  if (others.length !== words.length) return false;
  const [pair, ...more] = words.flatMap((word, index) =>
    word === others[index] ? [] : [[word, others[index]]],
  );
  return !pair || (more.length === 0 && isSlip(pair[0] ?? "", pair[1] ?? "", profile));
}

/** The paths that differ from a missing one by a near spelling of its first part that is not there. */
function nearPaths(path: string, profile: string | undefined): string[] {
  const { basename, dirname, join } = builtin("path");
  let absent = path;
  while (dirname(absent) !== absent && !kindOfPath(dirname(absent))) absent = dirname(absent);
  const words = wordsIn(basename(absent));
  return (namesIn(dirname(absent)) ?? [])
    .filter((name) => isNearName(words, name, profile))
    .map((name) => join(dirname(absent), name, path.slice(absent.length)));
}

/**
 * A hint, if something shows that the path is missing by mistake. `listed` are the source's own paths,
 * which may well be near spellings of each other.
 */
export function signOfMistake(
  path: string,
  kind: PathKind,
  listed: readonly string[],
  ctx: SourceContext,
): string | undefined {
  const found = kindOfPath(path);
  if (found === "file") return "there is a file of that name";
  // One with something in it has a purpose of its own, as a Python environment called `.env` has.
  if (found) return isEmptyFolder(path) ? EMPTY_FOLDER : undefined;
  const near = nearPaths(path, ctx.profile).find(
    (each) => !listed.includes(each) && kindOfPath(each) === kind,
  );
  return near && `did you mean ${displayPath(near, ctx.baseDir)}?`;
}
