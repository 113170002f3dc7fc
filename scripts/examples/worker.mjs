import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { expectStatus, stopLater, TOKEN } from "./processes.mjs";

/** Calls the Worker from a second one, which can see what it throws. */
const CALLER = `export default {
  fetch: (request, env) => env.SHOP.fetch(request).catch((error) => new Response(error.message, { status: 500 })),
};`;

/** Runs the built Worker with the bindings of wrangler.json, and gives a function that sends it a token. */
function start(app, compatibilityFlags, secrets) {
  const { Miniflare } = createRequire(join(app, "index.js"))("miniflare");
  const config = JSON.parse(readFileSync(join(app, "wrangler.json"), "utf8"));
  const common = {
    modules: true,
    compatibilityDate: config.compatibility_date,
    outboundService: (request) => assert.fail(`the Worker asked for ${request.url}`),
  };
  const shop = {
    name: config.name,
    modulesRoot: app,
    scriptPath: join(app, "dist/index.js"),
    compatibilityFlags,
    kvNamespaces: config.kv_namespaces.map(({ binding }) => binding),
    bindings: { ...config.vars, ...secrets },
  };
  const miniflare = new Miniflare({
    // Or miniflare downloads sample data for `request.cf`.
    cf: false,
    host: "127.0.0.1",
    handleRuntimeStdio: (...streams) => streams.map((stream) => stream.resume()),
    workers: [
      { ...common, script: CALLER, serviceBindings: { SHOP: config.name } },
      { ...common, ...shop },
    ],
  });
  // If it could not start, that error has been reported already.
  stopLater(() => miniflare.dispose().catch(() => {}));
  return async (token) => fetch(await miniflare.ready, { headers: { "x-token": token } });
}

/** Checks examples/worker in workerd, with and without Node's modules. */
export async function checkWorker(app, step) {
  await step("compiles with an interface Env, and bundles", () =>
    expectStatus(0, app, ["npm", "run", "build"]),
  );

  for (const flags of [[], ["nodejs_compat"]]) {
    const mode = `${flags.length > 0 ? "with" : "without"} nodejs_compat`;
    await step(`${mode}: reads text, numbers and JSON from its bindings`, async () => {
      const call = start(app, flags, { ADMIN_TOKEN: TOKEN });
      assert.equal(await (await call("wrong")).text(), "Corner Shop needs a token");
      assert.deepEqual(await (await call(TOKEN)).json(), {
        settings: {
          shopName: "Corner Shop",
          pageSize: 25,
          limits: { perMinute: 60 },
          adminToken: "**********",
        },
        stock: [],
      });
    });

    await step(`${mode}: loadOrExit throws the report`, async () => {
      const response = await start(app, flags, {})("");
      assert.match(await response.text(), /1 problem in the settings\s+adminToken: .*\s+set ADMIN_TOKEN/);
    });
  }
}
