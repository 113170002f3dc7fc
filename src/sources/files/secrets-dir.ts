import { MAX_DEPTH } from "../../base/limits.js";
import { toSnake } from "../../base/names.js";
import { getOwn, listOf } from "../../base/objects.js";
import { displayPath, kindOfPath } from "../../base/paths.js";
import { builtin } from "../../base/platform.js";
import type { Problem, SecretNaming, Source, SourceContext, VariablesLayer } from "../source.js";
import { candidatesFor, checkFileOptions, type FileOptions, openEach, type Paths } from "./locate.js";
import { accessProblem, isProblem, readSecretFile } from "./read-file.js";

/** The options of `secretsDir`. `missing` is `"ok"` by default. */
export interface SecretsDirOptions extends FileOptions, SecretNaming {}

/** How often to read a volume again that Kubernetes swaps while it is being read. */
const MAX_ATTEMPTS = 10;

/** Where a Kubernetes volume's `..data` link points just now. It changes with every update. */
function revisionOf(directory: string): string | undefined {
  try {
    return builtin("fs").readlinkSync(builtin("path").join(directory, "..data"));
  } catch {
    return undefined;
  }
}

function readDirectory(
  root: string,
  options: SecretsDirOptions,
  naming: SecretNaming,
  ctx: SourceContext,
): VariablesLayer {
  const { readdirSync, realpathSync } = builtin("fs");
  const { join } = builtin("path");
  const variables: Record<string, string | Uint8Array> = Object.create(null);
  const problems: Record<string, Problem> = Object.create(null);
  const unmatched: string[] = [];
  const stem = toSnake(naming.prefix ?? ctx.envPrefix);
  // `ancestors` holds real paths, so that a link back up the tree is not followed for ever.
  const visit = (folder: string, ancestors: readonly string[]): void => {
    for (const entry of readdirSync(join(root, folder)).sort()) {
      if (entry.startsWith(".")) continue;
      const name = folder + entry;
      const path = join(root, name);
      const field = ctx.match(name, naming);
      if (!field && toSnake(name) !== stem) {
        unmatched.push(name);
        continue;
      }
      if (kindOfPath(path) === "directory") {
        const real = realpathSync(path);
        const mayDescend =
          field?.isNested !== false && ancestors.length < MAX_DEPTH && !ancestors.includes(real);
        if (!mayDescend) continue;
        ctx.willRead(path);
        visit(`${name}/`, [...ancestors, real]);
      } else if (field) {
        const value = readSecretFile(path, field.isBinary, options, ctx);
        if (isProblem(value)) problems[name] = value;
        else if (value !== undefined) variables[name] = value;
      }
    }
  };
  visit("", [realpathSync(root)]);
  return { variables, problems, naming, unmatched, origin: (name) => ({ file: join(root, name) }) };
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
      const layer = readDirectory(root, options, naming, ctx);
      if (revisionOf(root) === revision) return [layer];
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
    read: (ctx) => openEach(paths, options, "directory", ctx, (root) => readSnapshot(root, options, ctx)),
    hint(field, ctx) {
      const [root] = listOf(paths).flatMap((path) => candidatesFor(path, 0, ctx));
      const name = field.path
        .map((key) => toSnake(String(key)))
        .join(options.nestedDelimiter ?? ctx.nestedDelimiter);
      return root && `create ${displayPath(builtin("path").join(root, name), ctx.baseDir)}`;
    },
  };
}
