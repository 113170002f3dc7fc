// Node spends a cold start parsing code, whether or not it runs. So the code of the main entry is split into
// `core` and some late chunks, and a late chunk is required when one of its exports is first used.

/**
 * Runs in `core`, and gives what stands for a late chunk's exports. A function is passed on by one of the
 * same name, so that it can be exported or stored without loading anything. The rest are getters.
 */
function standIn(load, functions, others) {
  let chunk;
  const loaded = () => (chunk ??= load());
  const result = Object.defineProperty({}, "$load", { value: loaded });
  for (const name of functions)
    result[name] = {
      [name](...args) {
        return loaded()[name].apply(this, args);
      },
    }[name];
  for (const name of others) Object.defineProperty(result, name, { get: () => loaded()[name] });
  return result;
}

/** The code that `core` starts and ends with, given the late chunks. */
function framing(lateChunks) {
  const standIns = lateChunks.map(({ name, fileName, exports, modules }) => {
    const code = Object.values(modules).map((module) => module.code);
    const functions = exports.filter((each) => code.some((text) => text?.includes(`\nfunction ${each}(`)));
    const lists = JSON.stringify([functions, exports.filter((each) => !functions.includes(each))]);
    return `${name}: standIn(() => require("./${fileName}"), ${lists.slice(1, -1)})`;
  });
  return {
    start: `${standIn}\nexports.$late = {\n${standIns.join(",\n")}\n};`,
    // After `jest.resetModules()` a late chunk would get a second core. So only Node's own loader waits.
    end: 'if (module.constructor?.name !== "Module") for (const chunk of Object.values(exports.$late)) chunk.$load();',
  };
}

/** Adds a module and all that it imports to a chunk, stopping at modules that already have one. */
function assign(chunkNames, id, name, context) {
  chunkNames.set(id, name);
  for (const imported of context.getModuleInfo(id)?.importedIds ?? [])
    if (!chunkNames.has(imported)) assign(chunkNames, imported, name, context);
}

const REQUIRE = /require\("\.\/([^"]+)"\)/g;
const EXPORT_GETTER =
  /^Object\.defineProperty\(exports, "([\w$]+)", \{\s+enumerable: true,\s+get: function ?\(\) \{\s+return ([\w$]+);\s+\}\s+\}\);/gm;

/**
 * The `codeSplitting` option and the plugin that do this. `late` has a pattern of source files for each late
 * chunk. A file that only late code imports joins the first chunk that does.
 */
export function lateChunks(mainEntry, late) {
  const chunkNames = new Map();
  const plugin = {
    name: "late-chunks",
    buildEnd() {
      const ids = [...this.getModuleIds()].sort();
      const matching = (pattern) => ids.filter((id) => pattern.test(id.replaceAll("\\", "/")));
      const roots = Object.entries(late).flatMap(([name, pattern]) =>
        matching(pattern).map((id) => [id, name]),
      );
      const [main] = matching(new RegExp(`/${mainEntry}$`));
      for (const [id, name] of roots) chunkNames.set(id, name);
      for (const [id, name] of [[main, "core"], ...roots]) assign(chunkNames, id, name, this);
      chunkNames.delete(main);
    },
    renderChunk(code, chunk, _options, { chunks }) {
      const isLate = (each) => each !== undefined && !each.isEntry && each.name in late;
      const core = chunk.name === "core" ? "exports" : 'require("./core.part.cjs")';
      const linked = code
        .replace(REQUIRE, (call, file) =>
          isLate(chunks[file]) ? `${core}.$late.${chunks[file].name}` : call,
        )
        // Only a `let` needs a getter, which would be compiled and called on each use.
        .replace(EXPORT_GETTER, (getter, name, local) =>
          code.includes(`\nlet ${local}`) ? getter : `exports.${name} = ${local};`,
        );
      if (chunk.name !== "core") return linked;
      const { start, end } = framing(Object.values(chunks).filter(isLate));
      return `"use strict";\n${start}\n${linked.replace('"use strict";', "")}\n${end}`;
    },
  };
  const name = (id) => (id.startsWith("\0") ? "core" : chunkNames.get(id));
  const groups = [{ name, debugName: "late-chunks" }];
  return { plugin, codeSplitting: { includeDependenciesRecursively: false, groups } };
}
