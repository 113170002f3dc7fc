import type { IssueCode } from "../../base/issue.js";
import type { Type } from "../core/definition.js";
import type { Runner } from "../core/run.js";
import { Schema } from "../core/schema.js";

/** A runner for text in a format. `read` gets the text trimmed, and gives `undefined` if it is bad. */
export function formatRunner(
  read: (text: string) => unknown,
  expected: string,
  code: IssueCode,
  typeCode: IssueCode = "string_type",
): Runner {
  return (input, run) => {
    if (typeof input !== "string") return run.fail(typeCode, `expected ${expected}`, input);
    return read(input.trim()) ?? run.fail(code, `expected ${expected}`, input);
  };
}

/** A string type in a format. */
export function format(type: Type, ...runner: Parameters<typeof formatRunner>): Schema<string, string> {
  return new Schema(type, () => formatRunner(...runner));
}
