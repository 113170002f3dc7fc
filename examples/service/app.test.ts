import { once } from "node:events";
import type { AddressInfo } from "node:net";
import { expect, onTestFinished, test, vi } from "vitest";
import { createApp } from "./app.js";
import { AppSettings } from "./settings.js";

/** `env` replaces the real environment for this one load. */
async function start(env: Record<string, string>): Promise<string> {
  const server = createApp(AppSettings.load({}, { env: { APP_LOG_LEVEL: "warn", ...env } })).listen(
    0,
    "127.0.0.1",
  );
  onTestFinished(() => void server.close());
  await once(server, "listening");
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

test("a variable overrides the files, and secrets stay masked", async () => {
  const url = await start({ APP_DB__POOL_SIZE: "1", APP_ADMIN_TOKEN: "token-for-this-test" });
  const response = await fetch(`${url}/settings`, {
    headers: { authorization: "Bearer token-for-this-test" },
  });
  expect(await response.json()).toMatchObject({
    adminToken: "**********",
    db: { poolSize: 1, password: "**********" },
  });
});

test("a wrong token is refused", async () => {
  const url = await start({});
  expect((await fetch(`${url}/settings`, { headers: { authorization: "Bearer guess" } })).status).toBe(401);
});

test("a host that is not allowed is refused", async () => {
  const url = await start({ APP_ALLOWED_HOSTS: "shop.example.com" });
  expect((await fetch(`${url}/health`)).status).toBe(421);
});

test.each([
  [{ APP_PORT: "9000" }, "http://127.0.0.1:9000"],
  [{ APP_HOST: "::1" }, "http://[::1]:8000"],
  [{ APP_PUBLIC_URL: "https://shop.example.com" }, "https://shop.example.com"],
])("the public URL follows the host and port, unless it is set: %o", async (env, publicUrl) => {
  const response = await fetch(`${await start(env)}/health`);
  expect(await response.json()).toEqual({ ok: true, url: publicUrl });
});

test("the old name of the timeout still works, with a warning that names the new one", () => {
  const onWarning = vi.fn();
  const settings = AppSettings.load({}, { env: { APP_REQUEST_TIMEOUT: "2s" }, onWarning });
  expect(settings.timeout).toBe(2000);
  expect(onWarning.mock.calls).toMatchObject([[{ code: "deprecated", path: ["timeout"] }]]);
  expect(JSON.stringify(onWarning.mock.calls)).toContain("APP_TIMEOUT");
});
