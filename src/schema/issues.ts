// The one place where drafts become issues, and so the one place where input is masked.
import type { Issue } from "../base/issue.js";
import { getOwn, isObject, isPlainObject } from "../base/objects.js";
import { cut, escapeControls, quote } from "../base/text.js";
import { MASK, maskCredentials, maskSecrets, urlPasswords } from "./mask.js";
import type { Draft } from "./run.js";
import { Secret, textsOf } from "./secret.js";

/** Lists and objects are only named, since anything may be inside them. */
function describe(input: unknown): string {
  if (typeof input === "string") return quote(input);
  if (typeof input === "function" || typeof input === "symbol") return `a ${typeof input}`;
  if (!isObject(input)) return cut(String(input));
  if (input instanceof Secret) return "a secret";
  if (input instanceof Date) return input.toJSON() ?? "an invalid date";
  if (input instanceof Uint8Array) return "bytes";
  if (Array.isArray(input)) return "a list";
  return isPlainObject(input) ? "an object" : "an instance of a class";
}

/** A validator's or another library's message, without the secrets or the password of a URL that it was given. */
function maskForeign({ message, input }: Draft, secrets: Iterable<string>): string {
  const passwords = typeof input === "string" ? urlPasswords(input) : [];
  return cut(maskSecrets(message, [...secrets, ...passwords]), 1000);
}

function buildIssue(draft: Draft, secretTexts: () => Iterable<string>): Issue {
  const input = typeof draft.input === "string" ? maskCredentials(draft.input) : draft.input;
  let message = draft.isForeign ? maskForeign(draft, secretTexts()) : draft.message;
  if (draft.showsInput) message += `, got ${draft.isSecret ? MASK : describe(input)}`;
  const issue: Issue = { code: draft.code, path: draft.path, message: escapeControls(message) };
  if (!draft.isSecret) {
    if (typeof input === "string") issue.input = cut(input, 1000);
    else if (typeof input === "bigint") issue.input = cut(String(input), 1000);
    else if (typeof input === "number" || typeof input === "boolean" || input === null) issue.input = input;
  }
  if (draft.origin) issue.origin = draft.origin;
  if (draft.hint) issue.hint = draft.hint;
  const custom = getOwn(draft.messages, draft.code);
  if (custom !== undefined) issue.message = String(typeof custom === "function" ? custom(issue) : custom);
  return issue;
}

/** Turns drafts into issues that are safe to print. */
export function buildIssues(drafts: readonly Draft[], secrets: readonly unknown[]): Issue[] {
  let texts: Set<string> | undefined;
  const secretTexts = (): Set<string> => {
    texts ??= textsOf(secrets);
    return texts;
  };
  return drafts.map((draft) => buildIssue(draft, secretTexts));
}
