import { MAX_DEPTH } from "../../base/limits.js";
import { toSnake } from "../../base/names.js";
import { getOwn } from "../../base/objects.js";
import { displayPath, kindOfPath } from "../../base/paths.js";
import { builtin } from "../../base/platform.js";
import type { Problem, SecretNaming, Source, SourceContext, VariablesLayer } from "../source.js";
import { EMPTY_FOLDER, isEmptyFolder } from "./absence.js";
import { doubtAboutBlankLine } from "./characters.js";
import {
  checkFileOptions,
  type FileOptions,
  openEach,
  type Paths,
  pathVariables,
  searchesFor,
} from "./locate.js";
import { accessProblem, isProblem, readSecretFile } from "./read-file.js";

/** The options of `secretsDir`. `missing` is `"ok"` by default. */
export interface SecretsDirOptions extends FileOptions, SecretNaming {}

/** How often to read a volume again that Kubernetes swaps while it is being read. */
const MAX_ATTEMPTS = 10;

/** The link to the folder that holds all the values of a Kubernetes volume. */
const DATA_LINK = "..data";

/** What one pass over a directory found. */
interface Snapshot {
  layer: VariablesLayer;
  /** The empty folders that stand where a value's file should. */
  emptyFolders: string[];
}

/** Where a Kubernetes volume's link points just now. It changes with every update. */
function revisionOf(directory: string): string | undefined {
  try {
    return builtin("fs").readlinkSync(builtin("path").join(directory, DATA_LINK));
  } catch {
    return undefined;
  }
}

/**
 * The names in a folder, in order, each with the path to read. The kubelet links a new key only after it
 * has swapped `..data`, so a volume's keys are taken from there. What is mounted beside them still counts.
 */
function entriesOf(folder: string, ctx: SourceContext): [string, string][] {
  const { readdirSync } = builtin("fs");
  const { join } = builtin("path");
  const own = readdirSync(folder, { withFileTypes: true });
  const paths = new Map<string, string>();
  const data = join(folder, DATA_LINK);
  if (own.some(({ name }) => name === DATA_LINK) && kindOfPath(data) === "directory") {
    ctx.willRead(data);
    for (const name of readdirSync(data)) paths.set(name, join(data, name));
  }
  for (const entry of own) {
    if (!paths.has(entry.name) || !entry.isSymbolicLink()) paths.set(entry.name, join(folder, entry.name));
  }
  return [...paths].filter(([name]) => !name.startsWith(".")).sort(([a], [b]) => (a < b ? -1 : 1));
}

function readDirectory(
  root: string,
  options: SecretsDirOptions,
  naming: SecretNaming,
  ctx: SourceContext,
): Snapshot {
  const { realpathSync } = builtin("fs");
  const { join } = builtin("path");
  const variables: Record<string, string | Uint8Array> = Object.create(null);
  const problems: Record<string, Problem> = Object.create(null);
  const unmatched: string[] = [];
  const emptyFolders: string[] = [];
  const stem = toSnake(naming.prefix ?? ctx.envPrefix);
  // `ancestors` holds real paths, so that a link back up the tree is not followed for ever.
  const visit = (folder: string, start: string, ancestors: readonly string[]): void => {
    for (const [entry, path] of entriesOf(folder, ctx)) {
      const name = start + entry;
      const field = ctx.match(name, naming);
      if (!field && toSnake(name) !== stem) unmatched.push(name);
      else if (kindOfPath(path) === "directory") {
        ctx.willRead(path);
        const above = [...ancestors, realpathSync(folder)];
        if (field?.isNested === false) {
          if (isEmptyFolder(path)) emptyFolders.push(join(root, name));
        } else if (above.length < MAX_DEPTH && !above.includes(realpathSync(path)))
          visit(path, `${name}/`, above);
      } else if (field) {
        const value = readSecretFile(path, field.isBinary, options, ctx);
        if (isProblem(value)) problems[name] = value;
        else if (value !== undefined) variables[name] = value;
      }
    }
  };
  visit(root, "", []);
  const origin = (name: string): { file: string } => ({ file: join(root, name) });
  const doubt = (name: string): Problem | undefined => doubtAboutBlankLine(variables[name]);
  return { layer: { variables, problems, naming, unmatched, origin, doubt }, emptyFolders };
}

function readSnapshot(
  root: string,
  options: SecretsDirOptions,
  ctx: SourceContext,
): VariablesLayer[] | undefined {
  ctx.willRead(root);
  if (kindOfPath(root) === "file") return undefined;
  const { prefix, nestedDelimiter, caseSensitive } = options;
  const naming = { prefix, nestedDelimiter, caseSensitive };
  let problem: Problem | undefined = {
    code: "file_unreadable",
    message: "the directory kept changing while it was read",
  };
  let file = root;
  for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
    const revision = kindOfPath(root) && revisionOf(root);
    try {
      const { layer, emptyFolders } = readDirectory(root, options, naming, ctx);
      if (revisionOf(root) !== revision) continue;
      for (const folder of emptyFolders)
        ctx.warn({
          code: "file_missing",
          message: "the file does not exist",
          hint: EMPTY_FOLDER,
          origin: { file: folder },
        });
      return [layer];
    } catch (error) {
      if (revisionOf(root) !== revision) continue;
      problem = accessProblem(error, "directory");
      file = String(getOwn(error, "path") ?? root);
      break;
    }
  }
  if (problem) ctx.fail({ ...problem, origin: { file } });
  return problem && [];
}

/**
 * Directories with one file for each value, as Docker and Kubernetes mount them; earlier wins.
 * `db__password`, `db.password` and `db/password` all set `db.password`. Every value counts as secret.
 */
export function secretsDir(paths: Paths = "/run/secrets", options: SecretsDirOptions = {}): Source {
  checkFileOptions("secretsDir", paths, options, {
    prefix: "string",
    nestedDelimiter: "string",
    caseSensitive: "boolean",
  });
  return {
    name: "secrets",
    secret: true,
    reads: "files",
    variables: pathVariables(paths),
    read: (ctx) => openEach(paths, options, "directory", ctx, (root) => readSnapshot(root, options, ctx)),
    hint(field, ctx) {
      const [root] = searchesFor(paths, 0, ctx).flatMap(({ candidates }) => candidates);
      const name = field.path
        .map((key) => toSnake(String(key)))
        .join(options.nestedDelimiter ?? ctx.nestedDelimiter);
      return root && `create ${displayPath(builtin("path").join(root, name), ctx.baseDir)}`;
    },
  };
}
