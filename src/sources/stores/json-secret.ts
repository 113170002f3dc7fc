// One secret that holds many settings as a JSON object, as in Secrets Manager and Vault.
import { DefinitionError } from "../../base/definition-error.js";
import { type Dictionary, isPlainObject, type Key, mapValues, startsWithPath } from "../../base/objects.js";
import { quote } from "../../base/text.js";
import type { Layer, SecretNaming, SourceContext, SourceField } from "../source.js";
import type { Json } from "./payload.js";
import { isGroup, PATHS } from "./scheme.js";
import { isAllSet } from "./store.js";

/** The most digits that a double is sure to hold. */
const SAFE_DIGITS = 15;

/** Where one secret goes in one load: to the settings as a whole, or to the field that `into` names. */
export class JsonSecret {
  /** The field that `into` names. */
  readonly target: SourceField | undefined;
  readonly #into: string | undefined;
  readonly #ctx: SourceContext;

  constructor(owner: string, into: string | undefined, ctx: SourceContext) {
    this.target = into === undefined ? undefined : ctx.match(into, PATHS);
    this.#into = into;
    this.#ctx = ctx;
    if (into !== undefined && !this.target)
      throw new DefinitionError("unknown_field", `${owner}: "into" is ${quote(into)}, which is no field`);
  }

  /** Whether earlier sources have left anything for the secret to set. */
  get isNeeded(): boolean {
    return !(this.target ? this.target.isSet : isAllSet(this.#ctx));
  }

  /** Whether it goes to a group, or to a record of strings, which would refuse the numbers in JSON text. */
  get takesObject(): boolean {
    return this.#hasFields || this.#ctx.match(`${this.#into}.any`, PATHS)?.isText === true;
  }

  /** The layer of a secret that is the target's value. `name` is its origin. */
  layersOfValue(json: Json, name: string | undefined): Layer[] {
    const into = this.#into ?? "";
    return [
      { variables: { [into]: this.#exact(json, into, PATHS) }, naming: PATHS, origin: () => ({ name }) },
    ];
  }

  /**
   * The layers of an object. A layer has one delimiter, so each key goes to the first in which it leads to a
   * field. Keys that lead nowhere stay in the first, where a hint can find a misspelt one.
   */
  layersOfObject(json: Json<Dictionary>, name: string | undefined): Layer[] {
    if (!this.#hasFields) return this.layersOfValue(json, name);
    const into = this.#into;
    const layers = [...new Set(["--", "__", this.#ctx.nestedDelimiter])].map((nestedDelimiter) => {
      const variables: Dictionary = Object.create(null);
      const start = into === undefined ? "" : `${into}--`.replaceAll("--", nestedDelimiter);
      return { variables, start, naming: { nestedDelimiter, prefix: into && "" } };
    });
    for (const [key, value] of Object.entries(json.value)) {
      const layer = layers.find(({ start, naming }) => this.#ctx.match(start + key, naming)) ?? layers[0];
      if (!layer) continue;
      const item = { value, position: json.position?.children?.get(key) };
      layer.variables[layer.start + key] = this.#exact(item, layer.start + key, layer.naming);
    }
    return layers.map(({ variables, naming }) => ({ variables, naming, origin: () => ({ name }) }));
  }

  /** How to give the field at a path a value in the secret, if it can have one there. */
  hint(path: readonly Key[], secret: string): string | undefined {
    const start = this.target?.path ?? [];
    if (!startsWithPath(path, start)) return undefined;
    const key = path.slice(start.length).join("--");
    return `${key ? `add ${key}` : "give a value"} to ${secret}`;
  }

  get #hasFields(): boolean {
    return !this.target || isGroup(this.target, this.#ctx);
  }

  /** Gives a scalar as it was written where its field takes a string, or where a double would lose digits. */
  #exact({ value, position }: Json, name: string, naming: SecretNaming): unknown {
    const part = (item: unknown, key: Key): unknown =>
      this.#exact({ value: item, position: position?.children?.get(key) }, `${name}.${key}`, naming);
    if (Array.isArray(value)) return value.map(part);
    if (isPlainObject(value)) return mapValues(value, part);
    if (!["number", "bigint", "boolean"].includes(typeof value)) return value;
    const written = position?.literal ?? String(value);
    const isRounded = written !== String(value) && written.replace(/e.*|\D/gi, "").length > SAFE_DIGITS;
    return isRounded || this.#ctx.match(name, naming)?.isText ? written : value;
  }
}
