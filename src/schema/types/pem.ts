import type { Run } from "../core/run.js";
import { Schema } from "../core/schema.js";
import { checkNoOptions } from "./bounds.js";

const BEGIN = "-----BEGIN ";

/** Whether the text has a block, and each is closed, with its markers on lines of their own. Other text may lie between. */
function isPem(text: string): boolean {
  let open: string | undefined;
  let blocks = 0;
  for (const line of text.split("\n").map((each) => each.trim())) {
    if (open !== undefined) {
      if (line === `-----END ${open}-----`) open = undefined;
      else if (!/^(?:[A-Za-z\d+/=]*|[\w-]+: .*)$/.test(line)) return false;
    } else if (line.includes(BEGIN)) {
      open = /^-----BEGIN ([A-Z\d .#]+)-----$/.exec(line)?.[1];
      if (open === undefined) return false;
      blocks++;
    }
  }
  return blocks > 0 && open === undefined;
}

function fromBase64(text: string): string {
  try {
    return atob(text);
  } catch {
    return "";
  }
}

function parsePem(input: unknown, run: Run): unknown {
  // A key must not be printed, even if its field is not declared secret.
  const fail = (code: "string_type" | "value_error", message: string): unknown =>
    run.report({ code, message });
  if (typeof input !== "string") return fail("string_type", "expected PEM text");
  const text = input.includes(BEGIN) ? input : fromBase64(input);
  if (isPem(text)) return text;
  const unescaped = text.replace(/(?:\\r)?\\n/g, "\n");
  if (isPem(unescaped)) return unescaped;
  return text.includes(BEGIN)
    ? fail(
        "value_error",
        "expected PEM text, with its BEGIN and END markers on lines of their own and base64 between them",
      )
    : fail("value_error", `expected PEM text, which starts with ${BEGIN.trim()}, or base64 of it`);
}

/** A key or a certificate as PEM text with real line ends. It also takes `\n` as text, and base64 of the whole. */
export function pem(...none: []): Schema<string, string> {
  checkNoOptions("t.pem", none);
  return new Schema({ kind: "pem" }, () => parsePem);
}
