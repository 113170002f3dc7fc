// Runs the installed package on each supported runtime. Their binaries come from npm packages, and go
// into a temporary folder.
import { join } from "node:path";
import { checkProject, pack, projectWith, run } from "./common.mjs";

const { platform, arch } = process;
const NODE = `node-${platform}-${arch}`;
const BUN = `@oven/bun-${platform}-${arch === "arm64" ? "aarch64" : arch}`;

/** The first two are the oldest versions that `engines` allows. */
const RUNTIMES = [
  { name: "Node", from: NODE, version: "20.19.0", binary: "bin/node" },
  { name: "Node", from: NODE, version: "22.12.0", binary: "bin/node" },
  { name: "Node", from: NODE, version: "24", binary: "bin/node" },
  { name: "Bun", from: BUN, version: "1", binary: "bin/bun" },
];

const project = projectWith(pack());
for (const { name, from, version, binary } of RUNTIMES) {
  const runtime = join(projectWith("--ignore-scripts", `${from}@${version}`), "node_modules", from, binary);
  const label = `${name} ${run(runtime, ["--version"], project).replace(/^v/, "")}`;
  try {
    checkProject(project, runtime);
    console.log(`${label}: passed`);
  } catch (error) {
    console.error(`${label}: failed\n${error.message}`);
    process.exitCode = 1;
  }
}
