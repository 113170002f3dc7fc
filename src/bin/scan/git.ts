// What `scan` asks git. Paths are relative to the working directory, and are never patterns.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { errorCode } from "../../base/paths.js";
import { escapeControls } from "../../base/text.js";
import { CommandError } from "../usage.js";

/** A file as it is staged. */
export interface StagedFile {
  path: string;
  /** The name of its content in git. */
  blob: string;
}

/** The items that a command of git lists, or why it gave none. */
function list(args: readonly string[]): string[] | CommandError {
  const { status, stdout, stderr, error } = spawnSync("git", ["--literal-pathspecs", ...args], {
    encoding: "utf8",
    maxBuffer: Infinity,
  });
  if (status === 0) return stdout.split("\0").filter(Boolean);
  const reason =
    errorCode(error) === "ENOENT" ? "it is not installed" : (error?.message ?? stderr.split("\n")[0]);
  return new CommandError(
    `Cannot ask git for the files (${escapeControls(reason ?? "")}).\nOutside a repository, name the files or folders to scan.`,
  );
}

function listOrThrow(args: readonly string[]): string[] {
  const items = list(args);
  if (items instanceof CommandError) throw items;
  return items;
}

/** The files that git tracks at or under the working directory. One with a conflict is listed once. */
export function trackedFiles(): string[] {
  return [...new Set(listOrThrow(["ls-files", "-z"]))];
}

/** Whether git tracks a file. Outside a repository it tracks none. */
export function isTracked(path: string): boolean {
  const items = list(["ls-files", "-z", "--", path]);
  return Array.isArray(items) && items.length > 0;
}

/** Whether a file has changes that are not staged. */
export function hasUnstagedChanges(path: string): boolean {
  return listOrThrow(["diff", "--name-only", "-z", "--", path]).length > 0;
}

/** The regular files that the next commit adds or changes, all or those under some paths. */
export function stagedFiles(paths: readonly string[]): StagedFile[] {
  // Outside a repository, `git diff` would only complain of its options.
  listOrThrow(["rev-parse", "--git-dir"]);
  const options = ["--cached", "--raw", "-z", "--no-abbrev", "--no-renames", "--relative"];
  const items = listOrThrow(["diff", ...options, "--", ...paths]);
  const files: StagedFile[] = [];
  for (let index = 0; index < items.length; index += 2) {
    const [, mode, , blob = ""] = items[index]?.split(" ") ?? [];
    if (mode?.startsWith("100")) files.push({ path: items[index + 1] ?? "", blob });
  }
  return files;
}

/** The content of a staged file, piece by piece. */
export async function* stagedContent({ blob }: StagedFile): AsyncGenerator<Buffer> {
  const git = spawn("git", ["cat-file", "blob", blob], { stdio: ["ignore", "pipe", "ignore"] });
  const closed = once(git, "close");
  yield* git.stdout;
  const [status] = await closed;
  if (status !== 0) throw new Error("git cannot give its staged content");
}
