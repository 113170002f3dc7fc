// Builds the code in dist/. The declarations are the compiler's: see tsconfig.build.json.
import { readdirSync } from "node:fs";
import { basename } from "node:path";
import { transformSync } from "esbuild";
import { defineConfig } from "rolldown";
import { entryFiles } from "./scripts/build/entry-files.mjs";
import { importOnlyOnNode } from "./scripts/build/import-only-on-node.mjs";
import { lateChunks } from "./scripts/build/late-chunks.mjs";
import { yamlWrapper } from "./scripts/build/yaml-wrapper.mjs";

const ENTRIES = {
  index: "src/index.ts",
  ...Object.fromEntries(
    readdirSync("src/entries").map((file) => [basename(file, ".ts"), `src/entries/${file}`]),
  ),
};
const { public: publicEntry, ...loaderEntries } = ENTRIES;

const under = (...paths) => new RegExp(`/src/(${paths.join("|")})`);

/**
 * Code that a successful load of common fields does not run. On Node, each chunk is required on first use.
 * Nothing that printing calls belongs here.
 */
const LATE = {
  report: under(
    "settings/report/(?!errors|provenance)",
    "settings/plan/one-way",
    "settings/bind/(issues|unknown-variables)",
    "settings/validate/stray-keys",
    "schema/errors/(?!errors)",
    "secrets/mask-messages",
    "base/(nearest|runtime)",
  ),
  files: under(
    "sources/files/",
    "sources/config/(config-file|json)",
    "settings/bind/file-variable",
    "settings/read/(fields|profile)",
    "settings/validate/conceal",
    "base/(document|paths)",
    "schema/types/(path|record)",
    "settings/merge/record",
  ),
  validators: under("schema/core/(validators|read-member|parse)"),
  json: under("base/json", "schema/core/json-text"),
  unions: under("schema/types/(tagged-)?union", "settings/merge/(tagged|union)"),
  types: under(
    "schema/types/(bigint|byte|decimal|importable|ip-bytes|network|pem|regexp|set-and-tuple|temporal|wrappers)",
  ),
  foreign: under("schema/types/(foreign|standard)"),
  derived: under(
    "schema/model/field-solver",
    "schema/core/(derivation|field-rules)",
    "schema/secrecy/ownership",
    "secrets/text-search",
    "settings/merge/beneath",
  ),
  extras: under(
    "schema/model/(copy|mutable|validate-call)",
    "schema/output/build-url",
    "schema/secrecy/reveal",
    "settings/(one-of|lazy)",
    "settings/merge/(earlier|extras)",
  ),
};

const shared = {
  tsconfig: false,
  external: /^(?!yaml$|src\/)[@a-z][^:]|^node:/,
  transform: {
    target: "node20",
    // V8 parses a whole class again to define its fields, so the constructor assigns them.
    assumptions: { setPublicClassFields: true },
    typescript: { removeClassFieldsWithoutInitializer: true },
  },
};

const commonJs = {
  dir: "dist",
  format: "cjs",
  entryFileNames: "[name].cjs",
  chunkFileNames: "[name].part.cjs",
  strict: true,
  generatedCode: { symbols: false },
  esModule: true,
  // Less to parse. Functions keep their names, for stack traces.
  comments: { jsdoc: false, legal: false, annotation: true },
  minifyInternalExports: false,
  minify: {
    compress: false,
    mangle: { toplevel: false, keepNames: true },
    codegen: { removeWhitespace: false, asciiOnly: true },
  },
};

const fromUtil = (name) => `(globalThis.${name} ?? process.getBuiltinModule("util").${name})`;

const IN_COMMONJS = {
  // The command means by this the file that was started. Other code only resolves packages from it.
  "import.meta.url":
    'typeof __dirname === "string" ? require("node:url").pathToFileURL(__dirname + "/bin.mjs").href : undefined',
  // Jest's jsdom environment hides these globals.
  TextDecoder: fromUtil("TextDecoder"),
  TextEncoder: fromUtil("TextEncoder"),
};

/** White space is a fifth of what Node parses. Lines stay short, since an uncaught error prints its line. */
const compact = {
  name: "compact",
  generateBundle(_, bundle) {
    const options = { minifyWhitespace: true, minifySyntax: true, lineLimit: 80, target: "node20" };
    for (const chunk of Object.values(bundle))
      if (chunk.fileName.endsWith(".part.cjs")) chunk.code = transformSync(chunk.code, options).code;
  },
};

const late = lateChunks(ENTRIES.index, LATE);

export default defineConfig([
  // For bundlers, browsers and edge runtimes: a module for each source file, so that unused ones are dropped.
  {
    ...shared,
    input: ENTRIES,
    platform: "neutral",
    plugins: [yamlWrapper(), importOnlyOnNode()],
    // An inlined constant leaves a bare import behind, of which esbuild warns.
    optimization: { inlineConst: false },
    output: { dir: "dist/esm", preserveModules: true, preserveModulesRoot: "src" },
  },
  // For Node and Jest: CommonJS in few files, which `import` and `require` share.
  {
    ...shared,
    input: { ...loaderEntries, bin: "src/bin/main.ts" },
    platform: "node",
    preserveEntrySignatures: "allow-extension",
    transform: { ...shared.transform, define: IN_COMMONJS },
    plugins: [yamlWrapper(), late.plugin, entryFiles(), compact],
    output: { ...commonJs, codeSplitting: late.codeSplitting },
  },
  // Built apart, so that it shares no file with the loader.
  { ...shared, input: { public: publicEntry }, plugins: [entryFiles()], output: commonJs },
]);
