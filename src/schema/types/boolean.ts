import type { Run } from "../core/run.js";
import { Schema } from "../core/schema.js";
import { checkNoOptions } from "./bounds.js";

const TRUE_WORDS = ["true", "yes", "on", "y", "t", "1"];
const FALSE_WORDS = ["false", "no", "off", "n", "f", "0"];

/** The boolean that a word such as `yes` or `off` stands for. */
export function booleanFromText(text: string): boolean | undefined {
  const word = text.trim().toLowerCase();
  return TRUE_WORDS.includes(word) || (FALSE_WORDS.includes(word) ? false : undefined);
}

function parseBoolean(input: unknown, run: Run): unknown {
  if (typeof input === "boolean") return input;
  if ((typeof input !== "string" && !Number.isSafeInteger(input)) || !run.mayConvert()) {
    return run.fail("bool_type", "expected true or false", input);
  }
  return booleanFromText(String(input)) ?? run.fail("bool_parsing", "expected true or false", input);
}

/** A boolean. Also takes yes/no, on/off, y/n, t/f and 1/0, in any letter case. */
export function boolean(...none: []): Schema<boolean, boolean> {
  checkNoOptions("t.boolean", none);
  return new Schema({ kind: "boolean" }, () => parseBoolean);
}
