import { join } from "node:path";
import { runInNewContext } from "node:vm";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";
import { ROOT } from "../support/project.js";

/** The entry point as a browser gets it, after a bundler has inlined these values. */
function inBrowser(values) {
  const { outputFiles, metafile } = buildSync({
    entryPoints: [join(ROOT, "src/entries/public.ts")],
    define: values ? { "process.env.BASESETTINGS_PUBLIC_JSON": JSON.stringify(JSON.stringify(values)) } : {},
    globalName: "entry",
    bundle: true,
    minify: true,
    metafile: true,
    write: false,
  });
  const [{ text }] = outputFiles;
  return { text, inputs: Object.keys(metafile.inputs), ...runInNewContext(`${text}; entry`) };
}

test("gives the same deeply frozen values each time", () => {
  const { publicSettings } = inBrowser({ links: [{ name: "a" }] });
  const settings = publicSettings();
  expect(settings).toEqual({ links: [{ name: "a" }] });
  expect([settings, settings.links, settings.links[0]].map(Object.isFrozen)).toEqual([true, true, true]);
  expect(publicSettings()).toBe(settings);
});

test("names the plugins when neither has run", () => {
  expect(inBrowser().publicSettings).toThrow(/has no values\. Add vitePlugin .* or nextPlugin/);
});

test("is under 1 kB, with none of the loader", () => {
  const { text, inputs } = inBrowser();
  expect(text.length).toBeLessThan(1000);
  expect(inputs.filter((path) => !path.endsWith("public.ts"))).toEqual([]);
});
