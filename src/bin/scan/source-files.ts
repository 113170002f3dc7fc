// The files that a load has read, where secrets belong as long as git does not track them.
import { readFileSync, realpathSync } from "node:fs";
import { isAbsolute } from "node:path";
import type { Origin } from "../../base/issue.js";
import { variableBehindFile } from "../../base/names.js";
import { startsWithPath } from "../../base/objects.js";
import { kindOfPath, resolvePath } from "../../base/paths.js";
import { formatPath } from "../../base/text.js";
import type { ListedSecret } from "../../schema/secrecy/redactor.js";
import { originOf } from "../../settings/bind/candidate.js";
import { explain } from "../../settings/report/explain.js";
import type { Provenance } from "../../settings/report/provenance.js";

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
  return INDIRECT.test(readFileSync(file, "utf8").split(/\r\n?|\n/)[line - 1] ?? "");
}

/**
 * By real path, each file that was read, with the lines on which it sets secrets. Those are known even of a
 * secret that a search would miss, because it is short or the file has it escaped.
 */
export function sourceFilesOf(
  settings: object,
  { contexts, candidates, inputs: { baseDir } }: Provenance,
  secrets: readonly ListedSecret[],
): Map<string, SecretLine[]> {
  const read = [
    ...contexts.flatMap(({ attempts }) => attempts.map(({ location }) => location).filter(isAbsolute)),
    ...candidates.flatMap((candidate) => originOf(candidate, baseDir).file ?? []),
  ];
  const realPath = (file: string): string[] => {
    const path = resolvePath(file, baseDir);
    return kindOfPath(path) === "file" ? [realpathSync.native(path)] : [];
  };
  const files = new Map(
    [...new Set(read)].flatMap(realPath).map((path): [string, SecretLine[]] => [path, []]),
  );
  for (const { path, origin } of explain(settings).entries) {
    const secret = secrets.find((each) => startsWithPath(path, each.path) || startsWithPath(each.path, path));
    const [file] = origin.file === undefined ? [] : realPath(origin.file);
    if (!secret || !file || isIndirect(file, origin)) continue;
    files.get(file)?.push({ line: origin.line ?? 1, setting: formatPath(secret.path) });
  }
  return files;
}
