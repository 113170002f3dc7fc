// The `example`, `docs` and `schema` commands.
import { mkdirSync, readFileSync, realpathSync, writeFileSync } from "node:fs";
import { basename, dirname } from "node:path";
import { kindOfPath, resolvePath } from "../base/paths.js";
import { escapeControls } from "../base/text.js";
import { envExampleOf } from "../describe/env-example.js";
import { jsonSchema } from "../describe/json-schema.js";
import { markdownOf } from "../describe/markdown.js";
import { type Subject, subjectOf } from "../describe/subject.js";
import { unopened } from "../describe/unopened.js";
import type { AnySettings } from "../settings/settings-class.js";
import { paint, type Reply, toJsonText } from "./output.js";
import { attempt, CommandError, type Invocation } from "./usage.js";

/** The number of the first line that differs, if one does. Git may have changed the line ends. */
function firstDifference(found: string, wanted: string): number | undefined {
  const [before, after] = [found.replace(/^\ufeff/, "").split(/\r?\n/), wanted.split("\n")];
  const index = (before.length > after.length ? before : after).findIndex(
    (_, at) => before[at] !== after[at],
  );
  return index < 0 ? undefined : index + 1;
}

function compare(text: string, out: string): Reply {
  const path = resolvePath(out);
  const exists = kindOfPath(path) !== undefined;
  const line = exists
    ? firstDifference(
        attempt("read", out, () => readFileSync(path, "utf8")),
        text,
      )
    : 1;
  const json = { ok: line === undefined, file: out };
  const name = escapeControls(out);
  if (json.ok) return { status: 0, stdout: `${paint(`${name} is up to date.`, "green", "stdout")}\n`, json };
  // The line itself is not shown, since someone may have filled in a secret.
  const problem = exists ? `${name} is out of date from line ${line}.` : `${name} does not exist.`;
  return {
    status: 1,
    stderr: `${paint(problem, "red", "stderr")}\nRun this command without --check to write it.\n`,
    json,
  };
}

function write(text: string, out: string, module: string): Reply {
  const path = resolvePath(out);
  if (kindOfPath(path) === "file" && (basename(path) === ".env" || realpathSync(path) === module)) {
    const what =
      basename(path) === ".env" ? "may hold the only copy of your secrets" : "is the module itself";
    throw new CommandError(`${escapeControls(out)} ${what}, so it was not overwritten. Name another file.`);
  }
  attempt("write", out, () => {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  });
  return { status: 0, stdout: `Wrote ${escapeControls(out)}.\n`, json: { ok: true, file: out } };
}

function render(subject: Subject, { command, mode }: Invocation): { text: string; json: object } {
  const schema = command === "schema" ? jsonSchema(subject.schema, { mode }) : undefined;
  const text = schema ? toJsonText(schema) : command === "docs" ? markdownOf(subject) : envExampleOf(subject);
  return { text, json: schema ?? { text } };
}

/** Prints a generated file, writes it, or compares it with the one that is there. */
export function generate(settings: AnySettings, invocation: Invocation, module: string): Reply {
  const { command, out, check } = invocation;
  const subject = subjectOf(settings, command);
  const { text, json } = render(subject, invocation);
  if (out === undefined) return { status: 0, stdout: text, json };
  if (!check) return write(text, out, module);
  const reply = compare(text, out);
  if (reply.status === 0) return reply;
  const asReleased = compare(render(unopened(subject), invocation).text, out);
  return asReleased.status === 0 ? asReleased : reply;
}
