import { readdirSync, readFileSync } from "node:fs";
import { basename, dirname, relative, resolve } from "node:path";
import { build } from "esbuild";

export const ROOT = resolve(import.meta.dirname, "../..");
export const MAIN = "src/index.ts";

export const read = (module) => readFileSync(resolve(ROOT, module), "utf8");

/** The entry points other than the main one, by name. */
export const ENTRIES = Object.fromEntries(
  readdirSync(resolve(ROOT, "src/entries")).map((file) => [basename(file, ".ts"), `src/entries/${file}`]),
);

/** Runs esbuild with the options that every output shares, and gives the files without writing them. */
export function bundle(options) {
  return build({
    absWorkingDir: ROOT,
    bundle: true,
    format: "esm",
    platform: "neutral",
    target: "node20",
    packages: "external",
    external: ["node:*"],
    legalComments: "none",
    metafile: true,
    write: false,
    ...options,
  });
}

/** The source files that some entry points are made of, themselves included. */
export async function modulesOf(entryPoints) {
  const { metafile } = await bundle({ entryPoints, outdir: "dist" });
  return Object.keys(metafile.inputs);
}

/** The source file that a relative import means, as a path from the root. */
export function resolveModule(importer, specifier) {
  return relative(ROOT, resolve(ROOT, dirname(importer), specifier))
    .replaceAll("\\", "/")
    .replace(/\.js$/, ".ts");
}
