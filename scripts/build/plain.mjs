// dist/plain: ordinary ES modules with static imports, for bundlers, browsers and edge runtimes.
import { bundle, ENTRIES, MAIN } from "./common.mjs";
import { wrapped } from "./commonjs.mjs";

export async function buildPlain() {
  const { outputFiles } = await bundle({
    entryPoints: { index: MAIN, bin: "src/bin/main.ts", ...ENTRIES },
    outdir: "dist/plain",
    splitting: true,
    chunkNames: "shared/[hash]",
    plugins: [wrapped("..")],
  });
  return outputFiles.map(({ path, text }) =>
    path.endsWith("bin.js")
      ? { path: "dist/bin.mjs", contents: text.replaceAll('"./shared/', '"./plain/shared/') }
      : { path, contents: text },
  );
}
