// The little that runs in the main file to fetch the other parts. See staged.mjs.
import { PART_NAMES, PARTS_LIMIT, startValues } from "basesettings:offers";

/** By part: the values that it offers, once it is loaded. */
const offered = [];
let requirePart;

/**
 * Names the parts so that other tools take them along: bundlers follow `require`, and the file tracers
 * that deployments use (Vercel, Next.js, Nitro) follow only `import`. Nothing calls `traced`.
 */
const ALL_PARTS = { bundled: () => require("./parts/all.cjs"), traced: () => import("./parts/all.cjs") };

function factoryOf(part) {
  try {
    requirePart ??= process.getBuiltinModule("module").createRequire(import.meta.url);
    return requirePart(`./parts/${part}.cjs`);
  } catch (error) {
    // A bundler that was given this build has left the files behind, but has followed the `require` above.
    if (typeof require === "undefined") throw error;
    return ALL_PARTS.bundled()[part]();
  }
}

/** The value with this id, for which its part is loaded now. */
export function linkPart(id) {
  const part = id % PARTS_LIMIT;
  offered[part] ??= part ? factoryOf(PART_NAMES.split(" ")[part])(linkPart, deferPart) : startValues();
  return offered[part][(id - part) / PARTS_LIMIT];
}

/** The function with this id, for which its part is loaded when it is first called. */
export function deferPart(id) {
  return (...args) => linkPart(id)(...args);
}
