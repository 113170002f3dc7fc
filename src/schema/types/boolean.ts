import type { Run } from "../core/run.js";
import { Schema } from "../core/schema.js";
import { checkNoOptions } from "./bounds.js";

/** The boolean that a word such as `yes` or `off` stands for. */
export function booleanFromText(text: string): boolean | undefined {
  const word = text.trim().toLowerCase();
  if (["true", "yes", "on", "y", "t", "1"].includes(word)) return true;
  return ["false", "no", "off", "n", "f", "0"].includes(word) ? false : undefined;
}

function readBoolean(input: unknown, run: Run): unknown {
  if ((typeof input !== "string" && !Number.isSafeInteger(input)) || !run.mayConvert()) {
    return run.fail("bool_type", "expected true or false", input);
  }
  return booleanFromText(String(input)) ?? run.fail("bool_parsing", "expected true or false", input);
}

function parseBoolean(input: unknown, run: Run): unknown {
  if (typeof input === "boolean") return input;
  return (input === "true" || input === "false") && run.mayConvert()
    ? input === "true"
    : readBoolean(input, run);
}

/** A boolean. Also takes yes/no, on/off, y/n, t/f and 1/0, in any letter case. */
export function boolean(...none: []): Schema<boolean, boolean> {
  checkNoOptions("t.boolean", none);
  return new Schema({ kind: "boolean" }, () => parseBoolean);
}
