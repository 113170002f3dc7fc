// How fast `basesettings scan` reads, and how its memory follows the size of a file.
// Usage, after a build: node bench/scan.mjs [MEGABYTES...]
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import {
  appendFileSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

const ROOT = resolve(import.meta.dirname, "..");
const SIZES = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [1, 100, 1000];
const MEGABYTE = 1_000_000;
const SECRETS = Array.from({ length: 20 }, (_, index) =>
  createHash("sha256")
    .update(String(index))
    .digest("base64")
    .slice(0, 12 + index),
);

const MODULE = `import { writeFileSync } from "node:fs";
import { Settings, t } from "basesettings";
export const App = Settings({ keys: t.array(t.secret()) });
process.on("exit", () => writeFileSync("peak", String(process.resourceUsage().maxRSS)));
`;

/** A megabyte of this project's source, as the kind of text that is scanned. */
function sampleText() {
  const names = readdirSync(join(ROOT, "src"), { recursive: true }).filter((name) => name.endsWith(".ts"));
  return Buffer.alloc(MEGABYTE, names.map((name) => readFileSync(join(ROOT, "src", name), "utf8")).join(""));
}

/** Scans a file of that size with one secret at its end. The time is that of the whole command. */
function measure(folder, text, megabytes) {
  const file = join(folder, "data.txt");
  writeFileSync(file, "");
  for (let count = 0; count < megabytes; count++) appendFileSync(file, text);
  appendFileSync(file, SECRETS[7]);
  const start = performance.now();
  const { stdout, stderr } = spawnSync(
    process.execPath,
    [join(ROOT, "dist/bin.mjs"), "scan", "app.mjs", "data.txt", "--json"],
    { cwd: folder, env: { KEYS: SECRETS.join() }, encoding: "utf8" },
  );
  const seconds = (performance.now() - start) / 1000;
  if (JSON.parse(stdout).leaks?.length !== 1)
    throw new Error(`The secret was not found once: ${stdout}${stderr}`);
  return {
    "file, MB": megabytes,
    seconds: Number(seconds.toFixed(2)),
    "MB/s": Math.round(megabytes / seconds),
    "peak memory, MB": Math.round(Number(readFileSync(join(folder, "peak"), "utf8")) / 1024),
  };
}

const folder = mkdtempSync(join(tmpdir(), "basesettings-scan-"));
try {
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(ROOT, join(folder, "node_modules/basesettings"));
  writeFileSync(join(folder, "app.mjs"), MODULE);
  const text = sampleText();
  console.log(`scan for ${SECRETS.length} secrets, on Node ${process.versions.node}`);
  console.table(SIZES.map((megabytes) => measure(folder, text, megabytes)));
} finally {
  rmSync(folder, { recursive: true, force: true });
}
