// dist/*.mjs: the build for Node, which spends most of a cold start parsing code that never runs.
// The main entry holds only the "start" part. Each other part is a file that is required when one of
// its values is first used. The source knows nothing of this: its imports across parts are rewritten
// here, to calls of the functions in linker.mjs. The extension spares Node a search for a package.json.
import { resolve } from "node:path";
import { bundle, ENTRIES, MAIN, modulesOf, ROOT, read, resolveModule } from "./common.mjs";
import { wrapped } from "./commonjs.mjs";
import { minified } from "./minify.mjs";
import { DOTENV, idOf, isInStart, listingOf, offersOf, PART_NAMES, PARTS_LIMIT, START } from "./offers.mjs";
import { COPIED, INLINED, PARTS } from "./parts.mjs";

const ENTRY_POINTS = { ...ENTRIES, bin: "src/bin/main.ts" };
const LATE_PARTS = PART_NAMES.filter((part) => part !== START);
const LINKER = 'Symbol.for("basesettings.linker")';
const IMPORT_LINKER = 'import { deferPart, linkPart } from "basesettings:linker";';
/** Loggers print a class's own name, which minifying would change. */
const NAMED_CLASSES = ["DefinitionError", "Secret", "SettingsError", "ValidationError"];
/** Fields become assignments in the constructor: an initializer makes V8 parse its whole class again. */
const ASSIGNED_FIELDS = {
  tsconfigRaw: { compilerOptions: { useDefineForClassFields: false, verbatimModuleSyntax: true } },
};

/** An esbuild plugin that gives each of the `modules` from text. */
function virtual(modules) {
  return {
    name: "virtual",
    setup(bundler) {
      bundler.onResolve({ filter: /^[^.]/ }, ({ path }) =>
        Object.hasOwn(modules, path) ? { path, namespace: "virtual" } : undefined,
      );
      bundler.onLoad({ filter: /./, namespace: "virtual" }, ({ path }) => ({
        contents: modules[path],
        resolveDir: ROOT,
      }));
    },
  };
}

/** An esbuild plugin that stands a bridge in for each module of a part other than `own`. */
function bridges(own, offers, partOf) {
  return {
    name: "bridges",
    setup(bundler) {
      bundler.onResolve({ filter: /^\./ }, ({ path, importer, namespace }) => {
        if (/^\.\/(?:index\.mjs|parts\/)/.test(path) && namespace === "virtual")
          return { path, external: true };
        const module = namespace === "file" && resolveModule(importer, path);
        return partOf(module) && partOf(module) !== own ? { path: module, namespace: "bridge" } : undefined;
      });
      bundler.onLoad({ filter: /./, namespace: "bridge" }, ({ path }) => {
        const offered = offers.get(partOf(path)).filter(({ module }) => module === path);
        const lines = offered.map(({ name, isFunction, id }) => {
          const fetch = isFunction && !isInStart(id) ? "deferPart" : "linkPart";
          return `export const ${name} = /* @__PURE__ */ ${fetch}(${id});`;
        });
        return { contents: [IMPORT_LINKER, ...lines].join("\n") };
      });
    },
  };
}

/** `t` as an object, which is quicker to make than a namespace's getters. With no prototype it needs no layout. */
function typesObject() {
  const lists = [...read("src/schema/t.ts").matchAll(/\{([^}]*)\}/g)];
  const names = lists.flatMap(([, list]) => list.match(/\w+(?=\s*(?:,|$))/g));
  return `import * as types from "./src/schema/t.js";
export const t = Object.freeze({ __proto__: null, ${names.map((name) => `${name}: types.${name}`)} });`;
}

function buildStart(offers, partOf) {
  const { imports, list } = listingOf(offers.get(START));
  const modules = {
    "basesettings:start": `export * from "./${MAIN}";
${typesObject()}
import { Settings, ${NAMED_CLASSES} } from "./${MAIN}";
${IMPORT_LINKER}
Object.defineProperty(Settings, ${LINKER}, { value: linkPart });
${NAMED_CLASSES.map((name) => `Object.defineProperty(${name}, "name", { value: "${name}" });`).join("\n")}`,
    "basesettings:linker": read("scripts/build/linker.mjs"),
    "basesettings:offers": `${imports}
export const PART_NAMES = "${PART_NAMES.join(" ")}", PARTS_LIMIT = ${PARTS_LIMIT};
export const startValues = () => ${list};`,
  };
  return minified(
    bundle({
      ...ASSIGNED_FIELDS,
      entryPoints: ["basesettings:start"],
      outfile: "dist/index.mjs",
      // Keeps esbuild from wrapping `require`, so that the next bundler still sees it.
      define: { require: "nextBundlersRequire" },
      plugins: [virtual(modules), bridges(START, offers, partOf), wrapped(".")],
    }),
  );
}

function buildPart(part, offers, partOf) {
  const { imports, list } = listingOf(offers.get(part));
  const modules = {
    "basesettings:part": `${imports}\nofferedValues = ${list};`,
    "basesettings:linker": "export const [linkPart, deferPart] = linker;",
  };
  return minified(
    bundle({
      ...ASSIGNED_FIELDS,
      entryPoints: ["basesettings:part"],
      outfile: `dist/parts/${part}.cjs`,
      plugins: [virtual(modules), bridges(part, offers, partOf)],
    }),
    // The brackets tell V8 that the function runs at once, so that it is not parsed twice.
    (code) =>
      `"use strict";module.exports=(function(...linker){let offeredValues;${code};return offeredValues});`,
  );
}

async function buildEntry(name, offers, partOf) {
  const modules = {
    "basesettings:linker": `import { Settings } from "./index.mjs";
export const linkPart = Settings[${LINKER}];
export const deferPart = (id) => (...args) => linkPart(id)(...args);`,
    dotenv: `${IMPORT_LINKER}\nexport const parse = /* @__PURE__ */ deferPart(${idOf(DOTENV, 0)});`,
  };
  const bundled = bundle({
    ...ASSIGNED_FIELDS,
    entryPoints: [ENTRY_POINTS[name]],
    outfile: `dist/${name}.mjs`,
    plugins: [
      virtual(modules),
      bridges(undefined, offers, (module) => (INLINED[name]?.test(module) ? undefined : partOf(module))),
      wrapped("."),
    ],
  });
  return name in INLINED ? minified(bundled) : (await bundled).outputFiles[0];
}

const partFile = (name, value) => ({
  path: resolve(ROOT, `dist/parts/${name}.cjs`),
  contents: `"use strict";\nmodule.exports = ${value};\n`,
});

export async function buildStaged() {
  const shared = new Set(await modulesOf([MAIN]));
  const partOf = (module) =>
    shared.has(module) && !COPIED.test(module)
      ? PARTS.find(([, pattern]) => pattern.test(module))[0]
      : undefined;
  const offers = offersOf(await modulesOf([MAIN, ...Object.values(ENTRY_POINTS)]), partOf);
  return Promise.all([
    buildStart(offers, partOf),
    ...LATE_PARTS.filter((part) => part !== DOTENV).map((part) => buildPart(part, offers, partOf)),
    ...Object.keys(ENTRY_POINTS).map((name) => buildEntry(name, offers, partOf)),
    partFile(DOTENV, '() => [require("../packages/dotenv.cjs").parse]'),
    // For bundlers and file tracers, which find the parts through this one.
    partFile(
      "all",
      `{\n${LATE_PARTS.map((part) => `  ${part}: () => require("./${part}.cjs"),\n`).join("")}}`,
    ),
  ]);
}
