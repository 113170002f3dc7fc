// Works out which values cross from one part of the build for Node to another, and numbers them.
import { read, resolveModule } from "./common.mjs";
import { INLINED, PARTS } from "./parts.mjs";

export const START = "start";
/** Importing this package takes longer than all the rest, and only quoted values need it. So it is a part too. */
export const DOTENV = "dotenv";
export const PART_NAMES = [...new Set([START, ...PARTS.map(([part]) => part), DOTENV])];
export const PARTS_LIMIT = 16;
if (PART_NAMES.length > PARTS_LIMIT) throw new Error("There are more parts than ids have room for.");

/** One number for a part and a place among its values. */
export const idOf = (part, index) => index * PARTS_LIMIT + PART_NAMES.indexOf(part);
export const isInStart = (id) => id % PARTS_LIMIT === 0;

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

const isInlined = (module) => Object.values(INLINED).some((pattern) => pattern.test(module));

/** By part: the values that something outside it imports. */
export function offersOf(modules, partOf) {
  const offers = new Map(PARTS.map(([part]) => [part, []]));
  for (const importer of modules) {
    for (const { name, module } of importsOf(importer)) {
      const part = partOf(module);
      const offered = offers.get(part);
      if (!offered || (part === partOf(importer) && !isInlined(importer))) continue;
      if (offered.some((offer) => offer.name === name && offer.module === module)) continue;
      const isFunction = new RegExp(`^export (?:async )?function\\*? ${name}\\b`, "m").test(read(module));
      offered.push({ name, module, isFunction, id: idOf(part, offered.length) });
    }
  }
  return offers;
}

/** Source text: the imports of the values that a part offers, and the list of them. */
export function listingOf(offered) {
  const imports = offered.map(
    ({ name, module, id }) => `import { ${name} as value${id} } from "./${module}";`,
  );
  return { imports: imports.join("\n"), list: `[${offered.map(({ id }) => `value${id}`)}]` };
}
