// Installs each app under examples/ from the packed tarball, in a temporary folder, and checks it as it runs.
// Usage: node scripts/examples.mjs [next] [vite] [nest] [worker]
// It needs the npm registry, and Chromium on the PATH or in the variable CHROMIUM.
import { checkNest } from "./examples/nest.mjs";
import { checkNext } from "./examples/next.mjs";
import { installApp, stopAll } from "./examples/processes.mjs";
import { checkVite } from "./examples/vite.mjs";
import { checkWorker } from "./examples/worker.mjs";
import { pack } from "./smoke/common.mjs";

const CHECKS = { vite: checkVite, worker: checkWorker, nest: checkNest, next: checkNext };

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(CHECKS);
const unknown = names.find((name) => !Object.hasOwn(CHECKS, name));
if (unknown)
  throw new Error(`There is no example "${unknown}". Choose from ${Object.keys(CHECKS).join(", ")}.`);

const tarball = pack();
for (const name of names) {
  const step = async (title, check) => {
    await check();
    console.log(`${name}: ${title}`);
  };
  try {
    await CHECKS[name](installApp(name, tarball), step);
  } catch (error) {
    console.error(`${name}: FAILED\n${error.stack}`);
    process.exitCode = 1;
  } finally {
    await stopAll();
  }
}
