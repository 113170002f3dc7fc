import { Model, Settings, t } from "basesettings";
import { withEnv, withSettings } from "basesettings/testing";
import { expectTypeOf, test } from "vitest";

class Database extends Model({ host: t.string(), password: t.secret() }) {}
class App extends Settings({ level: t.enum(["info", "warn"]), db: Database }) {}

test("both return what the function returns", () => {
  expectTypeOf(withEnv({ A: "1", B: undefined }, () => App.get())).toEqualTypeOf<App>();
  expectTypeOf(withEnv(process.env, async () => 1, { isolate: true })).toEqualTypeOf<Promise<number>>();
  expectTypeOf(withSettings(App, {}, () => App.get().level)).toEqualTypeOf<"info" | "warn">();
  expectTypeOf(withSettings(App, {}, async () => {}, { isolate: true })).toEqualTypeOf<Promise<void>>();
});

test("variables are text", () => {
  // @ts-expect-error: a number is no variable
  withEnv({ PORT: 80 }, () => {});
});

test("values are a deep partial of the class", () => {
  withSettings(App, { db: { password: "plain" } }, () => {});
  // @ts-expect-error: no such field
  withSettings(App, { db: { hots: "a" } }, () => {});
  // @ts-expect-error: no such member
  withSettings(App, { level: "loud" }, () => {});
  // @ts-expect-error: a model does not load itself
  withSettings(Database, {}, () => {});
});

test("a oneOf loader takes the values of any of its classes", () => {
  class Local extends Settings({ stage: t.literal("local") }) {}
  class Prod extends Settings({ stage: t.literal("prod"), replicas: t.int() }) {}
  const loader = Settings.oneOf("stage", [Local, Prod]);
  withSettings(loader, { stage: "prod", replicas: 2 }, () => {});
  // @ts-expect-error: no such class
  withSettings(loader, { stage: "test" }, () => {});
});
