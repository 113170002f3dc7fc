import assert from "node:assert/strict";
import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { LOADER, open } from "./browser.mjs";
import { edit, eventually, expectStatus, freePort, serve, stopAll, TOKEN, textUnder } from "./processes.mjs";

const REPORT =
  /1 problem in AppSettings\s+public\.pageSize: .*"many"\s+from APP_PUBLIC__PAGE_SIZE in \.env:2/;

async function start(app, ...args) {
  const port = await freePort();
  const server = await serve(app, port, ["vite", ...args, "--host", "127.0.0.1", "--port", port]);
  return open(server.url);
}

/** Checks examples/vite: built, under Vitest, and in development. */
export async function checkVite(app, step) {
  await step("builds with no secret set", () => expectStatus(0, app, ["npm", "run", "build"]));
  await step("Vitest sees the values", () => expectStatus(0, app, ["npm", "test"]));

  await step("a bad value or an exposed secret fails the build with the report", () => {
    let undo = edit(app, ".env", "=25", "=many");
    assert.match(expectStatus(1, app, ["vite", "build"]), REPORT);
    undo();
    undo = edit(app, "settings.ts", "shopName: t.string()", "shopName: t.secret()");
    assert.match(expectStatus(1, app, ["vite", "build"]), /public\.shopName: cannot be exposed/);
    undo();
  });

  appendFileSync(join(app, ".env"), `APP_ADMIN_TOKEN=${TOKEN}\n`);
  await step("the built page has the values, and neither the secret nor the loader", async () => {
    expectStatus(0, app, ["vite", "build"]);
    const built = textUnder(join(app, "dist"));
    assert.ok(!built.includes(TOKEN) && !LOADER.test(built));
    const tab = await start(app, "preview");
    await tab.shows("main", /^Corner Shop: 50 items$/);
    await tab.gotOnlyPublicValues();
    assert.deepEqual(tab.errors, []);
    await stopAll();
  });

  const tab = await start(app);
  await step("in development, editing .env updates the page", async () => {
    await tab.shows("main", /^Corner Shop: 50 items$/);
    edit(app, ".env", "=25", "=30");
    await tab.shows("main", /^Corner Shop: 60 items$/);
  });

  await step("a bad value shows the report, also after a reload, until it is mended", async () => {
    edit(app, ".env", "=30", "=many");
    await tab.shows("vite-error-overlay .message-body", REPORT);
    await tab.page.reload();
    await tab.shows("vite-error-overlay .message-body", REPORT);
    edit(app, ".env", "=many", "=40");
    await tab.shows("main", /^Corner Shop: 80 items$/);
    assert.equal(await tab.page.locator("vite-error-overlay").count(), 0);
    await tab.gotOnlyPublicValues();
  });

  await step("a load in the page says that the settings are server-side", async () => {
    const load =
      'import { Settings, t } from "basesettings";\nSettings({ port: t.port().default(1) }).load();';
    edit(app, "src/main.ts", "\n\n", `\n${load}\n`);
    await eventually(() => assert.match(tab.errors.join("\n"), /server-side/));
  });
}
