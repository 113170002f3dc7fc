import { type } from "arktype";
import { type Secret, Settings, t } from "basesettings";
import * as v from "valibot";
import { expectTypeOf, test } from "vitest";
import { z } from "zod";

const zod = z.object({
  port: z.number().default(1),
  size: z.string().transform(Number),
  note: z.string().optional(),
  db: z.object({ host: z.string(), password: z.string() }),
});
const valibot = v.object({
  port: v.optional(v.number(), 1),
  db: v.object({ host: v.string(), password: v.string() }),
});
const ark = type({ port: "number = 1", db: { host: "string", password: "string" } });

type Db = { readonly host: string; readonly password: Secret<string> };

test("a whole schema gives its own types, with Secrets where they are named", () => {
  class Zod extends Settings(zod, { secrets: ["db.password"] }) {}
  expectTypeOf(Zod.load().db).toEqualTypeOf<Db>();
  expectTypeOf(Zod.load().size).toEqualTypeOf<number>();
  expectTypeOf(Zod.load().note).toEqualTypeOf<string | undefined>();
  expectTypeOf(Settings(zod).load().db.password).toEqualTypeOf<string>();
  expectTypeOf(Settings(valibot, { secrets: ["db.password"] }).load().db).toEqualTypeOf<Db>();
  expectTypeOf(Settings(valibot).load().port).toEqualTypeOf<number>();
  expectTypeOf(Settings(ark, { secrets: ["db.password"] }).load().db).toEqualTypeOf<Db>();
  expectTypeOf(Settings(ark).load().port).toEqualTypeOf<number>();
});

test("init takes the schema's input", () => {
  const App = Settings(zod, { secrets: ["db.password"] });
  App.load({ size: "1", db: { password: "pw" } });
  // @ts-expect-error the input is text
  App.load({ size: 1 });
});

test("a path must lead to a field", () => {
  // @ts-expect-error misspelt
  Settings(zod, { secrets: ["db.pasword"] });
});

test("secrets reach into a nested schema, and options see the result", () => {
  const App = Settings(
    { db: zod.shape.db, name: t.string() },
    {
      secrets: ["db.password"],
      defaults: { name: (s) => s.db.host },
      check: (s) => s.db.password.reveal() !== "",
    },
  );
  expectTypeOf(App.load().db).toEqualTypeOf<Db>();
  expectTypeOf(App.pick("name").load().name).toEqualTypeOf<string>();
});

test("the new modifiers and lazy() keep the types", () => {
  const size = t.int().default(5).renamedFrom("max", { env: "MAX" }).env("SIZE", { only: true }).verbatim();
  class App extends Settings({ size, key: t.secret(t.pem()), dir: t.path({ from: "baseDir" }) }) {}
  expectTypeOf(App.lazy()).toEqualTypeOf<App>();
  expectTypeOf(App.lazy().size).toEqualTypeOf<number>();
  expectTypeOf(App.lazy().key).toEqualTypeOf<Secret<string>>();
  // @ts-expect-error a name comes first
  t.int().env({ only: true });
});

test("env takes an interface, such as a Worker's", () => {
  interface Env {
    PORT: string;
    CACHE: { get(key: string): unknown };
  }
  const load = (env: Env) => Settings({ port: t.port() }).load({}, { env });
  expectTypeOf<ReturnType<typeof load>["port"]>().toEqualTypeOf<number>();
});
