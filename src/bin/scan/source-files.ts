// The files that a load has read, where secrets belong as long as git does not track them.
import { readFileSync, realpathSync } from "node:fs";
import { basename, isAbsolute } from "node:path";
import type { Origin } from "../../base/issue.js";
import { variableBehindFile } from "../../base/names.js";
import { startsWithPath } from "../../base/objects.js";
import { kindOfPath, resolvePath } from "../../base/paths.js";
import { formatPath } from "../../base/text.js";
import { originOf } from "../../settings/bind/candidate.js";
import { explain } from "../../settings/report/explain.js";
import type { ListedSecret } from "../../settings/report/listed-secrets.js";
import type { Provenance } from "../../settings/report/provenance.js";
import { KEYS_FILE, PRIVATE_KEY } from "../../sources/dotenv/decrypt.js";
import { scanDotenv } from "../../sources/dotenv/scan.js";

/** A line on which a file sets a secret. */
export interface SecretLine {
  line: number;
  setting: string;
}

/** A value that is elsewhere or encrypted, and so may be committed. */
const INDIRECT = /\$\{|[=:]\s*"?\$\w|encrypted:/;

function isIndirect(file: string, { name = "", line }: Origin): boolean {
  if (line === undefined) return false;
  if (variableBehindFile(name) !== undefined) return true;
  const text = readFileSync(file, "utf8").split(/\r\n?|\n/)[line - 1] ?? "";
  return INDIRECT.test(text.replace(/\s#.*/, ""));
}

/** The private keys in dotenvx's `.env.keys`. They are no settings, but they open every encrypted value. */
function privateKeysIn(file: string): SecretLine[] {
  return scanDotenv(readFileSync(file, "utf8"), undefined, () => false)
    .assignments.filter(({ name, value }) => name.startsWith(PRIVATE_KEY) && value !== "")
    .map(({ name, line }) => ({ line, setting: name }));
}

/** The real path of a file. A folder has none, and neither has a pipe such as `/dev/stdin`. */
export function realPathOf(path: string): string | undefined {
  try {
    return kindOfPath(path) === "file" ? realpathSync.native(path) : undefined;
  } catch {
    return undefined;
  }
}

/**
 * By real path, each file that may hold secrets for the load, with the lines on which it sets secrets. Those are known even of a
 * secret that a search would miss, because it is short or the file has it escaped.
 */
export function sourceFilesOf(
  settings: object,
  { contexts, layers, candidates, inputs: { baseDir } }: Provenance,
  secrets: readonly ListedSecret[],
): Map<string, SecretLine[]> {
  const read = [
    ...contexts.flatMap(({ attempts }) => attempts.map(({ location }) => location).filter(isAbsolute)),
    ...candidates.flatMap((candidate) => originOf(candidate, baseDir).file ?? []),
  ];
  const realPath = (file: string): string[] => {
    const path = realPathOf(resolvePath(file, baseDir));
    return path === undefined ? [] : [path];
  };
  const files = new Map(
    [...new Set(read)].flatMap(realPath).map((path): [string, SecretLine[]] => [path, []]),
  );
  for (const path of read.filter((file) => basename(file) === KEYS_FILE).flatMap(realPath))
    files.set(path, privateKeysIn(path));
  // A config file that has nothing for any secret is a file like any other. A `.env` may be referred to.
  const plain = new Set(
    layers.flatMap(({ layer }) => ("tree" in layer && layer.file !== undefined ? realPath(layer.file) : [])),
  );
  for (const { path, origin, overridden } of explain(settings).entries) {
    const secret = secrets.find((each) => startsWithPath(path, each.path) || startsWithPath(each.path, path));
    if (!secret) continue;
    for (const { file } of [origin, ...overridden])
      for (const each of file === undefined ? [] : realPath(file)) plain.delete(each);
    const [file] = origin.file === undefined ? [] : realPath(origin.file);
    if (!file || isIndirect(file, origin)) continue;
    files.get(file)?.push({ line: origin.line ?? 1, setting: formatPath(secret.path) });
  }
  for (const file of plain) files.delete(file);
  return files;
}
