// What the library costs besides time at run time: bytes in a bundle, and the type checker's time.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { build } from "rolldown";
import { median, PROJECT, printTable, ROOT, write } from "./measure.mjs";
import { appProgram, LOADERS } from "./programs.mjs";

const kilobytes = (bytes) => `${(bytes / 1000).toFixed(1)} kB`;

/** A program, bundled and minified by esbuild for Node. */
export function esbuildBundle(contents, format = "esm") {
  const stdin = { contents, resolveDir: PROJECT };
  return buildSync({ stdin, bundle: true, minify: true, format, platform: "node", write: false })
    .outputFiles[0].text;
}

/** The same by Rolldown. */
async function rolldownBundle(contents) {
  write("app.js", contents);
  const { output } = await build({
    input: join(PROJECT, "app.js"),
    platform: "node",
    write: false,
    output: { minify: true, codeSplitting: false },
  });
  return output[0].code;
}

export async function size() {
  const rows = [];
  for (const [name, loader] of Object.entries(LOADERS)) {
    const bundles = [esbuildBundle(appProgram(loader)), await rolldownBundle(appProgram(loader))];
    const sizes = bundles.flatMap((code) => [Buffer.byteLength(code), gzipSync(code).length]);
    rows.push([name, ...sizes.map(kilobytes)]);
  }
  printTable("The 30-field app, minified", ["Library", "esbuild", "gzipped", "Rolldown", "gzipped"], rows);
}

const TYPES = [
  "t.string()",
  "t.int({ min: 1 }).default(1)",
  "t.boolean().optional()",
  't.enum(["a", "b"])',
  "t.array(t.url()).default([])",
  "t.secret()",
];

function classOf(count) {
  const fields = Array.from(
    { length: count },
    (_, index) => `field${index}: ${TYPES[index % TYPES.length]},`,
  );
  const reads = Array.from({ length: count }, (_, index) => `settings.field${index},`);
  return `import { Settings, t } from "basesettings";
export class App extends Settings({\n${fields.join("\n")}\n}) {}
const settings = App.load({ field0: "text" });
export const all = [\n${reads.join("\n")}\n];\n`;
}

function checkTime(compiler, count) {
  write("typed/app.ts", classOf(count));
  const compilerOptions = {
    strict: true,
    module: "nodenext",
    target: "es2022",
    types: [],
    noEmit: true,
    skipLibCheck: true,
  };
  write("typed/tsconfig.json", JSON.stringify({ compilerOptions }));
  const command = [join(ROOT, "node_modules", compiler, "bin/tsc"), "-p", "typed", "--extendedDiagnostics"];
  const once = () =>
    Number(
      /Check time:\s+([\d.]+)s/.exec(
        execFileSync(process.execPath, command, { cwd: PROJECT, encoding: "utf8" }),
      )[1],
    );
  return `${Math.round(median([once(), once(), once()]) * 1000)} ms`;
}

export function types() {
  const rows = ["typescript5", "typescript"].map((compiler) => {
    const version = execFileSync(process.execPath, [join(ROOT, "node_modules", compiler, "bin/tsc"), "-v"], {
      encoding: "utf8",
    });
    return [
      version.trim().replace("Version", "TypeScript"),
      checkTime(compiler, 30),
      checkTime(compiler, 300),
    ];
  });
  printTable(
    "The type checker's time on a class that is declared, loaded and read",
    ["Compiler", "30 fields", "300 fields"],
    rows,
  );
}
