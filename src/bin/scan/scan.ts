// The `scan` command: looks for the values of the secrets in files.
import { errorCode } from "../../base/paths.js";
import { countOf, escapeControls, formatPath } from "../../base/text.js";
import { maskRanges } from "../../secrets/mask.js";
import { MIN_SECRET_LENGTH } from "../../secrets/secret-texts.js";
import { searchFor } from "../../secrets/text-search.js";
import type { Outcome } from "../../settings/load.js";
import { listSecrets } from "../../settings/report/listed-secrets.js";
import { renderWarnings } from "../check.js";
import { paint, type Reply } from "../output.js";
import type { Invocation } from "../usage.js";
import { filesToScan, type ScannedFile } from "./files.js";
import { hasUnstagedChanges, isTracked } from "./git.js";
import { SecretSearch } from "./search.js";
import { realPathOf, type SecretLine, sourceFilesOf } from "./source-files.js";

/** A line that holds a secret. */
interface Leak extends SecretLine {
  file: string;
  /** The settings are read from this file, and git tracks it. */
  isSource: boolean;
}

/** What a scan has found, which `--json` prints. */
interface Tally {
  leaks: Leak[];
  /** How many more there are, past the limit for one file. */
  unlisted: number;
  /** How many files were looked in. */
  files: number;
  /** The files that the settings are read from, and git does not track. */
  skipped: string[];
  unreadable: { file: string; reason: string }[];
  /** How many secrets were looked for. */
  secrets: number;
  /** How many were not, or only in part. */
  tooShort: number;
}

/** A log may have a secret on every line, and memory must not grow with it. */
const MAX_LEAKS_PER_FILE = 100;

async function scanFile(
  file: ScannedFile,
  search: SecretSearch,
  known: readonly SecretLine[],
): Promise<{ lines: SecretLine[]; unlisted: number }> {
  const lines: SecretLine[] = [];
  const latest = new Map<string, number>();
  let unlisted = 0;
  await search.search(file.read(), (line, setting) => {
    const previous = latest.get(setting);
    latest.set(setting, line);
    if (previous === line) return;
    if (previous === undefined || lines.length < MAX_LEAKS_PER_FILE) lines.push({ line, setting });
    else unlisted++;
  });
  lines.push(...known.filter(({ setting }) => !latest.has(setting)));
  return { lines: lines.sort((a, b) => a.line - b.line), unlisted };
}

function summaryOf({ leaks, unlisted, files, skipped, secrets, tooShort }: Tally): string[] {
  const scope = `Looked for ${countOf(secrets, "secret")} in ${countOf(files, "file")}`;
  const lines = [
    `${scope}, and found ${leaks.length > 0 ? countOf(leaks.length + unlisted, "leak") : "none"}.`,
  ];
  if (unlisted > 0) lines.push(`Not listed: ${unlisted} more in the same files.`);
  if (tooShort > 0) {
    const verb = tooShort === 1 ? "was" : "were";
    lines.push(
      `${countOf(tooShort, "secret")} ${verb} too short to look for (under ${MIN_SECRET_LENGTH} characters).`,
    );
  }
  if (skipped.length > 0) lines.push(`Skipped, as the settings are read from them: ${skipped.join(", ")}.`);
  return lines.map(escapeControls);
}

function replyOf(tally: Tally, { warnings }: Outcome): Reply {
  const { leaks, unreadable } = tally;
  const status = leaks.length > 0 ? 1 : unreadable.length > 0 ? 2 : 0;
  const listed = leaks.map(({ file, line, setting, isSource }) => {
    const remark = isSource ? " (git tracks this file, which the settings are read from)" : "";
    return `${escapeControls(file)}:${line}: ${setting}${remark}\n`;
  });
  const summary = paint(summaryOf(tally).join("\n"), status === 0 ? "green" : "red", "stdout");
  const failures = unreadable.map(
    ({ file, reason }) => `${escapeControls(`Cannot read ${file}: ${reason}`)}\n`,
  );
  return {
    status,
    stdout: `${listed.join("")}${listed.length > 0 ? "\n" : ""}${summary}\n`,
    stderr: renderWarnings(warnings) + failures.join(""),
    json: { ok: status === 0, ...tally, warnings },
  };
}

/** Says in which lines of which files the secrets of the settings are, and never what they are. */
export async function scan(
  settings: object,
  outcome: Outcome,
  { paths, staged }: Invocation,
): Promise<Reply> {
  const secrets = listSecrets(settings);
  const sources = sourceFilesOf(settings, outcome.provenance, secrets);
  const search = new SecretSearch(
    secrets.flatMap(({ path, forms }) => forms.map((form) => ({ setting: formatPath(path), form }))),
  );
  const searchName = searchFor(secrets.flatMap(({ forms }) => forms));
  const tally: Tally = {
    leaks: [],
    unlisted: 0,
    files: 0,
    skipped: [],
    unreadable: [],
    secrets: secrets.filter(({ forms }) => forms.length > 0).length,
    tooShort: secrets.filter(({ isTooShort }) => isTooShort).length,
  };
  for (const scanned of filesToScan(paths, staged)) {
    const { path } = scanned;
    // A secret may be in the name of a file too.
    const file = maskRanges(path, searchName(path));
    const source = sources.get(realPathOf(path) ?? "");
    if (source && !isTracked(path)) {
      tally.skipped.push(file);
      continue;
    }
    const known = source && !(staged && hasUnstagedChanges(path)) ? source : [];
    try {
      const { lines, unlisted } = await scanFile(scanned, search, known);
      tally.leaks.push(...lines.map((each) => ({ file, ...each, isSource: source !== undefined })));
      tally.unlisted += unlisted;
      tally.files++;
    } catch (error) {
      tally.unreadable.push({ file, reason: errorCode(error) ?? String(error) });
    }
  }
  return replyOf(tally, outcome);
}
