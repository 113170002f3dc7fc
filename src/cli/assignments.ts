// Turns the values on a command line into a layer, for the shared binder to decode and merge.
import { DefinitionError } from "../base/definition-error.js";
import { nearest } from "../base/nearest.js";
import { startsWithPath } from "../base/objects.js";
import { cut } from "../base/text.js";
import { childrenOf } from "../schema/core/inspect.js";
import { type Shape, separatorOf, shapeOf } from "../settings/plan/shape.js";
import type { Assignment, AssignmentsLayer, SourceContext } from "../sources/source.js";
import type { Command } from "./command.js";
import { type Destination, type FlagTable, idOf, negated, takesRest } from "./flags.js";
import { flagFor, lookUp } from "./lookup.js";
import { givenTogether, type Mistake } from "./mistakes.js";
import type { Given } from "./parse.js";

type Repeats = [Given, ...Given[]];

/** Whether a value found among another command's flags is for a field that this command has too. */
function isShared({ table, destination }: Given, flags: FlagTable): boolean {
  const declared = table.flags.findLast(({ path }) => startsWithPath(destination.path, path));
  return declared !== undefined && declared.routes[0]?.shape === flags.at(declared.path)?.routes[0]?.shape;
}

/** The values for one command's class. Classes that have a field from a common base all get its value. */
export function givenTo({ flags }: Command, given: readonly Given[]): Given[] {
  return given.filter((each) => each.table === flags || isShared(each, flags));
}

function byDestination(given: readonly Given[]): Repeats[] {
  const lists = new Map<string, Repeats>();
  for (const each of given) {
    const id = idOf(each.destination.path);
    const repeats = lists.get(id);
    if (repeats) repeats.push(each);
    else lists.set(id, [each]);
  }
  return [...lists.values()];
}

/** Whether repeats of a flag add up. Otherwise the last one wins. */
function addsUp({ structure, type }: Shape): boolean {
  if (structure === "union") return childrenOf(type).some((branch) => shapeOf(branch).structure === "list");
  return structure !== "leaf" && structure !== "open";
}

function valueOfRepeats({ routes }: Destination, texts: readonly string[]): Assignment["value"] {
  const shape = routes.map((route) => route.shape).find(addsUp);
  if (!shape || texts.length === 1) return texts.at(-1) ?? "";
  // A `.before()` is promised one text.
  return shape.takesRawText ? texts.join(separatorOf(shape)) : texts;
}

function assignmentsOf(repeats: Repeats): Assignment[] {
  const { destination, name, isPositional } = repeats.at(-1) ?? repeats[0];
  const { path } = destination;
  const texts = repeats.map(({ text }) => text);
  if (!isPositional || !takesRest(destination))
    return [{ path, name, value: valueOfRepeats(destination, texts) }];
  // The shell has already split these, so a comma or a bracket in one is a part of the item.
  return [{ path, name, value: "[]" }, ...texts.map((value, at) => ({ path: [...path, at], name, value }))];
}

function warnOfOldName({ table, destination, name }: Given, ctx: SourceContext): void {
  const current = flagFor(table, destination.path) ?? name;
  ctx.warn({
    code: "deprecated",
    message: `${cut(name)} is an old name`,
    hint: `rename it to ${lookUp(table, name)?.isNegated ? negated(current) : current}`,
    origin: { name },
  });
}

/** What a source returns for these values. Those under old names lie below the others, and get a warning. */
export function layersOf(given: readonly Given[], ctx: SourceContext): AssignmentsLayer[] {
  const old = given.filter(({ isOld }) => isOld);
  for (const each of new Map(old.map((it) => [it.name, it])).values()) warnOfOldName(each, ctx);
  return [given.filter(({ isOld }) => !isOld), old]
    .filter((values) => values.length > 0)
    .map((values) => ({ assignments: byDestination(values).flatMap(assignmentsOf) }));
}

/** What a name in `exclusive` stands for: a flag, with or without dashes, or a field's path. */
function destinationNamed(name: string, flags: FlagTable): Destination {
  const meaning = [name, `--${name}`, `-${name}`].map((each) => flags.meanings.get(each)).find(Boolean);
  const destination = meaning?.destination ?? flags.at(name.split("."));
  if (destination) return destination;
  const near = nearest(name, flags.meanings.keys());
  const cure = near ? ` Did you mean "${near.replace(/^-+/, "")}"?` : "";
  throw new DefinitionError("unknown_field", `cli: "exclusive" names "${name}", which is no flag.${cure}`);
}

/** The arguments that cannot be given together: exclusive flags, and a positional beside its own flag. */
export function conflictsIn({ flags, options }: Command, given: readonly Given[]): Mistake[] {
  const exclusive = (options.exclusive ?? []).map((names) => {
    const destinations = names.map((name) => destinationNamed(name, flags));
    const firsts = destinations.map(({ path }) =>
      given.find(({ destination }) => startsWithPath(destination.path, path)),
    );
    return given.filter((each) => firsts.includes(each));
  });
  const twice = byDestination(given).map((repeats) => [
    repeats[0],
    repeats.find(({ isPositional }) => isPositional !== repeats[0].isPositional),
  ]);
  return [...exclusive, ...twice].flatMap(([first, ...others]) =>
    others.flatMap((other) =>
      first && other ? [givenTogether(first.name, other.name, other.destination)] : [],
    ),
  );
}
