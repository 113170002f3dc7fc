// Opens pages in headless Chromium.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, join } from "node:path";
import { projectWith } from "../smoke/common.mjs";
import { eventually, stopLater, TOKEN } from "./processes.mjs";

const PLAYWRIGHT = "playwright-core@1.66.1";
/** Chromium resolves no name, so it can reach nothing but the servers that are given by address. */
const ARGS = ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"];
/** Words that are in any bundle that holds the loader. */
export const LOADER = /basesettings\.startLoad/;

let playwright;

function chromiumPath() {
  const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
  const path = process.env.CHROMIUM ?? onPath.find(existsSync);
  assert.ok(path, "Chromium was not found. Install it, or set CHROMIUM to its path.");
  return path;
}

/** Opens an address in a new browser, and records the page's errors and everything that it is sent. */
export async function open(url) {
  playwright ??= createRequire(join(projectWith(PLAYWRIGHT), "index.js"))("playwright-core");
  const browser = await playwright.chromium.launch({ executablePath: chromiumPath(), args: ARGS });
  stopLater(() => browser.close());
  const page = await browser.newPage();
  page.setDefaultTimeout(120_000);
  const errors = [];
  const received = [];
  page.on("pageerror", (error) => errors.push(error.message));
  // A reload discards the bodies that are still on their way.
  page.on("response", (response) => received.push(response.text().catch(() => "")));
  page.on("websocket", (socket) =>
    socket.on("framereceived", ({ payload }) => received.push(String(payload))),
  );
  await page.goto(url);
  return {
    page,
    errors,
    /** Waits until an element holds a text. */
    shows: (selector, pattern) =>
      eventually(async () =>
        assert.match(await page.locator(selector).innerText({ timeout: 1000 }), pattern),
      ),
    /** Checks that the browser got the public value, and neither the secret nor the loader. */
    async gotOnlyPublicValues() {
      const text = (await Promise.all(received)).join("\n");
      assert.ok(text.includes("Corner Shop"), "the responses were not recorded");
      assert.ok(!text.includes(TOKEN), "the browser got the secret");
      assert.ok(!LOADER.test(text), "the browser got the loader");
    },
  };
}
