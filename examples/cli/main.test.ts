import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { afterAll, beforeAll, expect, test } from "vitest";
import { folderWith, makeFolder } from "../../test/support/files.js";
import { linkProject, runNode } from "../../test/support/project.js";

const project = makeFolder();
const program = join(project, "main.js");

beforeAll(() => {
  linkProject(project);
  const entryPoints = [join(import.meta.dirname, "main.ts")];
  buildSync({
    entryPoints,
    outfile: program,
    bundle: true,
    packages: "external",
    platform: "node",
    format: "esm",
  });
});
afterAll(() => rmSync(project, { recursive: true, force: true }));

const minigit = (line: string, env = {}, cwd = project) =>
  runNode([program, ...line.split(" ").filter(Boolean)], cwd, env);

const succeeds = (stdout: unknown) => ({ stdout, stderr: "", status: 0 });

test("adds, lists and removes remotes, with shared options before or after the command", async () => {
  const cwd = folderWith({ "repo/remotes.json": '{ "old": "https://example.com/old" }' });
  const run = (line: string, env = {}) => minigit(line, env, cwd);
  expect(await run("-vC repo remote add origin https://example.com/a")).toEqual(succeeds("Added origin\n"));
  expect(await run("remote list --json -C repo")).toEqual(succeeds('["old","origin"]\n'));
  expect(await run("remote -C repo remove old", { MINIGIT_VERBOSE: "1" })).toEqual(succeeds("Removed old\n"));
  expect(await run("status", { MINIGIT_DIRECTORY: "repo" })).toEqual(succeeds("Remotes: 1\n"));
  expect(JSON.parse(readFileSync(join(cwd, "repo/remotes.json"), "utf8"))).toEqual({
    origin: "https://example.com/a",
  });
});

test("a command sets its own exit status, and a flag beats its variable", async () => {
  const cwd = folderWith({ "remotes.json": '{ "origin": "https://example.com/a" }' });
  const add = (flags: string) =>
    minigit(`remote add origin https://example.com/b ${flags}`, { MINIGIT_REMOTE_FORCE: "1" }, cwd);
  expect(await add("--no-force")).toEqual({
    stdout: "",
    stderr: "minigit: the remote origin already exists\n",
    status: 1,
  });
  expect(await add("")).toEqual(succeeds(""));
});

test.each([
  ["--help", /^Usage: minigit \[options\] <command>\n.*status +Show how many.*--directory.*--version/s],
  ["remote -h", /^Usage: minigit remote \[options\] <command>\n.*add +Add a remote.*Options of minigit:/s],
  ["remote add --help", /^Usage: minigit remote add \[options\] <name> <url>\n.*--force.*--verbose/s],
  ["--version", /^1\.0\.0\n$/],
])("%s prints to stdout and exits 0, though a variable is bad", async (line, text) => {
  expect(await minigit(line, { MINIGIT_VERBOSE: "perhaps" })).toEqual(succeeds(expect.stringMatching(text)));
});

test.each([
  ["", "a command is required: status or remote", "minigit"],
  ["remote", "a command is required: add, remove or list", "minigit remote"],
  ["remote lsit --json", "did you mean list?", "minigit remote"],
  ["hunter2", "unknown command; expected status or remote", "minigit"],
  ["constructor", "unknown command", "minigit"],
  ["--verbos remote list", "did you mean --verbose?", "minigit remote list"],
  ["status --token hunter2", "unknown flag --token", "minigit status"],
  ["status hunter2", "unexpected argument", "minigit status"],
  ["status -C", "-C needs a value", "minigit status"],
  ["remote add origin", "pass <url>, or set MINIGIT_REMOTE_URL", "minigit remote add"],
  ["remote add origin nowhere", "from <url>", "minigit remote add"],
  ["remote list --json --count", "--json and --count cannot be given together", "minigit remote list"],
])("the usage error in '%s' goes to stderr and exits 2", async (line, text, command) => {
  const { stdout, stderr, status } = await minigit(line);
  expect({ stdout, status }).toEqual({ stdout: "", status: 2 });
  expect(stderr).toMatch(/^SettingsError: 1 problem/);
  expect(stderr).toContain(text);
  expect(stderr).toContain(`Run "${command} --help" for usage.`);
  expect(stderr).not.toMatch(/hunter2|\n +at /);
});

test("a bad variable exits 1", async () => {
  expect(await minigit("status", { MINIGIT_VERBOSE: "perhaps" })).toEqual({
    stdout: "",
    stderr: expect.stringContaining("from MINIGIT_VERBOSE in the environment"),
    status: 1,
  });
});
