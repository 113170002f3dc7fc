// What the library costs besides time at run time: bytes in a bundle, and the type checker's time.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { median, PROJECT, printTable, ROOT, write } from "./measure.mjs";
import { appProgram, LOADERS } from "./programs.mjs";

const kilobytes = (bytes) => `${(bytes / 1000).toFixed(1)} kB`;

export function size() {
  const rows = Object.entries(LOADERS).map(([name, loader]) => {
    const stdin = { contents: appProgram(loader), resolveDir: PROJECT };
    const [{ contents }] = buildSync({
      stdin,
      bundle: true,
      minify: true,
      format: "esm",
      platform: "node",
      write: false,
    }).outputFiles;
    return [name, kilobytes(contents.length), kilobytes(gzipSync(contents).length)];
  });
  printTable("The 30-field app, bundled by esbuild", ["Library", "Minified", "Gzipped"], rows);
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
