// Runs the installed package on each supported runtime. Node comes from conda-forge, so `micromamba` must be
// on the PATH; Bun and Deno come from their makers' npm packages. All go into a temporary folder.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { checkProject, pack, projectWith, run, scratch } from "./common.mjs";

const { platform, arch } = process;
const BUN = `@oven/bun-${platform}-${arch === "arm64" ? "aarch64" : arch}`;
const DENO = `@deno/${platform}-${arch}${platform === "linux" ? "-glibc" : ""}`;

const fromNpm = (name, version, binary) => () =>
  join(projectWith("--ignore-scripts", `${name}@${version}`), "node_modules", name, binary);

const node = (version) => ({
  name: "Node",
  install() {
    const prefix = join(scratch, `node-${version}`);
    const channel = ["--override-channels", "--channel", "conda-forge"];
    run("micromamba", ["create", "--yes", "--prefix", prefix, ...channel, `nodejs=${version}`], scratch);
    return join(prefix, "bin/node");
  },
});

/** The first two are the oldest release lines that `engines` allows. */
const RUNTIMES = [
  node("20.19"),
  node("22.12"),
  node("24"),
  { name: "Bun", install: fromNpm(BUN, "1", "bin/bun") },
  { name: "Deno", install: fromNpm(DENO, "2", "deno"), prefix: ["run", "--allow-all"] },
];

const project = projectWith(pack());
/** No runtime looks for updates or reports a crash, and Deno's cache goes with the project. */
const QUIET = {
  DENO_NO_UPDATE_CHECK: "1",
  DENO_DIR: join(project, ".deno"),
  DO_NOT_TRACK: "1",
  NO_COLOR: "1",
};

const RESTRICTED = `import { env, Settings, t } from "basesettings";
import { dotenv } from "basesettings/dotenv";
import { yamlFile } from "basesettings/yaml";
const fields = { port: t.port(), db: t.object({ host: t.string(), user: t.string(), size: t.int() }) };
const sources = [env(), dotenv("restricted.env"), yamlFile("restricted.yaml")];
console.log(JSON.stringify(Settings(fields, { envPrefix: "APP_", sources }).loadOrExit()));`;

/** Deno needs no more than the settings' own variables and files. */
function checkPermissions(deno) {
  writeFileSync(join(project, "restricted.mjs"), RESTRICTED);
  writeFileSync(join(project, "restricted.env"), "APP_DB__USER=${APP_DB__HOST}-user");
  writeFileSync(join(project, "restricted.yaml"), "db: { size: 5 }");
  const start = (permission, env) =>
    run(deno, ["run", "--no-prompt", "--allow-read=.", permission, "restricted.mjs"], project, {
      ...QUIET,
      ...env,
    });
  const loaded = JSON.parse(start("--allow-env=APP_*", { APP_PORT: "80", APP_DB__HOST: "db" }));
  assert.deepEqual(loaded, { port: 80, db: { host: "db", user: "db-user", size: 5 } });
  assert.throws(() => start("--allow-env=APP_*", { APP_DB__HOST: "db" }), /set APP_PORT/);
  assert.throws(
    () => start("--allow-env=APP_DB*", { APP_DB__HOST: "db" }),
    /Deno does not allow reading APP_PORT/,
  );
}

for (const { name, install, prefix } of RUNTIMES) {
  const runtime = install();
  const label = `${name} ${run(runtime, ["--version"], project, QUIET).match(/[\d.]+/)}`;
  try {
    checkProject(project, runtime, prefix, QUIET);
    if (name === "Deno") checkPermissions(runtime);
    console.log(`${label}: passed`);
  } catch (error) {
    console.error(`${label}: failed\n${error.message}`);
    process.exitCode = 1;
  }
}
