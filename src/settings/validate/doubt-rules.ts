// Which doubts apply to a value, by its field and by where it came from.
import { variableBehindFile } from "../../base/names.js";
import { type Candidate, DEFAULTS } from "../bind/candidate.js";
import type { Merged } from "../merge/merged.js";
import { quotedItems } from "../merge/parts.js";
import type { Plan } from "../plan/plan.js";
import { openedShape, type Shape, separatorOf } from "../plan/shape.js";
import {
  type Doubt,
  escapedPemIn,
  leftoverIn,
  paddingOf,
  placeholderIn,
  urlFaultIn,
} from "./doubtful-text.js";

/** Variables that a shell, a container or Windows sets by itself. */
const SYSTEM_VARIABLE =
  /^(?:USER(?:NAME|DOMAIN|PROFILE)?|LOGNAME|HOSTNAME|COMPUTERNAME|NAME|HOME|PATH|PWD|SHELL|TERM|LANG|LANGUAGE|TMP|TEMP|TMPDIR|OS|MAIL|EDITOR|PAGER|DISPLAY|PUBLIC|PROMPT)$/i;

function systemVariable(
  winner: Candidate,
  rival: Candidate,
  { schema }: Shape,
  plan: Plan,
): Doubt | undefined {
  if (!winner.name || plan.prefix !== "" || winner.from.source.name !== "env") return undefined;
  const isOverride =
    rival.from !== DEFAULTS && rival.from.source !== winner.from.source && rival.value !== winner.value;
  if (!isOverride || !SYSTEM_VARIABLE.test(winner.name) || schema.modifiers.env?.includes(winner.name))
    return undefined;
  return {
    message: `was set by ${winner.name}, which the system sets itself, over the value from ${rival.from.source.name}`,
    hint: 'give the settings an envPrefix, or the field a name of its own with .env("NAME", { only: true })',
  };
}

function bareDuration(text: string, { type, defaulted }: Shape, isSecret: boolean): Doubt | undefined {
  const fallback = defaulted?.modifiers.default;
  if (type.kind !== "duration" || type.declaresUnit || !fallback || fallback.isComputed || !Number(text))
    return undefined;
  const written = fallback.get();
  if (typeof written !== "string" || !Number.isNaN(Number(written))) return undefined;
  const amount = isSecret ? "30" : Number(text);
  return {
    message: "is a bare number, and so counts as milliseconds",
    hint: `write its unit, as in ${amount}s or ${amount}ms, or declare the field's "unit"`,
  };
}

function leadingZero(text: string, { type }: Shape, isSecret: boolean): Doubt | undefined {
  if (!["int", "port", "number", "bigint"].includes(type.kind) || !/^[+-]?0\d+$/.test(text)) return undefined;
  const digits = isSecret || /[89]/.test(text) ? "640" : text.replace(/^[+-]?0+(?=.)/, "");
  return {
    message: "has a leading zero and was read as decimal, where older YAML readers take it as octal",
    hint: `drop the zero, or write octal as in 0o${digits}`,
  };
}

/** What is wrong with a variable's text as a whole, which may hold a list or a group. */
function doubtOfVariable(variable: Candidate, shape: Shape): Doubt | undefined {
  const { layer } = variable.from;
  const { value, name } = variable;
  if (!("variables" in layer) || name === undefined) return undefined;
  const own = layer.doubt?.(name);
  if (own) return own;
  if (typeof value !== "string" || shape.isJson || variable.isJson || shape.type.kind === "standard")
    return undefined;
  // A file's reader has dealt with quotes and comments, so those that are left are meant.
  const leftover = layer.file === undefined ? leftoverIn(value) : undefined;
  if (leftover || shape.structure !== "list" || !value.includes('"') || /^\s*[[{]/.test(value))
    return leftover;
  if (!quotedItems(value, separatorOf(shape)) && !/^"[^"]*".*"$/.test(value)) return undefined;
  return {
    message: "has quotes round its items, which neither protect a separator nor are removed",
    hint: 'write the list as JSON, as in ["a,b", "c"]',
  };
}

/** What is wrong with one scalar. */
function doubtOfScalar(candidate: Candidate, shape: Shape, isInSecret: boolean): Doubt | undefined {
  const { value, form, name = "" } = candidate;
  const { layer, source } = candidate.from;
  const isTree = "tree" in layer;
  const own = isTree ? layer.doubt?.(candidate.treePath()) : undefined;
  if (own) return own;
  const isSecret = isInSecret || candidate.isSecret;
  const { kind } = shape.type;
  if (kind === "duration" && form !== "code")
    return bareDuration(String(value), shape, isSecret) ?? placeholderIn(String(value), layer);
  if (typeof value !== "string" || ("values" in shape.type && shape.type.values.includes(value)))
    return undefined;
  const doubt = placeholderIn(value, layer) ?? urlFaultIn(value);
  if (doubt || form === "code") return doubt;
  if (kind !== "string") return isTree && form === "text" ? leadingZero(value, shape, isSecret) : undefined;
  // The field's own code may well be there to deal with these.
  if (shape.isReshaped || shape.takesRawText || shape.type.options.trim) return undefined;
  if (!isSecret || !("variables" in layer)) return escapedPemIn(value);
  // A secret file is known to keep its spaces.
  const isFile =
    (layer.naming && source.reads === "files") ||
    (candidate.isSecret && variableBehindFile(name) !== undefined);
  return escapedPemIn(value) ?? (isFile ? undefined : paddingOf(value, layer.file !== undefined));
}

/** Why the winner at a node may not be what was meant, if there is a reason. */
export function doubtAt(node: Merged, winner: Candidate, isInSecret: boolean, plan: Plan): Doubt | undefined {
  if (winner.from === DEFAULTS) return undefined;
  const { shape: declared, candidates, parts } = node.resolved();
  const shape = openedShape(declared);
  const rival = winner === candidates[0] ? candidates[1] : undefined;
  const ofVariable = winner.parent
    ? undefined
    : (doubtOfVariable(winner, shape) ??
      (rival && shape.structure !== "group" ? systemVariable(winner, rival, node.shape, plan) : undefined));
  return (
    ofVariable ??
    (parts ? undefined : doubtOfScalar(winner, shape, isInSecret || node.shape.isSecret || shape.isSecret))
  );
}
