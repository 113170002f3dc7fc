// Node spends a cold start parsing code, whether or not it runs. So the code of the main entry is split into
// `core` and some late chunks, and a late chunk is required when one of its exports is first used.

/** Adds a module and all that it imports to a chunk, stopping at modules that already have one. */
function assign(chunks, id, name, context) {
  chunks.set(id, name);
  for (const imported of context.getModuleInfo(id)?.importedIds ?? [])
    if (!chunks.has(imported)) assign(chunks, imported, name, context);
}

/**
 * What takes the place of `const variable = require(path)`. A function is passed on by one of the same name,
 * so that exporting it requires nothing. Anything else is read through a getter.
 */
function standIn(variable, path, names, functions) {
  const load = `load_${variable}`;
  const members = names.map((name) =>
    functions.has(name)
      ? `${name}(...args) { return ${load}().${name}.apply(this, args); }`
      : `get ${name}() { return ${load}().${name}; }`,
  );
  return `let loaded_${variable};
const ${load} = () => loaded_${variable} ??= require("${path}");
const ${variable} = {\n${members.join(",\n")}\n};`;
}

/**
 * The `codeSplitting` option and the plugin that do this. `late` has a pattern of source files for each late
 * chunk. A file that only late code imports joins the first chunk that does.
 */
export function lateChunks(mainEntry, late) {
  const chunks = new Map();
  const functions = new Set();
  const plugin = {
    name: "late-chunks",
    buildEnd() {
      const ids = [...this.getModuleIds()].sort();
      const matching = (pattern) => ids.filter((id) => pattern.test(id.replaceAll("\\", "/")));
      const roots = Object.entries(late).flatMap(([name, pattern]) =>
        matching(pattern).map((id) => [id, name]),
      );
      const [main] = matching(new RegExp(`/${mainEntry}$`));
      for (const [id, name] of roots) chunks.set(id, name);
      for (const [id, name] of [[main, "core"], ...roots]) assign(chunks, id, name, this);
      chunks.delete(main);
      for (const id of chunks.keys())
        for (const [, name] of this.getModuleInfo(id).code?.matchAll(/^export function (\w+)/gm) ?? [])
          functions.add(name);
    },
    renderChunk(code, _chunk, _options, { chunks: rendered }) {
      const loads = [];
      const lazy = code.replace(
        /^(?:const (\S+) = )?require\("(\.\/[^"]+)"\);$/gm,
        (line, variable, path) => {
          if (!(rendered[path.slice(2)]?.name in late)) return line;
          if (!variable) return "";
          const uses = code.matchAll(
            new RegExp(`(?<![\\w$])${variable.replaceAll("$", "\\$")}\\.([\\w$]+)`, "g"),
          );
          loads.push(`load_${variable}();`);
          return standIn(variable, path, [...new Set([...uses].map(([, name]) => name))], functions);
        },
      );
      // After `jest.resetModules()` a late chunk would get a second core. Jest's `module` is a plain object.
      return loads.length > 0 ? `${lazy}\nif (module.constructor === Object) { ${loads.join(" ")} }` : lazy;
    },
  };
  const name = (id) => (id.startsWith("\0") ? "core" : chunks.get(id));
  return {
    plugin,
    codeSplitting: { includeDependenciesRecursively: false, groups: [{ name, debugName: "late" }] },
  };
}
