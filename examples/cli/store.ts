import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/** The URL of each remote, by name. */
export type Remotes = Map<string, string>;

const fileIn = (directory: string): string => join(directory, "remotes.json");

export function readRemotes(directory: string): Remotes {
  const file = fileIn(directory);
  return new Map(existsSync(file) ? Object.entries(JSON.parse(readFileSync(file, "utf8"))) : []);
}

export function writeRemotes(directory: string, remotes: Remotes): void {
  writeFileSync(fileIn(directory), `${JSON.stringify(Object.fromEntries(remotes), undefined, 2)}\n`);
}
