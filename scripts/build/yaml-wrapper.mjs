// The package yaml fails to load in two places, so both builds reach it through a small file that mends them.
import { resolve } from "node:path";

const FILE = "packages/yaml.cjs";

// On Node, yaml is CommonJS that requires Node's own modules, and an esbuild bundle of ES modules has no `require`.
const lendingRequire = (fallback) => `"use strict";
// In a bundle that is an ES module, the package has no other way to Node's own modules.
const builtin = typeof module.require !== "function" && !("require" in globalThis) && globalThis.process?.getBuiltinModule;
if (builtin) globalThis.require = builtin;
try {
  module.exports = require("yaml");
} ${fallback}finally {
  if (builtin) delete globalThis.require;
}
`;

const FOR_JSDOM = `catch (error) {
  // Under jsdom, Jest is given the build for browsers, which is an ES module that it cannot read.
  if (typeof module.require !== "function") throw error;
  const { resolve } = require;
  module.exports = module.require(resolve("yaml/package.json").replace(/package\\.json$/, "dist/index.js"));
} `;

/** A plugin that writes that file into the output folder, and imports yaml through it. */
export function yamlWrapper() {
  return {
    name: "yaml-wrapper",
    resolveId: (id) => (id === "yaml" ? { id: resolve("src", FILE), external: "relative" } : null),
    generateBundle({ format }) {
      this.emitFile({
        type: "asset",
        fileName: FILE,
        source: lendingRequire(format === "cjs" ? FOR_JSDOM : ""),
      });
    },
  };
}
