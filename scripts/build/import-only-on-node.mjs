// `t.importable` needs an `import()` whose specifier is not known in advance, and miniflare refuses a bundle
// that holds one. esbuild keeps all of `t`, so the ES modules reach it through `imports` in package.json,
// which gives it only to a bundle for Node.

const FILES = {
  "packages/import.node.js":
    "export const importModule = (url) => import(/* @vite-ignore */ /* webpackIgnore: true */ url);\n",
  // For a bundler that was not told that its output runs on Node.
  "packages/import.js": `export const importModule = async (url) => {
  const load = (name) => globalThis.process.getBuiltinModule(name);
  const require = load("module").createRequire(load("path").resolve("index.js"));
  const found = require(url.startsWith("file:") ? load("url").fileURLToPath(url) : url);
  return load("util").types.isModuleNamespaceObject(found) ? found : { ...found, default: found };
};
`,
};

/** A plugin that writes both forms, and makes `t.importable` use the one that the app's bundler picks. */
export function importOnlyOnNode() {
  return {
    name: "import-only-on-node",
    resolveId: (id) =>
      id.endsWith("/base/import-module.js") ? { id: "#import-module", external: true } : null,
    generateBundle() {
      for (const [fileName, source] of Object.entries(FILES))
        this.emitFile({ type: "asset", fileName, source });
    },
  };
}
