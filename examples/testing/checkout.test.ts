// Run with: npx vitest run examples/testing
import { setImmediate } from "node:timers/promises";
import { withEnv, withSettings } from "basesettings/testing";
import { afterEach, describe, expect, test, vi } from "vitest";
import { total } from "./checkout.js";
import { ShopSettings } from "./settings.js";

test("withEnv sets variables for one call", () => {
  expect(withEnv({ SHOP_CURRENCY: "USD", SHOP_SHIPPING__FEE: "2" }, () => total(10))).toBe("12 USD");
});

test("withSettings takes typed values", () => {
  withSettings(ShopSettings, { currency: "JPY", shipping: { freeFrom: 0 } }, () => {
    expect(total(10)).toBe("10 JPY");
  });
});

test("isolate hides the .env file beside this test", () => {
  expect(withEnv({}, () => total(10))).toBe("19 EUR");
  expect(withEnv({}, () => total(10), { isolate: true })).toBe("15 EUR");
});

test.concurrent.for([1, 2, 3])("concurrent tests stay apart: a fee of %i", (fee, { expect }) =>
  withSettings(ShopSettings, { shipping: { fee } }, async () => {
    await setImmediate();
    expect(total(10)).toBe(`${10 + fee} EUR`);
  }),
);

describe("vi.stubEnv", () => {
  // It changes process.env for every test in the file, and get() caches what it saw. Undo both.
  afterEach(() => {
    vi.unstubAllEnvs();
    ShopSettings.reset();
  });

  test.for(["USD", "JPY"])("sets the currency to %s", (currency) => {
    vi.stubEnv("SHOP_CURRENCY", currency);
    expect(total(100)).toBe(`100 ${currency}`);
  });
});
