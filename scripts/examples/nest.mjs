import assert from "node:assert/strict";
import { expectStatus, freePort, serve, TOKEN } from "./processes.mjs";

/** Checks examples/nest: compiled to CommonJS, tested with Jest, and run. */
export async function checkNest(app, step) {
  await step("compiles", () => expectStatus(0, app, ["npm", "run", "build"]));

  await step("its Jest tests pass", () => {
    const cache = `--cacheDirectory=${app}/.jest`;
    assert.match(expectStatus(0, app, ["npm", "test", "--", "--runInBand", cache]), /Tests: +\d+ passed/);
  });

  await step("does not start without its secret", () => {
    const output = expectStatus(1, app, ["node", "dist/main"]);
    assert.match(output, /1 problem in AppSettings\s+adminToken: .*\s+set APP_ADMIN_TOKEN/);
  });

  await step("a controller gets the settings by their class", async () => {
    const port = await freePort();
    const { url } = await serve(app, port, ["node", "dist/main"], { APP_PORT: port, APP_ADMIN_TOKEN: TOKEN });
    const response = await fetch(url, { headers: { "x-token": TOKEN } });
    assert.equal(await response.text(), "Welcome to Corner Shop, admin");
  });
}
