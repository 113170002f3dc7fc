import { t } from "basesettings";
import { describe, expect, test } from "vitest";
import { keeps, problems, reads, refuses } from "./support.js";

describe("t.hostname", () => {
  keeps(t.hostname(), ["localhost", "DB.example.com.", "my_service", "münchen.example", "10.0.0.1", "::1"]);
  refuses(t.hostname(), {
    value_error: [
      "",
      "a b",
      "-a",
      "a-",
      "a..b",
      "db:5432",
      "http://a",
      "256.1.1.1",
      "1.2.3",
      "a.0x1",
      "*.a",
      "a".repeat(64),
    ],
    string_type: [1],
  });

  test("a name may have 253 characters", () => {
    expect(problems(t.hostname(), `${"a.".repeat(126)}b.`)).toEqual([]);
    expect(problems(t.hostname(), `${"a.".repeat(126)}bc`)).toEqual(["value_error"]);
  });
});

describe("t.ip", () => {
  keeps(t.ip(), ["0.0.0.0", "::", "2001:DB8::1", "1:2:3:4:5:6:7:8", "::ffff:192.0.2.1", "fe80::1%eth0"]);
  refuses(t.ip(), {
    ip_any_address: [
      "010.0.0.1",
      "1.2.3",
      "1.2.3.256",
      "1::2::3",
      "1:2:3:4:5:6:7",
      "1.2.3.4::",
      "[::1]",
      "10.0.0.0/8",
      1,
    ],
  });
  refuses(t.ip({ version: 4 }), { ip_v4_address: ["::1"] });
  refuses(t.ip({ version: 6 }), { ip_v6_address: ["10.0.0.1"] });
});

describe("t.cidr", () => {
  keeps(t.cidr(), ["10.0.0.0/8", "0.0.0.0/0", "192.0.2.128/25", "2001:db8::/32"]);
  reads(t.cidr(), [
    ["10.0.0.1", "10.0.0.1/32"],
    ["::1", "::1/128"],
  ]);
  refuses(t.cidr(), {
    ip_any_network: ["10.0.0.1/8", "192.0.2.64/25", "10.0.0.0/33", "10.0.0.0/", "::/129"],
  });
  refuses(t.cidr({ version: 6 }), { ip_v6_network: ["10.0.0.0/8"] });
});

describe("t.uuid", () => {
  const id = "123e4567-e89b-12d3-a456-426614174000";
  reads(
    t.uuid(),
    [id, id.toUpperCase(), id.replaceAll("-", ""), `{${id}}`, `urn:uuid:${id}`].map((input) => [input, id]),
  );
  refuses(t.uuid(), {
    uuid_parsing: ["", id.slice(1), `${id}0`, id.replace("-", ""), `{${id}`],
    uuid_type: [5],
  });
});

describe("t.email", () => {
  reads(t.email(), [[" Ops+tag@Example.COM ", "Ops+tag@example.com"]]);
  refuses(t.email(), {
    value_error: [
      "a",
      "@example.com",
      "a@localhost",
      "a@b@example.com",
      "a..b@example.com",
      "a b@example.com",
      "a@10.0.0.1",
      "a@example.com.",
    ],
  });
});

describe("t.nameEmail", () => {
  const email = "ops@example.com";
  reads(t.nameEmail(), [
    [`Night Shift <${email}>`, { name: "Night Shift", email }],
    [`"Ops, \\"EU\\"" <${email}>`, { name: 'Ops, "EU"', email }],
    [email, { name: "ops", email }],
    [
      { name: "<Ops>", email },
      { name: "<Ops>", email },
    ],
  ]);
  refuses(t.nameEmail(), {
    value_error: ["Ops", "Ops <ops>", `Ops\nBcc: x <${email}>`, { name: "Ops", email: `x <${email}` }],
    string_type: [{ name: "Ops" }],
  });
});
