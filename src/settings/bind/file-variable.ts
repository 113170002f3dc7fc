// `NAME_FILE`: a variable that names the file which holds a secret.

import { variableBehindFile } from "../../base/names.js";
import { getOwn } from "../../base/objects.js";
import { resolvePath } from "../../base/paths.js";
import { builtin } from "../../base/platform.js";
import { EMPTY_FOLDER, isEmptyFolder } from "../../sources/files/absence.js";
import { isProblem, isUnread, readSecretFile } from "../../sources/files/read-file.js";
import type { Problem, VariablesLayer } from "../../sources/source.js";
import { isBinary, type Shape } from "../plan/shape.js";
import type { Context } from "../read/context.js";
import type { Candidate } from "./candidate.js";

/** Text that names no file and does not read as a path may be the secret itself, put in the wrong variable. */
const READS_AS_PATH = /^[.~]*[\\/]|^[a-zA-Z]:[\\/]|^file:|\.[a-z]{2,4}$|^[a-z_-]+\/|^[a-z_.-]{1,16}$/;

/** The usual hints name options, which a variable does not have. */
const HINTS: Readonly<Record<string, string>> = {
  file_encoding: "save it as UTF-8, or read it with t.secret(t.bytes())",
  limit_exceeded: 'to read a larger file, use secretsDir() with its "maxSize" option',
};

/** The conflict, if the layer sets `NAME` beside `NAME_FILE`. */
export function rivalryOf(name: string, { variables }: VariablesLayer): Problem | undefined {
  const plain = variableBehindFile(name) ?? name;
  const rival = [plain, plain.toUpperCase(), plain.toLowerCase()].find((each) =>
    String(getOwn(variables, each) ?? "").trim(),
  );
  if (rival === undefined) return undefined;
  return { code: "conflict", message: `both ${rival} and ${name} are set`, hint: "unset one of them" };
}

/** The candidate for what is in the file that `pointer` names. A relative path starts beside the layer's own file. */
export function readNamedFile(pointer: Candidate, shape: Shape, ctx: Context): Candidate {
  const written = String(pointer.value).trim();
  const { file } = pointer.from.layer;
  const base = file ? builtin("path").dirname(file) : ctx.baseDir;
  const path = resolvePath(written, base, ctx.env);
  const content = readSecretFile(path, isBinary(shape), {}, ctx);
  const isShown = READS_AS_PATH.test(written);
  if (content !== undefined && !isProblem(content)) {
    ctx.tried(path, true);
    const candidate = pointer.with(content, typeof content === "string" ? "text" : "data");
    candidate.isSecret = true;
    return candidate;
  }
  if (isShown)
    ctx.attempts.push({
      location: path,
      found: content !== undefined,
      isUnread: content && isUnread(content),
    });
  const { code, message } = content ?? {
    code: "file_missing",
    message: "the file that it names does not exist",
  };
  const problem = { code, message, hint: content || !isEmptyFolder(path) ? HINTS[code] : EMPTY_FOLDER };
  return pointer.failing(isShown ? { ...problem, message: `${problem.message}: ${path}` } : problem);
}
