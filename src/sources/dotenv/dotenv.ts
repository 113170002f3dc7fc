import { MAX_RESOLVED_TEXT } from "../../base/limits.js";
import { variableBehindFile } from "../../base/names.js";
import { variableHint } from "../env.js";
import {
  checkFileOptions,
  type FileOptions,
  type Paths,
  pathVariables,
  readTextFiles,
  type TextFile,
} from "../files/locate.js";
import { type Expanded, TOO_MUCH_TEXT, variableIn } from "../files/references.js";
import type { Problem, Source, SourceContext, VariablesLayer } from "../source.js";
import { Decrypter } from "./decrypt.js";
import { composeDialect, type Dialect, nodeDialect } from "./dialects.js";
import { type DotenvFile, Evaluator } from "./evaluate.js";
import { type Assignment, scanDotenv } from "./scan.js";
import { warnOfProfile, warnOfRepeats, warnOfSkippedLines } from "./warnings.js";

/** The options of `dotenv`. `missing` is `"ok"` by default. */
export interface DotenvOptions extends FileOptions {
  /** With `false`, `${NAME}` is plain text. */
  expand?: boolean | undefined;
  /** Whose rules for quotes, escapes and references to follow: the dotenv package's (the default) or Docker Compose's. */
  dialect?: "node" | "compose" | undefined;
  /**
   * Reads the `encrypted:` values that dotenvx writes, with a `DOTENV_PRIVATE_KEY…` variable or `.env.keys`.
   * They count as secret. It needs the package eciesjs.
   */
  decrypt?: boolean | undefined;
}

/** Whether a field takes the variable, or the file that it names. */
function isWanted(name: string, ctx: SourceContext): boolean {
  if (ctx.match(name)) return true;
  const behind = variableBehindFile(name);
  return behind !== undefined && ctx.match(behind)?.takesFile === true;
}

/** Whether `extra: "allow"` may let in a variable that matches no field. */
function mayBeLetIn(name: string, ctx: SourceContext): boolean {
  if (ctx.envPrefix !== "" && name.toUpperCase().startsWith(ctx.envPrefix.toUpperCase())) return true;
  const [start = ""] = name.split(ctx.nestedDelimiter, 1);
  return ctx.match(start) !== undefined;
}

function scanFile(file: TextFile, dialect: Dialect, ctx: SourceContext): DotenvFile {
  const scan = scanDotenv(file.text, file.damage, (name) => isWanted(name, ctx), {
    dialect,
    inherit: (name) => variableIn(ctx, name),
  });
  if (scan.error) ctx.fail({ ...scan.error, origin: { ...scan.error.origin, file: file.path } });
  else warnOfSkippedLines(scan, file, ctx);
  return { path: file.path, assignments: scan.error ? [] : scan.assignments };
}

/** Turns the files of one source into layers. */
class LayerBuilder {
  private readonly files: readonly DotenvFile[];
  private readonly dialect: Dialect;
  private readonly ctx: SourceContext;
  private readonly decrypts: boolean;
  /** What other programs keep in a file is evaluated apart, so that it is not decrypted and gives no warning. */
  private readonly forFields: Evaluator;
  private readonly forOthers: Evaluator;

  constructor(files: readonly DotenvFile[], dialect: Dialect, decrypts: boolean, ctx: SourceContext) {
    const decrypters = new Map(decrypts ? files.map((file) => [file, new Decrypter(file, ctx)]) : []);
    this.files = files;
    this.dialect = dialect;
    this.ctx = ctx;
    this.decrypts = decrypts;
    this.forFields = new Evaluator(files, dialect, ctx, (value, file) =>
      decrypters.get(file)?.decrypt(value),
    );
    this.forOthers = new Evaluator(files, dialect, ctx);
  }

  layers(): VariablesLayer[] {
    // As in dotenv and the shell, the last assignment to a name in a file counts.
    const evaluated = this.files.map((file) => {
      const latest = new Map(file.assignments.map((assignment) => [assignment.name, assignment]));
      return { file, latest, layer: this.layerOf(file, latest) };
    });
    for (const { file, latest } of evaluated) warnOfRepeats(file, latest, this.forFields, this.ctx);
    return evaluated.map(({ layer }) => layer);
  }

