import { type Input, Model, reveal, type Secret, Settings, t } from "basesettings";
import { expectTypeOf, test } from "vitest";

const fields = {
  name: t.string(),
  mailFrom: t.string(),
  level: t.enum(["debug", "info"]),
  wait: t.duration(),
  key: t.secret().optional(),
  db: t.object({ host: t.string(), name: t.string() }),
};

test("the functions of defaults and requiredWhen get the fields, with no annotation", () => {
  class App extends Settings(fields, {
    defaults: {
      mailFrom: (s) => {
        expectTypeOf(s.key).toEqualTypeOf<Secret<string> | undefined>();
        return s.name;
      },
      level: (s) => (s.wait > 5 ? "debug" : "info"),
      wait: () => "5s",
      db: { name: (s) => s.db.host },
    },
    requiredWhen: { key: (s) => s.level === "info", db: { host: (s) => s.name } },
  }) {}
  expectTypeOf(App.load().mailFrom).toEqualTypeOf<string>();
  App.extend({ n: t.int() }, { defaults: { n: (s) => s.name.length + s.wait } });
});

test("a wrong result, an unknown field or a fixed value does not compile", () => {
  // @ts-expect-error
  Settings(fields, { defaults: { level: () => "trace" } });
  // @ts-expect-error
  Settings(fields, { defaults: { mailFrom: (s) => s.nmae } });
  // @ts-expect-error
  Settings(fields, { defaults: { mailFrm: () => "a" } });
  // @ts-expect-error
  Settings(fields, { defaults: { name: "a" } });
  // @ts-expect-error
  Settings(fields, { requiredWhen: { kye: () => true } });
  // @ts-expect-error
  Model(fields, { defaults: { name: () => "a", mailFrm: () => "a" } });
  // @ts-expect-error
  Model(fields, { defaults: { db: { name: () => "a", hots: () => "a" } } });
  // @ts-expect-error
  t.object(fields, { defaults: { db: { name: () => 1 } } });
});

test("a field with a derived default needs no input, and its result keeps its type", () => {
  class Mail extends Model(fields, {
    defaults: {
      mailFrom: (s) => s.name,
      level: () => "info",
      wait: (s) => s.name.length,
      db: { name: (s) => s.name },
    },
  }) {}
  expectTypeOf(new Mail({ name: "a", db: { host: "h" } }).level).toEqualTypeOf<"debug" | "info">();
  // @ts-expect-error
  new Mail({ name: "a", db: {} });
  // @ts-expect-error
  new Mail({ db: { host: "h" } });
  new (Mail.extend({ n: t.int() }, { defaults: { n: (s) => s.wait } }))({ name: "a", db: { host: "h" } });

  const pair = t.object({ a: t.int(), b: t.int() }, { defaults: { b: (s) => s.a } });
  expectTypeOf<Input<typeof pair>>().toEqualTypeOf<{ a: number; b?: number | undefined }>();
  expectTypeOf(pair.parse({})).toEqualTypeOf<{ a: number; b: number }>();
});

test("ctx.warn takes a code and a path", () => {
  t.int().check((_, ctx) => ctx.warn("odd", { code: "odd", path: ["a", 0] }));
  // @ts-expect-error
  t.int().check((_, ctx) => ctx.warn(1));
});

test("reveal gives each secret's value, writable at every depth", () => {
  const db = t.object({
    hosts: t.set(t.string()),
    password: t.secret().optional(),
    pins: t.secret(t.array(t.int())),
  });
  class App extends Settings({ db, pair: t.tuple([t.datetime(), t.secret()]) }) {
    greet(): void {}
  }
  expectTypeOf(reveal(App.load())).toEqualTypeOf<{
    db: { hosts: Set<string>; pins: number[]; password?: string | undefined };
    pair: [Date, string];
  }>();
});

test("a plain object is no field", () => {
  // @ts-expect-error
  Settings({ db: { host: t.string() } });
});
