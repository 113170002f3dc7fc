import { execFile, execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";

export const ROOT = resolve(import.meta.dirname, "../..");
export const TSC = join(ROOT, "node_modules/typescript/bin/tsc");

function linkModules(folder: string, names: readonly string[]) {
  for (const name of names) {
    mkdirSync(join(folder, "node_modules", name, ".."), { recursive: true });
    symlinkSync(join(ROOT, "node_modules", name), join(folder, "node_modules", name));
  }
  writeFileSync(join(folder, "package.json"), '{ "type": "module", "private": true }\n');
}

/** Makes a folder a project that can import the built package and every development dependency. */
export function linkProject(folder: string) {
  linkModules(
    folder,
    readdirSync(join(ROOT, "node_modules")).filter((name) => !name.startsWith(".")),
  );
  symlinkSync(ROOT, join(folder, "node_modules/basesettings"));
}

/** Makes a folder a project with the output of `npm pack` unpacked in it, and no registry needed. */
export function unpackInto(folder: string, alsoLinked: readonly string[] = []) {
  const target = join(folder, "node_modules/basesettings");
  mkdirSync(target, { recursive: true });
  // npm 10 runs `prepare` even so, which would rebuild dist/ under other tests. `true` as a shell runs nothing.
  const noScripts = ["--ignore-scripts", "--script-shell=true"];
  const packed = execFileSync("npm", ["pack", ...noScripts, "--silent", "--pack-destination", folder], {
    cwd: ROOT,
    encoding: "utf8",
  });
  execFileSync("tar", [
    "-xzf",
    join(folder, packed.trim().split("\n").at(-1) ?? ""),
    "-C",
    target,
    "--strip-components=1",
  ]);
  linkModules(folder, ["smol-toml", "yaml", ...alsoLinked]);
}

/** Runs Node with only the given environment, and gives what it printed and its exit status. */
export function runNode(args: readonly string[], cwd: string, env: Record<string, string> = {}) {
  return new Promise<{ stdout: string; stderr: string; status: number }>((done) => {
    execFile(
      process.execPath,
      args,
      { cwd, env, maxBuffer: 1 << 26, timeout: 120_000 },
      (error, stdout, stderr) =>
        done({ stdout, stderr, status: error ? (typeof error.code === "number" ? error.code : -1) : 0 }),
    );
  });
}
