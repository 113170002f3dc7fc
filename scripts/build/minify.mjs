// Makes a bundle quick for V8 to parse and to start.
import { transform } from "esbuild";
import { isInStart } from "./offers.mjs";

const BRIDGE = /^var (\w+) = \/\* @__PURE__ \*\/ (linkPart|deferPart)\((\d+)\);\n/gm;

/** Fetches each value of a late part where it is used, so that nothing is done for one that never is. */
async function fetchedOnUse(text) {
  const exported = /^export \{([^}]*)\};$/m.exec(text)?.[1].match(/\w+/g) ?? [];
  const define = {};
  const unbound = text.replace(BRIDGE, (line, name, fetch, id) => {
    if (isInStart(id) || exported.includes(name)) return line;
    define[name] = `${fetch}.id${id}`;
    return "";
  });
  const { code } = await transform(unbound, { define });
  return code
    .replace(/\bnew linkPart\.id(\d+)/g, "new (linkPart($1))")
    .replace(/\bdeferPart\.id(\d+)\(/g, "linkPart($1)(")
    .replace(/\b(linkPart|deferPart)\.id(\d+)/g, "$1($2)");
}

/** The file of a bundle. `wrap` gives the text that its code is to stand in. */
export async function minified(bundled, wrap = (code) => code) {
  const [{ path, text }] = (await bundled).outputFiles;
  // Short lines, since Node prints the line that an uncaught error was thrown on.
  const options = {
    minify: true,
    lineLimit: 80,
    target: "node20",
    ...(path.endsWith(".mjs") && { format: "esm" }),
  };
  const { code } = await transform(wrap(await fetchedOnUse(text)), options);
  // An ASCII file is held in half the memory, and esbuild leaves regular expressions as they are.
  const ascii = code.replace(
    /[\u0080-\uffff]/g,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  return { path, contents: ascii.replaceAll("nextBundlersRequire", "require") };
}
