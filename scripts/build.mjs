// Builds dist/. Every module that the main entry uses goes into one file, core.js, and the other
// entries import those modules from there, so that each class and cache exists once.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, renameSync, writeFileSync } from "node:fs";
import { basename, dirname, relative, resolve } from "node:path";
import { build } from "esbuild";

const root = resolve(import.meta.dirname, "..");
const common = {
  absWorkingDir: root,
  bundle: true,
  format: "esm",
  platform: "neutral",
  target: "node20",
  packages: "external",
  external: ["node:*"],
  write: false,
  metafile: true,
  legalComments: "none",
};

const main = await build({ ...common, entryPoints: ["src/index.ts"] });
const coreModules = new Set(Object.keys(main.metafile.inputs).filter((path) => path !== "src/index.ts"));

const fromCore = {
  name: "from-core",
  setup(bundler) {
    bundler.onResolve({ filter: /^\./ }, ({ path, importer }) => {
      const module = relative(root, resolve(dirname(importer), path))
        .replaceAll("\\", "/")
        .replace(/\.js$/, ".ts");
      if (!coreModules.has(module) || module.endsWith("/t.ts")) return undefined;
      return { path: "./core.js", external: true };
    });
  },
};

const entryPoints = { index: "src/index.ts" };
for (const file of readdirSync(resolve(root, "src/entries")))
  entryPoints[basename(file, ".ts")] = `src/entries/${file}`;
if (existsSync(resolve(root, "src/bin/main.ts"))) entryPoints.bin = "src/bin/main.ts";
const entries = await build({ ...common, entryPoints, outdir: "dist", plugins: [fromCore] });
const contents = [...coreModules]
  .filter((module) => !module.endsWith("/t.ts"))
  .map((module) => `export * from "./${module}";`)
  .join("\n");
const core = await build({ ...common, stdin: { contents, resolveDir: root }, outfile: "dist/core.js" });

mkdirSync(resolve(root, "dist"), { recursive: true });
for (const { path, contents } of [...core.outputFiles, ...entries.outputFiles]) {
  writeFileSync(`${path}.${process.pid}`, contents, { mode: path.endsWith("bin.js") ? 0o755 : 0o644 });
  renameSync(`${path}.${process.pid}`, path);
}
if (!process.argv.includes("--no-types")) {
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "tsconfig.build.json"], {
    cwd: root,
    stdio: "inherit",
  });
}