  private layerOf(file: DotenvFile, latest: ReadonlyMap<string, Assignment>): VariablesLayer {
    const { ctx } = this;
    const variables: Record<string, string> = Object.create(null);
    const problems: Record<string, Problem> = Object.create(null);
    const results = new Map<string, Expanded>();
    const added = { forFields: 0, forOthers: 0 };
    for (const [name, assignment] of latest) {
      const isTaken = isWanted(name, ctx) || (this.decrypts && mayBeLetIn(name, ctx));
      const share = isTaken ? "forFields" : "forOthers";
      let result = this[share].evaluate({ assignment, file });
      if ("text" in result && result.text.length > assignment.value.length) {
        added[share] += result.text.length - assignment.value.length;
        if (added[share] > MAX_RESOLVED_TEXT) result = TOO_MUCH_TEXT;
      }
      if (added.forFields > MAX_RESOLVED_TEXT) {
        ctx.fail({ ...TOO_MUCH_TEXT, origin: { file: file.path, line: assignment.line } });
        return { variables: {} };
      }
      if ("code" in result) problems[name] = result;
      else {
        variables[name] = result.text;
        results.set(name, isTaken ? this.withBlankReported(name, result) : result);
      }
    }
    if (this.decrypts) this.reportKeyOnce(file, latest, problems);
    return {
      variables,
      problems,
      file: file.path,
      fileVariables: true,
      isSecret: (name) => results.get(name)?.isSecret === true,
      expandsReferences: this.dialect.references !== undefined,
      doubt: (name) => results.get(name)?.doubt,
      origin: (name) => ({ line: latest.get(name)?.line }),
    };
  }

  /** A value that an unset name has left blank may set nothing, and its doubt would then never be heard. */
  private withBlankReported(name: string, result: Expanded): Expanded {
    if (!result.doubt || result.text.trim() !== "") return result;
    if (!this.ctx.match(name)?.isSet) this.ctx.warn(result.doubt);
    return { ...result, doubt: undefined };
  }

  /** A missing key is one cause, however many values need it. It is none for a value that is overridden. */
  private reportKeyOnce(
    file: DotenvFile,
    latest: ReadonlyMap<string, Assignment>,
    problems: Record<string, Problem>,
  ): void {
    const higher = this.files.slice(0, this.files.indexOf(file));
    const overridden = new Set(higher.flatMap(({ assignments }) => assignments.map(({ name }) => name)));
    const reported = new Set<string>();
    for (const [name, problem] of Object.entries(problems)) {
      const field = problem.code === "source_failed" && !overridden.has(name) && this.ctx.match(name);
      if (!field || field.isSet) continue;
      delete problems[name];
      if (reported.has(problem.message)) continue;
      reported.add(problem.message);
      const origin = { name, file: file.path, line: latest.get(name)?.line };
      this.ctx.fail({ ...problem, origin }, { path: field.path, excuses: [] });
    }
  }
}

function readLayers(paths: Paths, options: DotenvOptions, ctx: SourceContext): VariablesLayer[] {
  const dialect = (options.dialect === "compose" ? composeDialect : nodeDialect)(options.expand !== false);
  const files = readTextFiles(paths, options, ctx).map((file) => scanFile(file, dialect, ctx));
  const layers = new LayerBuilder(files, dialect, options.decrypt === true, ctx).layers();
  warnOfProfile(layers, ctx);
  return layers;
}

/** `.env` files; earlier wins. They need not exist, and `process.env` is left as it is. */
export function dotenv(paths: Paths = ".env", options: DotenvOptions = {}): Source {
  checkFileOptions("dotenv", paths, options, {
    expand: "boolean",
    dialect: ["node", "compose"],
    decrypt: "boolean",
  });
  return {
    name: "dotenv",
    reads: "files",
    variables: pathVariables(paths),
    read: (ctx) => readLayers(paths, options, ctx),
    hint: variableHint,
  };
}
