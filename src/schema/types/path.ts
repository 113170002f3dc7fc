import { checkOptions } from "../../base/definition-error.js";
import { kindOfPath, resolvePath } from "../../base/platform.js";
import type { Run } from "../run.js";
import { Schema } from "../schema.js";

interface PathOptions {
  /** Checks that the path exists and is this. */
  kind?: "file" | "directory" | undefined;
}

function parsePath(input: unknown, { kind }: PathOptions, run: Run): unknown {
  const isText = typeof input === "string" && input.trim() !== "" && !input.includes("\0");
  if (!isText && !(input instanceof URL)) return run.fail("path_type", "expected a path", input);
  let path: string;
  try {
    path = resolvePath(isText ? input.trim() : input, run.host?.directory(run));
  } catch {
    return run.fail("path_type", "expected a path or a file: URL on this machine", input);
  }
  if (kind === undefined || kindOfPath(path) === kind) return path;
  return run.fail(`path_not_${kind}`, `expected a ${kind} that exists`, path);
}

/** An absolute path. A relative one starts from the file that set it, or else from `baseDir`. `~` expands. */
export function path(options: PathOptions = {}): Schema<string, string | URL> {
  checkOptions("t.path", options, { kind: ["file", "directory"] });
  return new Schema({ kind: "path", options }, () => (input, run) => parsePath(input, options, run));
}
