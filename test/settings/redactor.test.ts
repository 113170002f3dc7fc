import { Writable } from "node:stream";
import { inspect } from "node:util";
import { init, redactor, Secret, Settings, t } from "basesettings";
import pino from "pino";
import { describe, expect, test } from "vitest";
import winston from "winston";
import { listSecrets } from "../../src/settings/report/listed-secrets.js";
import { mistakeOf } from "../schema/outcomes.js";
import { MASK } from "./loading.js";

const KEY = 'a/b "c" 1234?>é';
const App = Settings({
  key: t.secret(),
  url: t.url(),
  db: t.object({ host: t.string(), token: t.string() }),
});
const settings = App.load(
  { key: KEY, url: "amqp://app:url%2Fpass@mq/", db: { host: "db.internal" } },
  {
    sources: [
      { name: "vault", secret: true, read: () => ({ tree: { db: { token: "file-token" } } }) },
      init(),
    ],
  },
);
const redact = redactor(settings);
const base64 = (text: string) => Buffer.from(text).toString("base64");

test.each([
  ["as written", KEY],
  ["JSON-escaped", JSON.stringify(KEY).slice(1, -1)],
  ["JSON-escaped twice", JSON.stringify(JSON.stringify(KEY)).slice(3, -3)],
  ["URL-encoded", encodeURIComponent(KEY)],
  ["form-encoded", new URLSearchParams({ k: KEY }).toString().slice(2)],
  ["in base64", base64(KEY)],
  ["in base64url", Buffer.from(KEY).toString("base64url")],
  ["in a URL", "url%2Fpass"],
  ["in a URL, decoded", "url/pass"],
  ["from a secret source", "file-token"],
])("masks a secret %s", (_, text) => {
  expect(redact(`<${text}> <${text}>`)).toBe(`<${MASK}> <${MASK}>`);
});

test.each(["a:", "ab:", "abc:"])("masks a secret inside the base64 of the login %s", (user) => {
  expect(redact(`Basic ${base64(user + KEY)}`)).toMatch(/^Basic \w{2,6}\*{10}[\w+/=]{0,3}$/);
});

test.each(['hun"ter\\2', "h'un\"te`r2"])("masks %s as util.inspect writes it, also inside JSON", (key) => {
  const shown = inspect({ key });
  for (const line of [shown, JSON.stringify(shown)])
    expect(redactor({ key: new Secret(key) })(line)).toMatch(/^"?\{ key: '\*{10}' \}"?$/);
});

test("leaves other text, and secrets under six characters", () => {
  expect(redact("app connected to mq at db.internal")).toBe("app connected to mq at db.internal");
  expect(redactor({ pin: new Secret("12345") })("pin 12345")).toBe("pin 12345");
});

test("secrets that overlap leave nothing of either", () => {
  const secrets = ["abcdefgh", "efghijkl", "bcdefg"].map((text) => new Secret(text));
  expect(redactor(secrets)("-abcdefghijkl-abcdefg-")).toBe(`-${MASK}-a${MASK}-`);
});

test("masks each line of a key, and bytes in hex", () => {
  const pem = new Secret("-----BEGIN KEY-----\nMIIEvQIBADANBgkqhkiG9w0B\n-----END KEY-----");
  const bytes = new Secret(new Uint8Array([0xde, 0xad, 0xbe, 0xef]));
  expect(redactor({ pem, bytes })("-----BEGIN KEY----- MIIEvQIBADANBgkqhkiG9w0B deadbeef")).toBe(
    `-----BEGIN KEY----- ${MASK} ${MASK}`,
  );
});

describe("given a function", () => {
  const Rotating = Settings({ key: t.secret() });

  test("follows rotation, and remembers earlier values", () => {
    let current = Rotating.load({ key: "first-key" });
    const follow = redactor(() => current);
    current = Rotating.load({ key: "second-key" });
    expect(follow("first-key second-key third-key")).toBe(`${MASK} ${MASK} third-key`);
  });

  test("goes on with what it knows while the function throws, so that the failure can be logged", () => {
    let key: string | undefined;
    const follow = redactor(() => Rotating.load({ key }, { env: {} }));
    expect(follow("no settings yet")).toBe("no settings yet");
    key = "first-key";
    follow("");
    key = undefined;
    expect(follow("first-key")).toBe(MASK);
  });
});

