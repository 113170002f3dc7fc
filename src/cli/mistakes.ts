// What can be wrong with a command line. No message holds a value: any of them may be a secret.
import type { Issue } from "../base/issue.js";
import { MAX_INDEX } from "../base/limits.js";
import { nearest } from "../base/nearest.js";
import type { Key } from "../base/objects.js";
import { alternatives, cut } from "../base/text.js";
import { holdsSecret } from "../schema/core/inspect.js";
import { type Destination, type FlagTable, isLong } from "./flags.js";
import { lookUp, suggestionsFor } from "./lookup.js";
import { SOURCE_NAME } from "./options.js";

/** An issue with the arguments themselves. */
export interface Mistake extends Issue {
  /** The field that it was probably meant for, which is then not also reported as missing. */
  meantFor?: readonly Key[] | undefined;
}

function mistake(
  code: string,
  name: string,
  message: string,
  hint?: string,
  destination?: Destination,
): Mistake {
  const origin = { source: SOURCE_NAME, name };
  return { code, path: [...(destination?.path ?? [])], message, origin, hint, meantFor: destination?.path };
}

/** The flag of a secret that a name runs on from with no break, as in `--passwordhunter2`. */
function gluedTo(name: string, tables: readonly FlagTable[]): string | undefined {
  const secrets = tables
    .flatMap(({ meanings }) => [...meanings])
    .filter(([, { destination }]) =>
      destination.routes.some((route) => route.isInSecret || holdsSecret(route.shape.schema)),
    );
  return secrets.find(
    ([flag]) => isLong(flag) && name.startsWith(flag) && /\w/.test(name.charAt(flag.length)),
  )?.[0];
}

/** A flag that no table has. `builtIn` are the other flags that there are, such as `--help`. */
export function unknownFlag(
  written: string,
  tables: readonly FlagTable[],
  builtIn: readonly string[],
): Mistake {
  // What follows a space or a colon may be the value.
  const name = cut(/^-*[\p{L}\p{N}_.-]*/u.exec(written)?.[0] ?? "");
  const known = [...tables.flatMap((table) => suggestionsFor(table, name)), ...builtIn.filter(isLong)];
  const close = nearest(name, known);
  const glued = close ? undefined : gluedTo(name, tables);
  const shown = glued ? `${glued}…` : name === written ? name : `${name.replace(/…$/, "")}…`;
  const near = close ?? glued;
  return {
    ...mistake("extra_forbidden", shown, `unknown flag ${shown}`, near && `did you mean ${near}?`),
    meantFor: tables.map((table) => lookUp(table, near ?? "")).find(Boolean)?.destination.path,
  };
}

/** A flag with nothing after it, or with what looks like another flag. */
export function lacksValue(name: string, destination: Destination, isFollowed: boolean): Mistake {
  const hint = isFollowed ? `write a value that starts with a dash as ${name}=VALUE` : undefined;
  return mistake("missing", name, `${name} needs a value`, hint, destination);
}

/** `--no-debug=true`. */
export function takesNoValue(name: string, destination: Destination): Mistake {
  return mistake("value_error", name, `${name} takes no value`, undefined, destination);
}

/** `--servers.99999.port`. */
export function indexTooHigh(name: string, destination: Destination): Mistake {
  const path = destination.path.slice(
    0,
    destination.path.findIndex((key) => typeof key === "number" && key > MAX_INDEX),
  );
  const message = `a list index must be at most ${MAX_INDEX}`;
  return mistake("limit_exceeded", name, message, undefined, { ...destination, path });
}

/** An argument that no positional field is left for. `after` is the switch before it, if there is one. */
export function surplusArgument(position: number, after: string | undefined): Mistake {
  const hint = after && `${after} takes a value only after "=", as in ${after}=false`;
  return mistake("extra_forbidden", `argument ${position}`, "unexpected argument", hint);
}

/** An argument that names none of the commands. */
export function unknownCommand(word: string, position: number, commands: readonly string[]): Mistake {
  const near = nearest(word, commands);
  const message = `unknown command; expected ${alternatives(commands)}`;
  return mistake("extra_forbidden", `argument ${position}`, message, near && `did you mean ${near}?`);
}

/** No command, where there is nothing else to run. */
export function missingCommand(commands: readonly string[]): Mistake {
  return { code: "missing", path: [], message: `a command is required: ${alternatives(commands)}` };
}

/** Two arguments of which only one may be given. `destination` is that of the second. */
export function givenTogether(first: string, second: string, destination: Destination): Mistake {
  return mistake(
    "conflict",
    second,
    `${first} and ${second} cannot be given together`,
    "keep one of them",
    destination,
  );
}
