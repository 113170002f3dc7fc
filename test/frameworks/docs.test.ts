// The pages about frameworks quote the apps under examples/, which scripts/examples.mjs installs and runs.
// A fence names its file, as in ```typescript from=examples/vite/settings.ts
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../support/project.js";

const read = (path) => readFileSync(join(ROOT, path), "utf8");
/** The formatter moves a quoted part to the margin, so all its lines may be further in by the same amount. */
const indentations = (code) => [0, 2, 4, 6].map((width) => code.replace(/^(?=.)/gm, " ".repeat(width)));

test.each(["nextjs", "vite", "nestjs", "workers", "jest"])(
  "all code in docs/%s.md is from an example",
  (page) => {
    const blocks = [...read(`docs/${page}.md`).matchAll(/^```([^\n]*)\n(.*?)^```$/gms)];
    expect(blocks.length).toBeGreaterThan(1);
    for (const [, fence, code] of blocks) {
      expect(fence).toMatch(/^\w+ from=examples\/\S+$/);
      const file = read(fence.split("from=")[1]);
      expect(file).toContain(indentations(code).find((each) => file.includes(each)) ?? code);
    }
  },
);
