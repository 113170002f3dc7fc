// What lets `import` reach the CommonJS build. Each entry point gets an ES module and a declaration file
// that only pass on the CommonJS ones, so a program has one `Secret`, as a value and as a type.
import { chmodSync } from "node:fs";
import { join, relative } from "node:path";

/** A plugin that writes those files, and the command's. */
export function entryFiles() {
  return {
    name: "entry-files",
    generateBundle(_, bundle) {
      const emit = (fileName, text) => this.emitFile({ type: "asset", fileName, source: `${text}\n` });
      for (const { isEntry, name, fileName, exports, facadeModuleId } of Object.values(bundle)) {
        if (!isEntry) continue;
        if (name === "bin") {
          emit("bin.mjs", `#!/usr/bin/env node\nimport "./${fileName}";`);
          emit("types/package.json", '{ "type": "commonjs" }');
          continue;
        }
        const source = relative("src", facadeModuleId).replaceAll("\\", "/");
        emit(`${name}.mjs`, `export { ${exports.join(", ")} } from "./${fileName}";`);
        emit(`${name}.d.mts`, `export * from "./types/${source.replace(/\.ts$/, ".js")}";`);
      }
    },
    writeBundle({ dir }, bundle) {
      if (bundle["bin.mjs"]) chmodSync(join(dir, "bin.mjs"), 0o755);
    },
  };
}
