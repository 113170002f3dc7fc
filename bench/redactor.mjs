// What `redactor` costs for a line of a log, and how that follows the line's length.
// Usage, after a build: node bench/redactor.mjs
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { redactor, Settings, t } from "../dist/index.mjs";

const SECRETS = Array.from({ length: 50 }, (_, index) =>
  createHash("sha256")
    .update(String(index))
    .digest("base64")
    .slice(0, 12 + (index % 30)),
);
const RECORD = { level: 30, time: 1_700_000_000_000, hostname: "web-1", url: "/orders/1041?expand=items" };
const BATCHES = 30;
const BYTES_IN_A_BATCH = 3_000_000;

/** A line of JSON of that length. Its message starts with the given text. */
function lineOf(bytes, start) {
  const room = bytes - JSON.stringify({ ...RECORD, msg: "" }).length;
  return JSON.stringify({ ...RECORD, msg: start.padEnd(room, " request completed in 12 ms") });
}

/** Microseconds for one line, in the fastest batch. */
function timeOf(redact, line) {
  const calls = Math.ceil(BYTES_IN_A_BATCH / line.length);
  const times = Array.from({ length: BATCHES }, () => {
    const start = performance.now();
    for (let call = 0; call < calls; call++) redact(line);
    return performance.now() - start;
  });
  return Number(((Math.min(...times) * 1000) / calls).toFixed(2));
}

const redact = redactor(Settings({ keys: t.array(t.secret()) }).load({ keys: SECRETS }, { env: {} }));
const rows = [300, 30_000, 3_000_000].map((bytes) => {
  const [clean, leaking] = [lineOf(bytes, ""), lineOf(bytes, SECRETS[7])];
  assert.equal(redact(clean), clean);
  assert.equal(redact(leaking), leaking.replace(SECRETS[7], "**********"));
  return { bytes, "no secret, µs": timeOf(redact, clean), "one secret, µs": timeOf(redact, leaking) };
});
console.log(`redactor with ${SECRETS.length} secrets, on Node ${process.versions.node}`);
console.table(rows);
