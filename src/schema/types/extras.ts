import { nearest } from "../../base/nearest.js";
import { type Dictionary, setOwn } from "../../base/objects.js";
import type { ObjectType } from "../definition.js";
import { membersOf } from "../members.js";
import { inputPaths } from "../read-member.js";
import type { Run } from "../run.js";

/** Keeps, drops or refuses each key of the input that is no field. Says whether all is well. */
export function runExtras(type: ObjectType, input: Dictionary, values: Dictionary, run: Run): boolean {
  const before = run.issues.length;
  const known = new Set(
    membersOf(type).flatMap((member) => inputPaths(member, run).map(([head]) => String(head))),
  );
  for (const key of Object.keys(input)) {
    if (known.has(key) || input[key] === undefined) continue;
    const keeps = run.host?.keepsExtra(run, key);
    // An extra key may not take the place of a field, a getter or a method.
    const isTaken =
      Object.hasOwn(type.fields, key) || (type.model !== undefined && key in type.model.prototype);
    if ((keeps ?? type.options.extra === "allow") && !isTaken) setOwn(values, key, input[key]);
    else if (keeps === undefined && type.options.extra === "forbid") {
      const near = nearest(key, known);
      run.report(
        { code: "extra_forbidden", message: "is not a field", hint: near && `did you mean ${near}?` },
        [key],
      );
    }
  }
  return run.issues.length === before;
}
