import { copy, dump, env, jsonFile, Model, Settings, secretsDir, t } from "basesettings";
import { toArgs } from "basesettings/cli";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { folderWith } from "../support/files.js";
import { withArgs } from "./support.js";

const revealed = (settings: object) => dump(settings, { revealSecrets: true });

describe("toArgs", () => {
  test("writes every field as a flag, and positional ones last", () => {
    const App = Settings({
      file: t.string().flag({ positional: true }),
      port: t.port().default(8080),
      debug: t.boolean().default(true),
      offset: t.int().default(-1),
      name: t.string().default(""),
      note: t.string().optional(),
      db: t.object({ poolSize: t.int().default(1), ssl: t.boolean().default(false) }),
      tags: t.array(t.string()).default(["a,b"]),
    });
    expect(toArgs(App.load({ file: "-x" }, { env: {} })).join(" ")).toBe(
      '--port 8080 --debug --offset=-1 --name= --db.pool-size 1 --no-db.ssl --tags ["a,b"] -- -x',
    );
  });

  test("writes what no text would give as JSON for the whole", () => {
    const Odd = Settings({ nick: t.string().nullable(), any: t.unknown() });
    expect(toArgs(Odd.load({ nick: "null", any: 5 }))).toEqual(["--.", '{"nick":"null","any":5}']);
  });

  test("gives validators the input that they had, and not their result", () => {
    const baseDir = folderWith({
      "conf/a.json": '{ "size": 2, "items": [{ "n": 1 }], "file": "x", "zod": 3 }',
    });
    const Reshaped = Settings({
      size: t.int().transform((n) => n * 1024),
      unset: t
        .int()
        .default(1)
        .transform((n) => n + 1),
      words: t.array(t.string()).before((text: string) => text.split("|")),
      items: t.array(t.object({ n: t.int().transform((n) => -n), m: t.int().default(5) })),
      file: t.path().transform((path) => [path]),
      zod: z.number().transform((n) => n + 1),
    });
    const settings = Reshaped.load(
      {},
      { baseDir, sources: [env(), jsonFile("conf/a.json")], env: { WORDS: "a|b" } },
    );
    expect(Reshaped.load({}, withArgs(toArgs(settings)))).toEqual(settings);
  });

  test("writes a copy's own values, and throws where it cannot know the input", () => {
    const Sized = Settings({ port: t.port(), name: t.string().transform((name) => name.trim()) });
    expect(toArgs(copy(Sized.load({ port: 1, name: " a " }), { port: 2 }))).toEqual([
      "--port",
      "2",
      "--name",
      "a",
    ]);
    const Doubled = Settings({ size: t.int().transform((n) => n * 2) });
    expect(() => toArgs(Doubled.parse({ size: 1 }))).toThrow("size: cannot be written as an argument");
  });

  test("heeds neither serializers nor exclusions, and keeps allowed extras", () => {
    const Open = Settings({ a: t.int().serialize(() => "x"), b: t.int().exclude() }, { extra: "allow" });
    const settings = Open.load({ a: 1, b: 2, c: 3 } as never, { env: {} });
    expect({ ...Open.load({}, withArgs(toArgs(settings))) }).toEqual({ a: 1, b: 2, c: 3 });
  });

  test("takes back what a group's default would set", () => {
    const Grouped = Settings({ g: t.object({ n: t.int().optional() }).default({ n: 1 }) });
    expect(Grouped.load({}, withArgs(toArgs(Grouped.load({ g: { n: null } })))).g).toEqual({});
  });

  test("does not set a deprecated field that was not set", () => {
    expect(
      toArgs(Settings({ old: t.int().default(1).meta({ deprecated: true }) }).load({}, { env: {} })),
    ).toEqual([]);
  });

  test("throws for empty text that would not be read", () => {
    const Blank = Settings({ name: t.string().default("x") }, { ignoreEmpty: true });
    expect(() => toArgs(Blank.load({ name: "" }))).toThrow("name: cannot be written as an argument");
  });

  test("refuses what is no instance", () => {
    expect(() => toArgs({ port: 1 })).toThrow(expect.objectContaining({ code: "not_a_schema" }));
  });
});

describe("secrets", () => {
  const Secretive = Settings({
    pin: t.secret().flag({ positional: true }),
    file: t.string().flag({ positional: true }),
    url: t.url(),
    stored: t.string(),
    hashed: t.secret().transform((secret) => `${secret.reveal()}!`),
    db: t.object({ host: t.string(), password: t.secret() }),
    whole: t.secret(t.object({ word: t.string() })),
    servers: t.array(t.object({ host: t.string(), key: t.secret() })),
    links: t.record(t.string()),
  });
  const load = () =>
    Secretive.load(
      {
        pin: "hunter2",
        file: "f",
        url: "pg://app:hunter2@db",
        hashed: "hunter2",
        db: { host: "h", password: "hunter2" },
        whole: { word: "hunter2" },
        servers: [{ host: "s", key: "hunter2" }],
        links: { plain: "p", db: "pg://app:hunter2@db", "pg://app:hunter2@db": "x" },
      },
      { sources: [secretsDir(folderWith({ stored: "hunter2", links__token: "hunter2" }))] },
    );

  test("are left out, with URL passwords and values from secret sources, and leave no mask", () => {
    const expected = ["--file", "f", "--db.host", "h", "--links", '{"plain":"p"}'];
    expect(toArgs(load())).toEqual(expected);
    expect(toArgs(copy(load()))).toEqual(expected);
  });

  test("load back with revealSecrets", () => {
    const settings = load();
    const again = Secretive.load({}, withArgs(toArgs(settings, { revealSecrets: true })));
    expect(revealed(again)).toEqual(revealed(settings));
  });
});

