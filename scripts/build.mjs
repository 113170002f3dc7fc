// Builds dist/: the code with Rolldown, and the declarations with the compiler.
import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { build } from "rolldown";
import config from "../rolldown.config.mjs";

rmSync("dist", { recursive: true, force: true });
await build(config);
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "tsconfig.build.json"], {
  stdio: "inherit",
});
