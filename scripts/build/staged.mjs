// dist/*.js: the build for Node, which spends most of a cold start parsing code that never runs.
// The main entry holds only the "start" part. Each other part is a file that is required when one of
// its functions is first called. The source knows nothing of this: its imports across parts are
// rewritten here, to `defer` for a function and to `link` for any other value.
import { existsSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { transform } from "esbuild";
import { bundle, ENTRIES, MAIN, modulesOf, ROOT, resolveModule } from "./common.mjs";
import { wrapped } from "./commonjs.mjs";
import { INLINED, PARTS } from "./parts.mjs";

const START = "start";
const LINKER = 'Symbol.for("basesettings.linker")';
/** Loggers print a class's own name, which minifying would change. */
const NAMED_CLASSES = ["DefinitionError", "Secret", "SettingsError", "ValidationError"];
/** Fields become assignments in the constructor: an initializer makes V8 parse its whole class again. */
const ASSIGNED_FIELDS = {
  tsconfigRaw: { compilerOptions: { useDefineForClassFields: false, verbatimModuleSyntax: true } },
};

const read = (module) => readFileSync(resolve(ROOT, module), "utf8");

/** Each value that a module imports or re-exports, with the module that it comes from. */
function importsOf(module) {
  return [...read(module).matchAll(/^(?:import|export) \{([^}]*)\} from "(\.[^"]*)";/gm)].flatMap(
    ([, names, from]) =>
      names
        .split(",")
        .map((name) => name.trim().split(" ")[0])
        .filter((name) => name !== "" && name !== "type")
        .map((name) => ({ name, module: resolveModule(module, from) })),
  );
}

/** By part: the values that something outside it imports. */
function offersOf(modules, partOf) {
  const offers = new Map(PARTS.map(([part]) => [part, []]));
  for (const importer of modules) {
    for (const { name, module } of importsOf(importer)) {
      const offered = offers.get(partOf(module));
      if (!offered || partOf(module) === partOf(importer)) continue;
      const isFunction = new RegExp(`^export (?:async )?function\\*? ${name}\\b`, "m").test(read(module));
      if (!isFunction && partOf(importer) === START) {
        throw new Error(
          `${importer} imports ${name} from ${module}, which would load that part at start. See parts.mjs.`,
        );
      }
      if (!offered.some((offer) => offer.name === name && offer.module === module))
        offered.push({ name, module, isFunction });
    }
  }
  return offers;
}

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
        if (/^\.\/(?:index\.js|parts\/)/.test(path) && namespace === "virtual")
          return { path, external: true };
        const module = namespace === "file" && resolveModule(importer, path);
        return partOf(module) && partOf(module) !== own ? { path: module, namespace: "bridge" } : undefined;
      });
      bundler.onLoad({ filter: /./, namespace: "bridge" }, ({ path }) => {
        const part = partOf(path);
        const lines = offers.get(part).flatMap(({ name, module, isFunction }, index) => {
          const fetch = isFunction && part !== START ? "defer" : "link";
          return module === path
            ? `export const ${name} = /* @__PURE__ */ ${fetch}("${part}", ${index});`
            : [];
        });
        return { contents: `import { defer, link } from "basesettings:linker";\n${lines.join("\n")}` };
      });
    },
  };
}

function provider(part, offered) {
  const imports = offered.map(
    ({ name, module }, index) => `import { ${name} as value${index} } from "./${module}";`,
  );
  return `${imports.join("\n")}
import { provide } from "basesettings:linker";
provide("${part}", () => [${offered.map((_, index) => `value${index}`)}]);`;
}

/**
 * Names the parts so that other tools take them along: bundlers follow `require`, and the file tracers
 * that deployments use (Vercel, Next.js, Nitro) follow only `import`. Nothing calls `traced`.
 */
function partsModule(parts) {
  const required = parts.map((part) => `${part}: () => require("./parts/${part}.cjs")`);
  const traced = parts.map((part) => `import("./parts/${part}.cjs")`);
  return `export const bundled = { ${required}, traced: () => [${traced}] };`;
}

/** `t` as a plain object, which is quicker to make than the getters that stand in for a namespace. */
function typesObject() {
  const lists = [...read("src/schema/t.ts").matchAll(/\{([^}]*)\}/g)];
  const names = lists.flatMap(([, list]) => list.match(/\w+(?=\s*(?:,|$))/g));
  return `import * as types from "./src/schema/t.js";
export const t = Object.freeze({ ${names.map((name) => `${name}: types.${name}`)} });`;
}

