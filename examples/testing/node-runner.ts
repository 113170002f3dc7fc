// Run with: npm run build && node --import tsx --test examples/testing/node-runner.ts
import assert from "node:assert/strict";
import { test } from "node:test";
import { setImmediate } from "node:timers/promises";
import { withEnv, withSettings } from "basesettings/testing";
import { total } from "./checkout.js";
import { ShopSettings } from "./settings.js";

test("withEnv sets variables for one call", () => {
  withEnv({ SHOP_CURRENCY: "USD", SHOP_SHIPPING__FEE: "2" }, () => {
    assert.equal(total(10), "12 USD");
  });
});

test("withSettings holds across an await", () =>
  withSettings(ShopSettings, { currency: "JPY", shipping: { freeFrom: 0 } }, async () => {
    await setImmediate();
    assert.equal(total(10), "10 JPY");
  }));

test("isolate hides the .env file beside this test", () => {
  withEnv({}, () => assert.equal(total(10), "15 EUR"), { isolate: true });
});
