// The built package in real processes.
import { cpSync, mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";
import { folderWith } from "../../support/files.js";
import { linkProject, ROOT, runNode, TSC } from "../../support/project.js";
import { googleGrpc, googleRest, keyVault, parameterStore, secretsManager } from "./support/servers.js";
import { vaultServer } from "./support/vault.js";

const support = (name: string) => JSON.stringify(new URL(`support/${name}`, import.meta.url).href);

const IMPORTS = `
  import { Settings, t } from "basesettings";
  import { awsParameterStore, awsSecretsManager } from "basesettings/aws";
  import { azureKeyVault } from "basesettings/azure";
  import { gcpSecretManager } from "basesettings/gcp";
  import { vault } from "basesettings/vault";
`;

test("after a time-out, no request keeps the process alive", async () => {
  const stalledAt = async (start, isStalled, fault = "stalled") =>
    Object.assign(await start({ a: "", b: "", port: "1" }), {
      fault: (request) => isStalled(request) && fault,
    });
  const [always, onFetch, onLaterPage] = [
    () => true,
    ({ action }) => action === "get",
    ({ token }) => token === "1",
  ];
  const servers = [
    await stalledAt(secretsManager, always),
    await stalledAt(parameterStore, always),
    await stalledAt(vaultServer, always),
    await stalledAt(googleGrpc, onFetch, "throttled"),
  ];
  for (const start of [keyVault, googleRest, googleGrpc])
    servers.push(await stalledAt(start, onFetch), await stalledAt(start, onLaterPage));
  const folder = folderWith({
    "app.js": `
      import { clients } from ${support("clients.mjs")};
      ${IMPORTS}
      const sources = {
        secretsManager: (options) => awsSecretsManager({ secretId: "shop", ...options }),
        parameterStore: (options) => awsParameterStore({ path: "/shop", ...options }),
        keyVault: azureKeyVault,
        vault: ({ timeout }, { port }) => vault({ address: "http://127.0.0.1:" + port, path: "shop", auth: { token: "any" }, timeout }),
      };
      // The deadlines are held back until the test has seen every request arrive.
      const [realTimeout, deadlines] = [setTimeout, []];
      globalThis.setTimeout = (fire, delay, ...rest) => delay === 54321 ? void deadlines.push(fire) : realTimeout(fire, delay, ...rest);
      const loads = JSON.parse(process.argv[2]).map((server) => {
        const create = sources[server.kind] ?? ((options) => gcpSecretManager({ project: "shop", ...options }));
        const source = create({ client: clients[server.kind]?.(server), timeout: 54321 }, server);
        return Settings({ port: t.port() }).loadAsync({}, { sources: [source] }).catch((error) => error.issues[0].message);
      });
      await clients.secretsManager({ port: process.argv[3] }).send(new (await import("@aws-sdk/client-secrets-manager")).GetSecretValueCommand({ SecretId: "go" }));
      for (const fire of deadlines) fire();
      console.log(JSON.stringify(await Promise.all(loads)));
      realTimeout(() => { console.error(process.getActiveResourcesInfo()); process.exit(3); }, 15000).unref();
    `,
  });
  linkProject(folder);
  const gate = await secretsManager({ go: "" });
  const arrivals = servers.map(
    (server) =>
      new Promise((arrived) => {
        const { fault } = server;
        server.fault = (request) => fault(request) && (arrived() ?? fault(request));
      }),
  );
  gate.fault = () => Promise.all(arrivals).then(() => undefined);
  const targets = JSON.stringify(servers.map(({ kind, port, ca }) => ({ kind, port, ca })));
  const { stdout, stderr, status } = await runNode(["app.js", targets, String(gate.port)], folder);
  expect(status, stderr).toBe(0);
  expect(JSON.parse(stdout)).toEqual(servers.map(() => expect.stringContaining("timed out after 54321 ms")));
});

/** A project with a copy of the package, so that it finds only the packages that are named. */
function projectWith(packages: string[], files: Record<string, string>) {
  const folder = folderWith({ "package.json": '{ "type": "module" }', ...files });
  for (const part of ["dist", "package.json"])
    cpSync(join(ROOT, part), join(folder, "node_modules/basesettings", part), { recursive: true });
  for (const name of packages) {
    mkdirSync(join(folder, "node_modules", name, ".."), { recursive: true });
    symlinkSync(join(ROOT, "node_modules", name), join(folder, "node_modules", name));
  }
  return folder;
}

test("a source needs only its own SDK, and one without it says what to install", async () => {
  const { port } = await parameterStore({ "/shop/port": "1" });
  const folder = projectWith(["@aws-sdk/client-ssm"], {
    "app.js": `
      import ${support("guard.mjs")};
      ${IMPORTS}
      Object.assign(process.env, { AWS_ENDPOINT_URL: "http://127.0.0.1:${port}", AWS_REGION: "eu-west-1" });
      for (const source of [awsParameterStore({ path: "/shop" }), awsSecretsManager({ secretId: "shop" }), gcpSecretManager({ project: "shop" })]) {
        const load = Settings({ port: t.port() }).loadAsync({}, { sources: [source] });
        console.log(await load.then(({ port }) => String(port), ({ issues: [{ message, hint }] }) => message.split(": ")[1] + "; " + hint));
      }
    `,
  });
  // Google's default client would have no endpoint on loopback, so it must be certain that there is none.
  expect((await runNode(["-e", 'require.resolve("@google-cloud/secret-manager")'], folder)).status).toBe(1);
  expect((await runNode(["app.js"], folder)).stdout.trim().split("\n")).toEqual([
    "1",
    "the package @aws-sdk/client-secrets-manager is not installed; npm install @aws-sdk/client-secrets-manager",
    "the package @google-cloud/secret-manager is not installed; npm install @google-cloud/secret-manager",
  ]);
});

test("with no SDK installed, the entries bundle and their types compile", async () => {
  const compilerOptions = {
    strict: true,
    module: "nodenext",
    lib: ["es2023"],
    types: ["node"],
    noEmit: true,
    skipLibCheck: false,
  };
  const folder = projectWith(["@types/node"], {
    "app.ts": `${IMPORTS} export const all = [Settings, t, awsParameterStore, awsSecretsManager, azureKeyVault, gcpSecretManager, vault];`,
    "tsconfig.json": JSON.stringify({ compilerOptions, files: ["app.ts"] }),
  });
  const bundle = buildSync({
    absWorkingDir: folder,
    entryPoints: ["app.ts"],
    bundle: true,
    platform: "node",
    format: "esm",
    write: false,
  });
  expect(bundle.outputFiles[0].text).toContain('import("@aws-sdk/client-ssm")');
  expect(await runNode([TSC, "-p", "."], folder)).toMatchObject({ stdout: "", status: 0 });
});
