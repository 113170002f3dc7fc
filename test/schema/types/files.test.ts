import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { env, jsonFile, Settings, t } from "basesettings";
import { describe, expect, test } from "vitest";
import { folderWith } from "../../support/files.js";
import { problems, reads, refuses } from "./support.js";

describe("t.path", () => {
  reads(t.path(), [
    ["a/../b/", resolve("b")],
    ["~/a", join(homedir(), "a")],
    ["~a", resolve("~a")],
    [pathToFileURL("a b"), resolve("a b")],
    [pathToFileURL("a").href, resolve("a")],
  ]);
  refuses(t.path(), {
    path_type: ["", " ", "a\0b", "file:///a%00b", "s3://bucket/key", new URL("https://example.com"), 1],
  });

  test("kind checks what is there, through symlinks", () => {
    const folder = folderWith({ file: "", link: { symlink: "file" } });
    const [file, directory] = [t.path({ kind: "file" }), t.path({ kind: "directory" })];
    expect(file.parse(join(folder, "link"))).toBe(join(folder, "link"));
    expect(directory.parse(folder)).toBe(folder);
    expect(problems(file, folder)).toEqual(["path_not_file"]);
    expect(problems(file, join(folder, "file/below"))).toEqual(["path_not_file"]);
    expect(problems(directory, join(folder, "file"))).toEqual(["path_not_directory"]);
  });

  test("a relative path starts from the file that set it, or else from baseDir", () => {
    const baseDir = folderWith({ "conf/app.json": '{ "a": "x", "list": ["y"] }' });
    const App = Settings(
      { a: t.path(), list: t.array(t.path()), b: t.path(), c: t.path().default("z") },
      { sources: [env(), jsonFile("conf/app.json")] },
    );
    expect({ ...App.load({}, { baseDir, env: { B: "x" } }) }).toEqual({
      a: join(baseDir, "conf/x"),
      list: [join(baseDir, "conf/y")],
      b: join(baseDir, "x"),
      c: join(baseDir, "z"),
    });
  });
});

describe("t.importable", () => {
  const named = (specifier: string) => {
    const baseDir = folderWith({
      "plugin.mjs": "export const hooks = { size: 3 }; export default 7;",
      "broken.mjs": 'throw new Error("imported");',
      "node_modules/local-plugin/index.js": "exports.size = 4;",
    });
    return Settings({ plugin: t.importable() }).load({}, { baseDir, env: { PLUGIN: specifier } }).plugin;
  };

  test.each([
    ["./plugin.mjs:default", 7],
    ["./plugin.mjs:hooks.size", 3],
    ["local-plugin:size", 4],
    ["node:path:posix.sep", "/"],
  ])("loads %s", async (specifier, value) => {
    expect(await named(specifier).load()).toBe(value);
  });

  test("gives the whole module if no export is named", async () => {
    expect(await named("./plugin.mjs").load()).toMatchObject({ default: 7 });
    expect(await named("node:path").load()).toHaveProperty("join");
  });

  test("imports nothing until load()", async () => {
    const plugin = named("./broken.mjs");
    expect(plugin.specifier).toBe("./broken.mjs");
    await expect(plugin.load()).rejects.toThrow("imported");
  });

  test("names an export that is not there", async () => {
    await expect(named("./plugin.mjs:hooks.other").load()).rejects.toThrow('has no export "hooks.other"');
  });

  refuses(t.importable(), { import_error: ["", ":name", "./a.js:", "./a.js:not valid", 1] });
});
