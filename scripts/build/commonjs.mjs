// On Node, the packages dotenv and yaml are CommonJS that requires Node's own modules. In an app that
// esbuild has bundled as an ES module there is no `require`, and they throw as they load. So both
// builds reach them through a file that lends them one, for that moment and in such a bundle only.
import { resolve } from "node:path";
import { ROOT } from "./common.mjs";

const NAMES = ["dotenv", "yaml"];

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

/** The files that stand in front of the packages. */
export const WRAPPERS = NAMES.map((name) => ({
  path: resolve(ROOT, `dist/packages/${name}.cjs`),
  contents: wrapper(name),
}));

/** An esbuild plugin that imports the packages through those files. `dist` is the way there from the output. */
export function wrapped(dist) {
  return {
    name: "wrapped",
    setup(bundler) {
      bundler.onResolve({ filter: new RegExp(`^(?:${NAMES.join("|")})$`) }, ({ path }) => ({
        path: `${dist}/packages/${path}.cjs`,
        external: true,
      }));
    },
  };
}
