import assert from "node:assert/strict";
import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import { LOADER, open } from "./browser.mjs";
import { edit, eventually, expectStatus, freePort, serve, stopAll, TOKEN, textUnder } from "./processes.mjs";

const SERVER_VARIABLES = { APP_ADMIN_TOKEN: TOKEN, APP_REGION: "eu-north" };
const REPORT = /1 problem in AppSettings\s+public\.pageSize: .*"many"\s+from APP_PUBLIC__PAGE_SIZE/;
const WARNING = /node_modules\/basesettings|Node\.js (API|module)|SettingsWarning/;

async function checkStandalone(app, step) {
  const folder = join(app, ".next/standalone");
  cpSync(join(app, ".next/static"), join(folder, ".next/static"), { recursive: true });
  const port = await freePort();
  const variables = { ...SERVER_VARIABLES, HOSTNAME: "127.0.0.1", PORT: port };
  const { url } = await serve(folder, port, ["node", "server.js"], variables);

  await step("edge middleware reads the secret and the public values", async () => {
    const response = await fetch(`${url}/api/status`, { headers: { "x-token": "wrong" } });
    assert.deepEqual([response.status, await response.text()], [401, "Corner Shop needs a token"]);
  });

  await step("a route handler reads what was set after the build", async () => {
    const response = await fetch(`${url}/api/status`, { headers: { "x-token": TOKEN } });
    const exposed = { shopName: "Corner Shop", pageSize: 25 };
    assert.deepEqual(await response.json(), { region: "eu-north", token: "**********", public: exposed });
  });

  await step("an edge route reads it too", async () => {
    const response = await fetch(`${url}/api/edge`, { headers: { "x-token": TOKEN } });
    assert.deepEqual(await response.json(), { region: "eu-north" });
  });

  await step("server and client components have their values, and the browser gets no secret", async () => {
    const tab = await open(url);
    await tab.shows("h1", /^Served from eu-north$/);
    await tab.shows("button", /^Corner Shop: 25 items$/);
    // Only a hydrated button counts on, and it adds the browser's own copy of the number.
    await eventually(async () => {
      await tab.page.click("button");
      assert.doesNotMatch(await tab.page.innerText("button"), / 25 /);
    });
    assert.match(await tab.page.innerText("button"), /^Corner Shop: (50|75) items$/);
    await tab.gotOnlyPublicValues();
    await tab.page.goto(`${url}/about`);
    await tab.shows("h1", /^About Corner Shop$/);
    assert.deepEqual(tab.errors, []);
    const files = textUnder(join(folder, ".next/static"));
    assert.ok(files.includes("Corner Shop") && !files.includes(TOKEN) && !LOADER.test(files));
  });
  await stopAll();
}

async function checkDevelopment(app) {
  const port = await freePort();
  const command = ["next", "dev", "--hostname", "127.0.0.1", "--port", port];
  const server = await serve(app, port, command, SERVER_VARIABLES);
  const tab = await open(server.url);
  await tab.shows("main button", /^Corner Shop: 25 items$/);
  assert.equal((await fetch(`${server.url}/api/status`)).status, 401);
  assert.doesNotMatch(server.output, WARNING);
  edit(app, ".env", "=25", "=many");
  await eventually(() => assert.match(server.output, REPORT));
  edit(app, ".env", "=many", "=30");
  await tab.shows("main button", /^Corner Shop: 30 items$/);
  await tab.gotOnlyPublicValues();
}

/** Checks examples/next: built by each bundler and run as a standalone server, then in development. */
export async function checkNext(app, step) {
  await step("a bad value or an exposed secret fails the build with the report", () => {
    assert.match(expectStatus(1, app, ["next", "build"], { APP_PUBLIC__PAGE_SIZE: "many" }), REPORT);
    const undo = edit(app, "settings.ts", "shopName: t.string()", "shopName: t.secret()");
    assert.match(expectStatus(1, app, ["next", "build"]), /public\.shopName: cannot be exposed/);
    undo();
  });

  for (const bundler of ["turbopack", "webpack"]) {
    const bundlerStep = (title, check) => step(`${bundler}: ${title}`, check);
    await bundlerStep("builds with no secret set, and no warning about the package", () => {
      const output = expectStatus(0, app, ["next", "build", `--${bundler}`]);
      assert.doesNotMatch(output, WARNING);
    });
    await checkStandalone(app, bundlerStep);
    rmSync(join(app, ".next"), { recursive: true });
  }

  await step("in development, a bad value prints the report and a good one updates the page", () =>
    checkDevelopment(app),
  );
}
