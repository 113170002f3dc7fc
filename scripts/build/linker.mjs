// The little that runs in dist/index.js to fetch the other parts. See staged.mjs.
import { bundled } from "basesettings:parts";

const provided = new Map();
const listed = new Map();
let requirePart;

function factoryOf(part) {
  try {
    requirePart ??= process.getBuiltinModule("module").createRequire(import.meta.url);
    return requirePart(`./parts/${part}.cjs`);
  } catch (error) {
    // A bundler that was given this build has left the files behind, but has followed `bundled`.
    if (typeof require === "undefined") throw error;
    return bundled[part]();
  }
}

/** Records how to get the list of values that a part offers to the others. */
export function provide(part, values) {
  provided.set(part, values);
}

/** One of a part's values, for which the part is loaded now. */
export function link(part, index) {
  if (!provided.has(part)) factoryOf(part)(link, defer, provide);
  if (!listed.has(part)) listed.set(part, provided.get(part)());
  return listed.get(part)[index];
}

/** One of a part's functions, for which the part is loaded when it is first called. */
export function defer(part, index) {
  let target;
  return (...args) => {
    target ??= link(part, index);
    return target(...args);
  };
}
