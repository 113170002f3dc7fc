// What to say about a key that is no field of its group.

import { toSnake } from "../../base/names.js";
import { nearest } from "../../base/nearest.js";
import type { Key } from "../../base/objects.js";
import { quote } from "../../base/text.js";
import { childrenOf } from "../../schema/core/inspect.js";
import { INIT } from "../../sources/code.js";
import type { Candidate } from "../bind/candidate.js";
import { hintAtInvisible, type Stray } from "../bind/issues.js";
import type { Merged } from "../merge/merged.js";
import { LOAD_RULES } from "../plan/options.js";
import { groupOf, type Shape, shapeOf, slotsFor } from "../plan/shape.js";

const namesIn = (group: Shape): string[] => groupOf(group).fields.flatMap((field) => field.names);

function someVariantHas(shape: Shape, key: string): boolean {
  if (shape.structure === "group") return slotsFor(groupOf(shape), key) !== undefined;
  return (
    shape.structure === "tagged" && childrenOf(shape.type).some((each) => someVariantHas(shapeOf(each), key))
  );
}

function hintForKey(key: string, candidate: Candidate, node: Merged, isTop: boolean): string | undefined {
  // A variable only gets this far if some variant has a field for it.
  if (candidate.route.length > 0 || someVariantHas(node.shape, key))
    return "it belongs to another variant than the chosen one";
  if (isTop && candidate.from.source === INIT && Object.hasOwn(LOAD_RULES, key))
    return `options go second: load({}, { ${key} })`;
  const invisible = hintAtInvisible(key);
  if (invisible) return invisible;
  const group = node.resolved().shape;
  const [head = "", ...rest] = key.split(/\.|__/);
  if (
    rest.length > 0 &&
    slotsFor(groupOf(group), head)?.some(({ field }) => field.shape.structure !== "leaf")
  )
    return `a key is one name: nest ${quote(rest.join("."))} under ${quote(head)}`;
  const near = nearest(key, namesIn(group));
  return near && `did you mean ${key.includes("_") ? toSnake(near) : near}?`;
}

/** The name in a key such as `password:hunter2`, which is a field's name, or nearly, run together with a value. */
function nameBeforeValue(key: string, group: Shape): string | undefined {
  const name = /^([\w-]+) *[:=]./s.exec(key)?.[1];
  return name && (slotsFor(groupOf(group), name) || nearest(name, namesIn(group))) ? name : undefined;
}

/** How to report an unknown key of the group at a node. */
export function strayKeyAt(node: Merged, place: readonly Key[], key: string, candidate: Candidate): Stray {
  const name = nameBeforeValue(key, node.resolved().shape);
  if (name === undefined)
    return {
      candidate,
      path: [...place, key],
      hint: () => hintForKey(key, candidate, node, place.length === 0),
    };
  const hint = (): string => `put a colon and a space between the key and its value, as in "${name}: …"`;
  return { candidate, path: [...place, name], hint, holdsValue: true };
}
