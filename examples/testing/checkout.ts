import { ShopSettings } from "./settings.js";

/** The code under test. It asks for the settings when it needs them, so a test can override them. */
export function total(price: number): string {
  const { currency, shipping } = ShopSettings.get();
  return `${price < shipping.freeFrom ? price + shipping.fee : price} ${currency}`;
}
