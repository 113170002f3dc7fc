// The pages about frameworks quote the apps under examples/, which scripts/examples.mjs installs and runs.
// A fence names its file, as in ```typescript from=examples/vite/settings.ts
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../support/project.js";

const read = (path) => readFileSync(join(ROOT, path), "utf8");
const unindented = (code) => code.replace(/^ +/gm, "");

test.each(["nextjs", "vite", "nestjs", "workers", "jest"])(
  "all code in docs/%s.md is from an example",
  (page) => {
    const blocks = [...read(`docs/${page}.md`).matchAll(/^```([^\n]*)\n(.*?)^```$/gms)];
    expect(blocks.length).toBeGreaterThan(1);
    for (const [, fence, code] of blocks) {
      expect(fence).toMatch(/^\w+ from=examples\/\S+$/);
      expect(unindented(read(fence.split("from=")[1]))).toContain(unindented(code));
    }
  },
);
