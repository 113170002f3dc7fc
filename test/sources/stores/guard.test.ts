import { expect, test } from "vitest";
import { isLoopback, mayConnect } from "./support/guard.mjs";

// Only the decisions are tested: nothing here opens a connection.
test("only loopback addresses pass, and no names", () => {
  const hosts = [
    "127.0.0.1",
    "::1",
    "192.0.2.1",
    "169.254.169.254",
    "127.example",
    "localhost",
    "::",
    "",
    undefined,
  ];
  expect(hosts.filter(isLoopback)).toEqual(["127.0.0.1", "::1"]);
});

test("every form of connect's arguments is judged by its host", () => {
  const formsFor = (host) => [[80, host], [{ port: 80, host }], [[{ port: 80, host }, null]]];
  expect(formsFor("127.0.0.1").map(mayConnect)).toEqual([true, true, true]);
  expect(formsFor("192.0.2.1").map(mayConnect)).toEqual([false, false, false]);
  expect([["/a.sock"], [{ path: "/a.sock", host: "127.0.0.1" }]].map(mayConnect)).toEqual([false, false]);
});
