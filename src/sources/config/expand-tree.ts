// The `expand` option: references to the environment in the strings of a config file.
import { MAX_RESOLVED_TEXT } from "../../base/limits.js";
import { isPlainObject, type Key, mapValues } from "../../base/objects.js";
import { BRACED, type Expanded, Expander, plain, TOO_MUCH_TEXT, variableIn } from "../files/references.js";
import type { Problem, SourceContext, TreeLayer } from "../source.js";

/** Expands the strings of one tree, and remembers what became of each. */
class TreeExpander {
  /** The characters that references have added. */
  added = 0;
  private readonly ctx: SourceContext;
  private readonly expander: Expander;
  private readonly path: Key[] = [];
  private readonly results = new Map<string, Expanded | Problem>();
  private text = "";

  constructor(ctx: SourceContext) {
    this.ctx = ctx;
    this.expander = new Expander(BRACED, {
      has: (name) => variableIn(ctx, name) !== undefined,
      lookUp(name) {
        const value = variableIn(ctx, name);
        return value === undefined ? undefined : plain(value, ctx.isSecretVariable(name));
      },
      mayBePassword: () => this.text.includes("@") || !this.isForPlainField(),
    });
  }

  visit(value: unknown): unknown {
    if (typeof value === "string") return value.includes("$") ? this.string(value) : value;
    if (Array.isArray(value)) return value.map((item, index) => this.visitPart(item, index));
    return isPlainObject(value) ? mapValues(value, (item, key) => this.visitPart(item, key)) : value;
  }

  resultAt(path: readonly Key[]): Expanded | Problem | undefined {
    return this.results.get(JSON.stringify(path));
  }

  private visitPart(value: unknown, key: Key): unknown {
    this.path.push(key);
    const expanded = this.visit(value);
    this.path.pop();
    return expanded;
  }

  private isForPlainField(): boolean {
    return this.ctx.match(this.path.join("."), {})?.isSecret === false;
  }

  private string(text: string): string {
    if (this.added > MAX_RESOLVED_TEXT) return text;
    this.text = text;
    const result = this.expander.expand(text);
    if ("text" in result) result.doubt = this.expander.doubtAboutBareName(text);
    if ("code" in result || result.doubt || result.text !== text)
      this.results.set(JSON.stringify(this.path), result);
    if ("code" in result) return text;
    this.added += Math.max(result.text.length - text.length, 0);
    return result.text;
  }
}

/** The layer with its references expanded. What comes of one is text for the schema to interpret, as a variable is. */
export function withReferences(layer: TreeLayer, ctx: SourceContext): TreeLayer | Problem {
  const expander = new TreeExpander(ctx);
  const tree = expander.visit(layer.tree);
  if (expander.added > MAX_RESOLVED_TEXT) return TOO_MUCH_TEXT;
  const expandedAt = (path: readonly Key[]): Expanded | undefined => {
    const result = expander.resultAt(path);
    return result && "text" in result ? result : undefined;
  };
  return {
    ...layer,
    tree,
    expandsReferences: true,
    text: (path) => expandedAt(path)?.text ?? layer.text?.(path),
    doubt: (path) => expandedAt(path)?.doubt ?? layer.doubt?.(path),
    isSecret: (path) => expandedAt(path)?.isSecret === true,
    problem(path) {
      const result = expander.resultAt(path);
      return result && "code" in result ? result : undefined;
    },
  };
}
