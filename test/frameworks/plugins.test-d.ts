import { Model, Settings, t } from "basesettings";
import { nextPlugin } from "basesettings/next";
import { publicSettings } from "basesettings/public";
import { vitePlugin } from "basesettings/vite";
import type { PluginOption } from "vite";
import { expectTypeOf, test } from "vitest";

class Links extends Model({ site: t.url(), tags: t.array(t.string()), note: t.string().optional() }) {
  get help(): string {
    return `${this.site}/help`;
  }
  open(): void {}
}

class App extends Settings({
  port: t.port(),
  links: Links,
  flags: t.record(t.boolean()),
  loose: t.object({ any: t.unknown(), pair: t.tuple([t.int(), t.enum(["a", "b"]).nullable()]) }),
  db: t.object({ password: t.secret().optional() }),
  sale: t.object({ name: t.string(), days: t.array(t.object({ at: t.datetime() })) }),
  ids: t.object({ id: t.bigint() }),
  sets: t.object({ names: t.set(t.string()) }),
  theme: t.object({ module: t.importable() }),
}) {}

test("the browser's group is read-only, with getters and without methods", () => {
  expectTypeOf(publicSettings<App["links"]>()).toEqualTypeOf<{
    readonly site: string;
    readonly tags: readonly string[];
    readonly note: string | undefined;
    readonly help: string;
  }>();
  expectTypeOf(publicSettings<App["loose"]>().pair).toEqualTypeOf<readonly [number, "a" | "b" | null]>();
  expectTypeOf(publicSettings().anything).toBeUnknown();
});

test("a value that cannot be exposed is never", () => {
  expectTypeOf(publicSettings<App["sale"]>().days).items.toEqualTypeOf<{ readonly at: never }>();
  expectTypeOf(publicSettings<App["ids"]>().id).toBeNever();
});

test("expose takes a group that JSON can carry", () => {
  expectTypeOf(vitePlugin(App, { expose: "links" })).toExtend<PluginOption>();
  vitePlugin(App, { expose: "flags", profile: "test" });
  nextPlugin(App, { expose: "loose" });
  // @ts-expect-error no such field
  vitePlugin(App, { expose: "link" });
  // @ts-expect-error no group
  vitePlugin(App, { expose: "port" });
  // @ts-expect-error a secret
  nextPlugin(App, { expose: "db" });
  // @ts-expect-error a date
  vitePlugin(App, { expose: "sale" });
  // @ts-expect-error a bigint
  vitePlugin(App, { expose: "ids" });
  // @ts-expect-error a set
  vitePlugin(App, { expose: "sets" });
  // @ts-expect-error a module
  vitePlugin(App, { expose: "theme" });
});

test("a Next.js configuration keeps its type", () => {
  const wrap = nextPlugin(App, { expose: "links" });
  expectTypeOf(wrap({ output: "standalone" })).returns.resolves.toEqualTypeOf<{ output: string }>();
  expectTypeOf(wrap(async (phase: string) => ({ phase }))).returns.resolves.toEqualTypeOf<{
    phase: string;
  }>();
});
