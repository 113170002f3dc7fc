import { checkOptions } from "../../base/check-options.js";
import { isUrl } from "../../base/objects.js";
import { kindOfPath, resolvePath } from "../../base/paths.js";
import type { Run } from "../core/run.js";
import { Schema } from "../core/schema.js";

interface PathOptions {
  /** Checks that the path exists and is this. */
  kind?: "file" | "directory" | undefined;
  /** With `"baseDir"`, a relative path starts there, whichever file set it. */
  from?: "baseDir" | undefined;
}

/** The absolute path, unless the text is a URL of something that is not a local file. */
function absolute(text: string, { from }: PathOptions, run: Run): string | undefined {
  if (/^(?!file:)[a-z][a-z\d+.-]+:\/\//i.test(text)) return undefined;
  const directory = from ? run.origins?.baseDir : run.origins?.directory(run);
  try {
    return resolvePath(text, directory, run.origins?.env);
  } catch {
    return undefined;
  }
}

function parsePath(input: unknown, options: PathOptions, run: Run): unknown {
  const { kind } = options;
  const written =
    typeof input === "string" ? input.trim() : isUrl(input) && input.protocol === "file:" ? input.href : "";
  const path = written === "" ? undefined : absolute(written, options, run);
  if (path === undefined || path.includes("\0"))
    return run.fail("path_type", "expected a path or a file: URL", input);
  if (kind === undefined || kindOfPath(path) === kind) return path;
  return run.fail(`path_not_${kind}`, `expected a ${kind} that exists`, path);
}

/** An absolute path. A relative one starts from the file that set it, or else from `baseDir`. `~` expands. */
export function path(options: PathOptions = {}): Schema<string, string | URL> {
  checkOptions("t.path", options, { kind: ["file", "directory"], from: ["baseDir"] });
  return new Schema({ kind: "path", options }, () => (input, run) => parsePath(input, options, run));
}
