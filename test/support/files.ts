import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";

export type Files = Record<string, string | Uint8Array | { symlink: string }>;

/** Writes files, with their folders, under a folder. */
export function writeFiles(folder: string, files: Files) {
  for (const [name, content] of Object.entries(files)) {
    const path = join(folder, name);
    mkdirSync(dirname(path), { recursive: true });
    if (typeof content === "object" && "symlink" in content) symlinkSync(content.symlink, path);
    else writeFileSync(path, content);
  }
}

/** A new temporary folder, which the caller removes. */
export function makeFolder() {
  return realpathSync(mkdtempSync(join(tmpdir(), "basesettings-")));
}

/** A temporary folder that holds the files, removed when the test ends. */
export function folderWith(files: Files = {}) {
  const folder = makeFolder();
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  writeFiles(folder, files);
  return folder;
}
