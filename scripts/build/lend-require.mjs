// On Node, the packages dotenv and yaml are CommonJS that requires Node's own modules. In an app that
// esbuild has bundled as an ES module there is no `require`, and they throw as they load. So both
// builds reach them through a file that lends them one, for that moment and in such a bundle only.
import { resolve } from "node:path";

const PACKAGES = ["dotenv", "yaml"];

const fileOf = (name) => `packages/${name}.cjs`;

const wrapper = (name) => `"use strict";
// In a bundle that is an ES module, the package has no other way to Node's own modules.
const builtin = typeof module.require !== "function" && !("require" in globalThis) && globalThis.process?.getBuiltinModule;
if (builtin) globalThis.require = builtin;
try {
  module.exports = require("${name}");
} finally {
  if (builtin) delete globalThis.require;
}
`;

/** A plugin that writes those files into the output folder, and imports the packages through them. */
export function lendRequire() {
  return {
    name: "lend-require",
    resolveId: (id) =>
      PACKAGES.includes(id) ? { id: resolve("src", fileOf(id)), external: "relative" } : null,
    generateBundle() {
      for (const name of PACKAGES)
        this.emitFile({ type: "asset", fileName: fileOf(name), source: wrapper(name) });
    },
  };
}