/** A bundle's file, made quick for V8 to parse. */
async function minified(bundled) {
  const [{ path, text }] = (await bundled).outputFiles;
  // Short lines, since Node prints the line that an uncaught error was thrown on.
  const options = {
    minify: true,
    lineLimit: 80,
    target: "node20",
    ...(path.endsWith(".js") && { format: "esm" }),
  };
  const { code } = await transform(text, options);
  // An ASCII file is held in half the memory, and esbuild leaves regular expressions as they are.
  const ascii = code.replace(
    /[\u0080-\uffff]/g,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  return { path, contents: ascii.replaceAll("nextBundlersRequire", "require") };
}

async function readable(bundled) {
  return (await bundled).outputFiles[0];
}

export async function buildStaged() {
  const entryPoints = {
    ...ENTRIES,
    ...(existsSync(resolve(ROOT, "src/bin/main.ts")) && { bin: "src/bin/main.ts" }),
  };
  const shared = new Set(await modulesOf([MAIN]));
  const partOf = (module) =>
    shared.has(module) ? PARTS.find(([, pattern]) => pattern.test(module))[0] : undefined;
  const offers = offersOf(await modulesOf([MAIN, ...Object.values(entryPoints)]), partOf);
  const lateParts = [...offers.keys()].filter((part) => part !== START);
  const plugins = (own, modules) => [virtual(modules), bridges(own, offers, partOf), wrapped(".")];

  const start = bundle({
    ...ASSIGNED_FIELDS,
    entryPoints: ["basesettings:start"],
    outfile: "dist/index.js",
    // Keeps esbuild from wrapping `require`, so that the next bundler still sees it.
    define: { require: "nextBundlersRequire" },
    plugins: plugins(START, {
      "basesettings:start": `export * from "./${MAIN}";
${typesObject()}
import { Settings, ${NAMED_CLASSES} } from "./${MAIN}";
import { defer, link } from "basesettings:linker";
${provider(START, offers.get(START))}
Object.defineProperty(Settings, ${LINKER}, { value: { defer, link } });
for (const [value, type] of Object.entries({ ${NAMED_CLASSES} })) Object.defineProperty(type, "name", { value });`,
      "basesettings:linker": read("scripts/build/linker.mjs"),
      "basesettings:parts": partsModule([...lateParts, "dotenv"]),
    }),
  });

  const parts = lateParts.map((part) =>
    bundle({
      ...ASSIGNED_FIELDS,
      entryPoints: ["basesettings:part"],
      outfile: `dist/parts/${part}.cjs`,
      // The brackets tell V8 that the function runs at once, so that it is not parsed twice.
      banner: { js: '"use strict";module.exports=(function(...linker){' },
      footer: { js: "});" },
      plugins: plugins(part, {
        "basesettings:part": provider(part, offers.get(part)),
        "basesettings:linker": "export const [link, defer, provide] = linker;",
      }),
    }),
  );

  const entries = Object.entries(entryPoints).map(([name, module]) =>
    (name in INLINED ? minified : readable)(
      bundle({
        ...ASSIGNED_FIELDS,
        entryPoints: { [name]: module },
        outdir: "dist",
        plugins: [
          virtual({
            "basesettings:linker": `import { Settings } from "./index.js";\nexport const { defer, link } = Settings[${LINKER}];`,
            // Importing this package takes longer than all the rest, and only quoted values need it.
            dotenv:
              'import { defer } from "basesettings:linker";\nexport const parse = /* @__PURE__ */ defer("dotenv", 0);',
          }),
          bridges(undefined, offers, (imported) =>
            INLINED[name]?.test(imported) ? undefined : partOf(imported),
          ),
          wrapped("."),
        ],
      }),
    ),
  );
  const dotenv = {
    path: resolve(ROOT, "dist/parts/dotenv.cjs"),
    contents:
      '"use strict";module.exports=(link,defer,provide)=>provide("dotenv",()=>[require("../packages/dotenv.cjs").parse]);\n',
  };
  return Promise.all([minified(start), ...parts.map(minified), ...entries, dotenv]);
}
