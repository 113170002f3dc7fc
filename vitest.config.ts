import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const src = fileURLToPath(new URL("src", import.meta.url));

export default defineConfig({
  // Tests import the package by its name and run against the source. Those that start a process use dist/.
  resolve: {
    alias: [
      { find: /^basesettings$/, replacement: `${src}/index.ts` },
      { find: /^basesettings\/(\w+)$/, replacement: `${src}/entries/$1.ts` },
    ],
  },
  test: {
    include: ["test/**/*.test.ts", "examples/**/*.test.ts"],
    testTimeout: 60_000,
    hookTimeout: 180_000,
    typecheck: { enabled: true, include: ["test/**/*.test-d.ts"], tsconfig: "test/tsconfig.json" },
  },
});
