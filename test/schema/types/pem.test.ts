import { t } from "basesettings";
import { expect, test } from "vitest";
import { keeps, reads, refuses } from "./support.js";

const PEM = "-----BEGIN PRIVATE KEY-----\nTUlJQg==\n-----END PRIVATE KEY-----\n";
const CHAIN = "# Root\n-----BEGIN CERTIFICATE-----\r\nQQ==\r\n-----END CERTIFICATE-----\r\n".repeat(2);

keeps(t.pem(), [PEM, PEM.trim(), CHAIN]);
reads(t.pem(), [
  [PEM.replaceAll("\n", "\\n"), PEM],
  [PEM.replaceAll("\n", "\\r\\n"), PEM],
  [btoa(PEM), PEM],
  [`${btoa(PEM).replace(/.{40}/g, "$&\n")}\n`, PEM],
]);
refuses(t.pem(), {
  value_error: ["", "key.pem", btoa("text"), `"${PEM}"`, PEM.replaceAll("\n", " "), PEM.slice(0, 40)],
  string_type: [1],
});

test("a broken key is not shown", () => {
  expect(JSON.stringify(t.pem().safeParse(PEM.slice(0, 40)).error)).not.toContain("TUlJ");
});
