import { readFileSync } from "node:fs";
import { buildSync, transformSync } from "esbuild";

/**
 * The README's first TypeScript example, with the files before it, the variables and exit status that its
 * fence names, and the output shown after it, if any. test/docs.test.ts explains the words on a fence.
 */
export function firstExample() {
  const readme = readFileSync(new URL("../../README.md", import.meta.url), "utf8");
  const blocks = [...readme.matchAll(/^(`{3,})([^\n]*)\n(.*?)^\1$/gms)].map(([, , fence, code]) => {
    const words = fence.trim().split(/\s+/);
    const option = (name) =>
      words.filter((word) => word.startsWith(`${name}=`)).map((word) => word.slice(name.length + 1));
    return { words, option, code, file: option("file")[0] };
  });
  const index = blocks.findIndex(({ words }) => words[0] === "ts");
  if (index < 0) throw new Error("README.md has no TypeScript example.");
  const [{ code, option }, next] = blocks.slice(index);
  return {
    code,
    files: Object.fromEntries(
      blocks.slice(0, index).flatMap(({ file, code }) => (file ? [[file, code]] : [])),
    ),
    env: Object.fromEntries(option("env").map((pair) => pair.split(/=(.*)/))),
    status: Number(option("exit")[0] ?? 0),
    output: next?.words.includes("output") ? next.code.trim() : undefined,
  };
}

/** The example as JavaScript files by name: with `import`, with `require`, and bundled from a project. */
export function exampleFiles({ code }, project) {
  const compile = (format) => transformSync(code, { loader: "ts", target: "node20", format }).code;
  const bundle = (format) =>
    buildSync({
      stdin: { contents: code, loader: "ts", resolveDir: project },
      bundle: true,
      platform: "node",
      format,
      write: false,
    }).outputFiles[0].text;
  return {
    "import.mjs": compile("esm"),
    "require.cjs": compile("cjs"),
    "bundle.mjs": bundle("esm"),
    "bundle.cjs": bundle("cjs"),
  };
}
