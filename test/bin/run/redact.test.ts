import { expect, test } from "vitest";
import { redactingFilter } from "../../../src/bin/run/redact.js";
import { redactor, Settings, t } from "../../../src/index.js";

const settings = Settings({ keys: t.array(t.secret()) }).load(
  { keys: ["pässword/1", "hunter22", "hunter22-and-more", "more-text", "line one\nline two"] },
  { env: {} },
);

async function filtered(...chunks) {
  const pieces = [];
  for await (const piece of redactingFilter(settings)(chunks.map((chunk) => Buffer.from(chunk))))
    pieces.push(piece);
  return pieces;
}

test("gives what redactor does, wherever the chunks are cut", async () => {
  const text = `a pässword/1 ${encodeURIComponent("pässword/1")} hunter22-and-more-text ${btoa("x:hunter22")} line one\nline two hunter22`;
  const [bytes, expected] = [Buffer.from(text), redactor(settings)(text)];
  expect(expected).not.toMatch(/hunter|word|line/);
  for (let cut = 0; cut <= bytes.length; cut++)
    expect(String(Buffer.concat(await filtered(bytes.subarray(0, cut), bytes.subarray(cut))))).toBe(expected);
  expect(String(Buffer.concat(await filtered(...Array.from(bytes, (byte) => [byte]))))).toBe(expected);
});

test("holds back only what may be the start of a secret", async () => {
  expect((await filtered("Go on? ", "a hunt", "ed!")).map(String)).toEqual(["Go on? ", "a ", "hunted!", ""]);
});

test("leaves bytes that are no text as they are", async () => {
  const bytes = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
  expect(Buffer.concat(await filtered(bytes))).toEqual(bytes);
});