test("revealSecrets writes a password inside a list, and not its mask", () => {
  const App = Settings({ urls: t.array(t.url()), set: t.set(t.url()) }, { env: {} });
  const urls = ["postgres://app:hunter2@db/shop"];
  const args = toArgs(App.load({ urls, set: urls }), { revealSecrets: true });
  expect(args).toEqual(["--urls", JSON.stringify(urls), "--set", JSON.stringify(urls)]);
});

test("any settings load back from their arguments", () => {
  class Item extends Model({ id: t.int().alias("itemId"), note: t.string().nullable() }) {}
  const Everything = Settings({
    first: t.string().optional().flag({ positional: true }),
    others: t.array(t.string()).flag({ positional: true }),
    text: t.string(),
    nullable: t.string().nullable(),
    optional: t.string().optional(),
    number: t.number(),
    big: t.bigint(),
    flag: t.boolean().nullable(),
    choice: t.enum(["", "null", "-a", "b"]),
    when: t.datetime(),
    wait: t.duration(),
    bytes: t.bytes({ encoding: "base64" }),
    json: t.json(t.string()),
    secret: t.secret(),
    list: t.array(t.string()).nullable(),
    set: t.set(t.int()),
    pair: t.tuple([t.string(), t.boolean()]),
    record: t.record(t.string()),
    items: t.array(Item),
    group: t.object({ item: Item, more: t.string().optional() }).optional(),
    empty: t.object({ n: t.int().optional() }).optional(),
    either: t.union([t.boolean(), t.int(), t.string(), t.array(t.string())]),
    store: t.taggedUnion("kind", [
      t.object({ kind: t.literal("s3"), bucket: t.string() }),
      t.object({ kind: t.literal("disk"), size: t.byteSize() }),
    ]),
    any: t.unknown(),
  });
  const awkward = [
    "",
    " ",
    "null",
    " null",
    "-",
    "--",
    "-5",
    "--help",
    "-h",
    "a,b",
    "a=b",
    "[",
    "[]",
    "{}",
    '"',
    "1",
    "true",
  ];
  const text = fc.oneof(
    fc.constantFrom(...awkward, "\0", "\ud800"),
    fc.string({ unit: "binary", maxLength: 6 }),
  );
  const maybe = <T>(arbitrary: fc.Arbitrary<T>) => fc.option(arbitrary, { nil: undefined });
  const plain = { noNullPrototype: true };
  const item = fc.record({ id: fc.integer(), note: fc.option(text) }, plain);
  const inputs = fc.record(
    {
      first: maybe(text),
      others: fc.array(text, { maxLength: 3 }),
      text,
      nullable: fc.option(text),
      optional: maybe(text),
      number: fc.double({ noNaN: true, noDefaultInfinity: true }),
      big: fc.bigInt(),
      flag: fc.option(fc.boolean()),
      choice: fc.constantFrom("", "null", "-a", "b"),
      when: fc.date({ min: new Date("0001-01-01"), max: new Date("9999-01-01"), noInvalidDate: true }),
      wait: fc.nat(),
      bytes: fc.uint8Array({ maxLength: 4 }),
      json: text.map((each) => JSON.stringify(each)),
      secret: text.filter((each) => each.trim() !== ""),
      list: fc.option(fc.array(text, { maxLength: 3 })),
      set: fc.uniqueArray(fc.integer(), { maxLength: 3 }),
      pair: fc.tuple(text, fc.boolean()),
      record: fc.dictionary(text, text, { maxKeys: 3, ...plain }),
      items: fc.array(item, { maxLength: 2 }),
      group: maybe(fc.record({ item, more: maybe(text) }, plain)),
      empty: maybe(fc.constant({})),
      either: fc.oneof(fc.boolean(), fc.integer({ min: -2, max: 2 }), text, fc.array(text, { maxLength: 2 })),
      store: fc.oneof(
        fc.record({ kind: fc.constant("s3"), bucket: text }, plain),
        fc.record({ kind: fc.constant("disk"), size: fc.nat() }, plain),
      ),
      any: fc.oneof(text, fc.integer(), fc.array(text, { maxLength: 2 }), fc.record({ a: text }, plain)),
    },
    plain,
  );
  fc.assert(
    fc.property(inputs, (input) => {
      const settings = Everything.load(input as never, { env: {} });
      const args = toArgs(settings, { revealSecrets: true });
      // A process cannot be passed a NUL or half a surrogate pair.
      expect(args.join(" ")).not.toMatch(/[\0\p{Surrogate}]/u);
      expect(revealed(Everything.load({}, withArgs(args)))).toEqual(revealed(settings));
    }),
    { seed: 7, numRuns: 200 },
  );
});