test("follows lazy settings", () => {
  let key = "first-key";
  const Lazy = Settings(
    { key: t.secret() },
    { sources: [{ name: "code", read: () => ({ tree: { key } }) }] },
  );
  const follow = redactor(Lazy.lazy());
  key = "second-key";
  Lazy.reset();
  expect(follow("first-key second-key")).toBe(`${MASK} ${MASK}`);
});

test("refuses what it could not protect", () => {
  for (const given of [App, undefined, Promise.resolve(settings), () => "text"])
    expect(mistakeOf(() => redactor(given as never))).toContain("invalid_option");
  expect(() => redact(settings as never)).toThrow(TypeError);
});

test("lists each secret with its path, and says which are too short", () => {
  const listed = listSecrets({ pin: new Secret(123), db: settings.db });
  expect(listed).toMatchObject([
    { path: ["pin"], texts: ["123"], forms: [], isTooShort: true },
    { path: ["db", "token"], texts: ["file-token"], isTooShort: false },
  ]);
});

describe("as a logger's last step", () => {
  const SECRETS = /1234|url%2Fpass|file-token/;
  const failure = new Error(`login failed for ${settings.key.reveal()}`);

  function collector() {
    const lines: string[] = [];
    const write = (chunk, _, done) => {
      lines.push(String(chunk));
      done();
    };
    return { lines, stream: new Writable({ write }) };
  }

  test("pino prints no secret of the settings, of a message or of a stack", () => {
    const { lines, stream } = collector();
    const logger = pino({ hooks: { streamWrite: redact } }, stream);
    logger.info(settings);
    logger.child({ url: settings.url }).info("token %s", settings.db.token);
    logger.error(failure);
    expect(lines.join()).not.toMatch(SECRETS);
    expect(lines.map((line) => JSON.parse(line))).toMatchObject([
      { key: MASK, url: `amqp://app:${MASK}@mq/`, db: { host: "db.internal", token: MASK } },
      { msg: `token ${MASK}` },
      { err: { stack: expect.stringContaining(`login failed for ${MASK}\n`) } },
    ]);
  });

  test("nor does winston", async () => {
    const { lines, stream } = collector();
    const MESSAGE = Symbol.for("message");
    const redacted = winston.format((info) =>
      Object.assign(info, { [MESSAGE]: redact(String(info[MESSAGE])) }),
    );
    const logger = winston.createLogger({
      format: winston.format.combine(
        winston.format.errors({ stack: true }),
        winston.format.json(),
        redacted(),
      ),
      transports: [new winston.transports.Stream({ stream })],
    });
    logger.info("loaded", { ...settings });
    logger.error(failure);
    await new Promise((resolve) => logger.on("finish", resolve).end());
    expect(lines.join()).not.toMatch(SECRETS);
    expect(lines.map((line) => JSON.parse(line))).toMatchObject([
      { url: `amqp://app:${MASK}@mq/` },
      { stack: expect.stringContaining(`login failed for ${MASK}\n`) },
    ]);
  });
});

test("a secret is masked as it was given, though a transform has replaced it", () => {
  const Keyed = Settings({ key: t.secret().transform((key) => key.reveal().length), name: t.string() });
  const redact = redactor(Keyed.load({}, { env: { KEY: "hunter-one", NAME: "the-shop" } }));
  expect(redact("hunter-one of the-shop")).toBe(`${MASK} of the-shop`);
});

test.each(["passw\\u00f6rd\\u20ac", "passw\\u00F6rd\\u20AC", "passw\\xF6rd\\u20AC"])(
  "a secret is masked where a writer of ASCII has made it %s",
  (text) => {
    const redact = redactor(Settings({ key: t.secret() }).load({}, { env: { KEY: "passwörd€" } }));
    expect(redact(`"${text}"`)).toBe(`"${MASK}"`);
  },
);
