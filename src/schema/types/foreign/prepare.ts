// Turns what a load has merged into the input that another library expects. It refuses nothing.
import { readJson } from "../../../base/json.js";
import {
  type Dictionary,
  getOwn,
  isPlainObject,
  type Key,
  mapValues,
  setOwn,
} from "../../../base/objects.js";
import { Secret } from "../../../secrets/secret.js";
import type { Run } from "../../core/run.js";
import { Validated } from "../../core/validators.js";
import { booleanFromText } from "../boolean.js";
import { looseChoice } from "../choice.js";
import { numberFromText, wholeDigits } from "../number-text.js";
import { datetime } from "../temporal.js";
import { OPAQUE, type Sketch } from "./sketch.js";

/** The value that text stands for in a type that is no string, if it stands for one. */
function fromText(text: string, { kind, values = [], coerces }: Sketch): unknown {
  if (kind === "int" || kind === "number") return numberFromText(text);
  if (kind === "boolean") return booleanFromText(text);
  if (kind === "datetime") return coerces ? undefined : datetime().safeParse(text).value;
  const digits = kind === "bigint" ? wholeDigits(text) : undefined;
  if (digits !== undefined) return BigInt(digits);
  const choice = looseChoice(values, text);
  // How a string must be spelt is for the library to say.
  return typeof choice === "string" ? undefined : choice;
}

/** The variant that an object's tag names. */
export function variantOf({ tag = "", parts = [] }: Sketch, input: unknown): Sketch | undefined {
  const given = getOwn(input, tag);
  return parts.find(({ fields }) => {
    const field = fields?.[tag];
    const written = given ?? field?.fallback?.get();
    return field?.values?.some(
      (value) => value === written || (typeof written === "string" && value === fromText(written, field)),
    );
  });
}

/** The sketch of the part of a value under a key. */
export function partOf({ kind, fields, parts = [] }: Sketch, key: Key): Sketch | undefined {
  if (fields) return Object.hasOwn(fields, key) ? fields[key] : undefined;
  return parts[kind === "tuple" ? Number(key) : 0];
}

function asJson(text: string): unknown {
  try {
    return readJson(text).value;
  } catch {
    return undefined;
  }
}

/** What else a scalar may stand for, should the library refuse it. */
export interface Reading {
  /** From the start of the input. */
  path: Key[];
  /** The scalar is text, and is read as JSON. Otherwise it is YAML's, and is read as the text that was written. */
  isJson: boolean;
  /** Gives nothing if there is no such reading. */
  read(): unknown;
}

/** One input on its way to another library. */
export class Preparation {
  readonly readings: Reading[] = [];
  readonly #run: Run;
  readonly #depth: number;
  readonly #isField: boolean;
  #isInJson = false;

  constructor(run: Run, { isField = false }: Sketch) {
    this.#isField = isField;
    this.#run = run;
    this.#depth = run.path.length;
  }

  /** The input with its text converted, its secrets revealed and its unknown keys dealt with. */
  prepare(given: unknown, declared: Sketch): unknown {
    const run = this.#run;
    if (given instanceof Validated) return this.prepare(given.value, declared);
    const input: unknown = given instanceof Secret && declared.isSecret ? given.reveal() : given;
    const sketch = (declared.tag && variantOf(declared, input)) || declared;
    const { kind } = sketch;
    if (typeof input === "string" || (typeof input === "number" && kind === "bigint"))
      return this.#scalar(input, sketch);
    if (typeof input === "number" || typeof input === "boolean") return this.#typed(input, sketch);
    if (kind === "opaque" || kind === "taggedUnion") return input;
    if (isPlainObject(input))
      return sketch.fields
        ? this.#fields(input, sketch)
        : kind === "record"
          ? mapValues(input, (item, key) => this.#part(item, key, sketch))
          : input;
    if (!Array.isArray(input) || !sketch.parts || kind === "record") return input;
    const items = input.map((item, index) => this.#part(item, index, sketch));
    return kind === "set" && run.origins ? new Set(items) : items;
  }

  #scalar(input: string | number, sketch: Sketch): unknown {
    const form = this.#isInJson ? "data" : this.#run.origins ? this.#run.form() : "code";
    if (form === "text" && sketch.parts) return this.#json(String(input), sketch);
    const jsonLacksType = sketch.kind === "datetime" || sketch.kind === "bigint";
    // Left to the library, the string "false" would be true.
    const isMisread = sketch.kind === "boolean" && sketch.coerces && this.#run.origins;
    const isConverted = form === "text" || (form === "data" && jsonLacksType) || isMisread;
    const value = isConverted ? fromText(String(input), sketch) : undefined;
    if (value === undefined && form === "text" && !sketch.coerces)
      this.#offer(true, () => asJson(String(input)));
    return value ?? input;
  }

  /** The text of a list or a record that the load has handed over whole. */
  #json(text: string, sketch: Sketch): unknown {
    const data = asJson(text);
    if (data === undefined) return text;
    this.#run.origins?.markAsJson(this.#run.path);
    this.#isInJson = true;
    const value = this.prepare(data, sketch);
    this.#isInJson = false;
    return value;
  }

  #typed(input: number | boolean, sketch: Sketch): unknown {
    const text = this.#run.origins?.writtenText(this.#run);
    if (text !== undefined) this.#offer(false, () => fromText(text, sketch) ?? text);
    return input;
  }

  #offer(isJson: boolean, read: () => unknown): void {
    this.readings.push({ path: this.#run.path.slice(this.#depth), isJson, read });
  }

  #part(item: unknown, key: Key, holder: Sketch): unknown {
    this.#run.path.push(key);
    const value = this.prepare(item, partOf(holder, key) ?? OPAQUE);
    this.#run.path.pop();
    return value;
  }

  #fields(input: Dictionary, sketch: Sketch): Dictionary {
    const prepared: Dictionary = {};
    const isForLibrary = this.#isField && sketch.extra !== "forbid";
    for (const [key, item] of Object.entries(input)) {
      const isKept =
        partOf(sketch, key) !== undefined ||
        (this.#run.origins?.keepsExtra(this.#run, key, isForLibrary) ?? true);
      if (isKept) setOwn(prepared, key, this.#part(item, key, sketch));
    }
    return prepared;
  }
}
