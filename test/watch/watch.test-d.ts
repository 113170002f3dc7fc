import { Model, type Secret, Settings, type SettingsError, t } from "basesettings";
import { type Change, type Watcher, watch } from "basesettings/watch";
import { expectTypeOf, test } from "vitest";

class Database extends Model({ password: t.secret() }) {}
class App extends Settings({ port: t.port(), db: Database }) {
  get url(): string {
    return `http://localhost:${this.port}`;
  }
}

test("a watcher gives instances of the class", async () => {
  const watcher = await watch(App);
  expectTypeOf(watcher).toEqualTypeOf<Watcher<App>>();
  expectTypeOf(watcher.current.db.password).toEqualTypeOf<Secret<string>>();
  expectTypeOf(watcher.reload()).toEqualTypeOf<Promise<App>>();
  // @ts-expect-error: only the watcher sets it
  watcher.current = App.load();
});

test("each event has its own argument", async () => {
  const watcher = await watch(App);
  const off = watcher.on("change", (change) => {
    expectTypeOf(change).toEqualTypeOf<Change<App>>();
    expectTypeOf(change.changed).toEqualTypeOf<readonly string[]>();
  });
  expectTypeOf(off).toEqualTypeOf<() => void>();
  watcher.on("error", (error) => expectTypeOf(error).toEqualTypeOf<SettingsError>());
  // @ts-expect-error: no such event
  watcher.on("changed", () => {});
});

test("init and the options are checked", async () => {
  await watch(App, { init: { db: { password: "a" } }, pollInterval: "5m", debounce: 10, envPrefix: "APP_" });
  // @ts-expect-error: no such field
  await watch(App, { init: { prot: 1 } });
  // @ts-expect-error: no such option
  await watch(App, { interval: 1 });
  // @ts-expect-error: a model does not load itself
  await watch(Database);
});

test("a watcher is disposable", async () => {
  using sync = await watch(App);
  await using async = await watch(App);
  expectTypeOf([sync.current, async.current]).toEqualTypeOf<App[]>();
});

test("a oneOf loader gives the union of its classes", async () => {
  class Local extends Settings({ stage: t.literal("local") }) {}
  class Prod extends Settings({ stage: t.literal("prod"), replicas: t.int() }) {}
  const watcher = await watch(Settings.oneOf("stage", [Local, Prod]), { init: { stage: "prod" } });
  expectTypeOf(watcher.current).toEqualTypeOf<Local | Prod>();
});
