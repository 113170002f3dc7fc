// Builds dist/: the code and its declarations.
import { execFileSync } from "node:child_process";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { ROOT } from "./build/common.mjs";
import { WRAPPERS } from "./build/commonjs.mjs";
import { buildPlain } from "./build/plain.mjs";

const files = (await Promise.all([buildPlain(), WRAPPERS])).flat();
rmSync(join(ROOT, "dist"), { recursive: true, force: true });
for (const { path, contents } of files) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, contents, { mode: path.endsWith("bin.mjs") ? 0o755 : 0o644 });
}
if (!process.argv.includes("--no-types")) {
  const tsc = join(ROOT, "node_modules/typescript/bin/tsc");
  execFileSync(process.execPath, [tsc, "-p", "tsconfig.build.json"], { cwd: ROOT, stdio: "inherit" });
}
