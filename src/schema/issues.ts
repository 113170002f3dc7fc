// The one place where drafts become issues, and so the one place where input is masked.
import type { Issue } from "../base/issue.js";
import { getOwn, isObject, isPlainObject } from "../base/objects.js";
import { cut, escapeControls, quote } from "../base/text.js";
import { MASK } from "./mask.js";
import { maskCredentials, maskMessages, maskPath, urlPasswords } from "./mask-messages.js";
import type { Draft } from "./run.js";
import { Secret } from "./secret.js";
import { textsOf } from "./secret-texts.js";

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

/** The messages of validators and other libraries, without the secrets or the password of a URL that they were given. */
function maskForeign(drafts: readonly Draft[], secrets: readonly unknown[]): Map<Draft, string> {
  const foreign = drafts.filter((draft) => draft.isForeign);
  if (foreign.length === 0) return new Map();
  const passwords = foreign.map(({ input }) => (typeof input === "string" ? urlPasswords(input) : []));
  const messages = foreign.map(({ message }) => message);
  const masked = maskMessages(messages, textsOf([secrets, passwords]));
  return new Map(foreign.map((draft, index) => [draft, cut(masked[index] ?? "", 1000)]));
}

function buildIssue(draft: Draft, safeMessage: string): Issue {
  const input = typeof draft.input === "string" ? maskCredentials(draft.input) : draft.input;
  let message = safeMessage;
  if (draft.showsInput) message += `, got ${draft.isSecret ? MASK : describe(input)}`;
  const issue: Issue = { code: draft.code, path: maskPath(draft.path), message: escapeControls(message) };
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
  const masked = maskForeign(drafts, secrets);
  return drafts.map((draft) => buildIssue(draft, masked.get(draft) ?? draft.message));
}
