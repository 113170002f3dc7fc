// What the tests that start a real server share.
import { once } from "node:events";
import { createServer } from "node:net";
import { describe, test, vi } from "vitest";

/** `describe` for suites that need a server. Without one they are skipped with the note, which in CI is a failure. */
export function describeIf(isInstalled: boolean, note: string) {
  return (name: string, suite: () => void) => {
    if (isInstalled) describe(name, suite);
    else
      test(name, ({ skip }) => {
        if (process.env.CI === "true") throw new Error(note);
        console.warn(`Skipped "${name}": ${note}`);
        skip(note);
      });
  };
}

/** Repeats an action until it succeeds, however slow the machine is. */
export const eventually = (action) => vi.waitFor(action, { timeout: 45_000, interval: 25 });

/** Listens on a free port, and gives its address. */
export async function listening(server) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  return `127.0.0.1:${server.address().port}`;
}

/** Addresses on which nothing listens. */
export async function freeHosts(count: number) {
  const servers = Array.from({ length: count }, () => createServer());
  const hosts = await Promise.all(servers.map(listening));
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return hosts;
}
