// The one place where raw issues become issues, and so the one place where input is masked.

import type { Issue } from "../../base/issue.js";
import { getOwn, isBytes, isDate, isObject, isPlainObject } from "../../base/objects.js";
import { cut, escapeControls, quote } from "../../base/text.js";
import { MASK } from "../../secrets/mask.js";
import { maskCredentials, maskMessages, maskPath, urlPasswords } from "../../secrets/mask-messages.js";
import { Secret } from "../../secrets/secret.js";
import { textsOf } from "../../secrets/secret-texts.js";
import { MAX_ISSUES, type RawIssue } from "../core/run.js";
import { resolveSecrets } from "../secrecy/secrets-in.js";
import { TOO_MANY } from "./render.js";

/** Lists and objects are only named, since anything may be inside them. */
function describe(input: unknown): string {
  if (typeof input === "string") return quote(input);
  if (typeof input === "function" || typeof input === "symbol") return `a ${typeof input}`;
  if (!isObject(input)) return cut(String(input));
  if (input instanceof Secret) return "a secret";
  if (isDate(input)) return input.toJSON() ?? "an invalid date";
  if (isBytes(input)) return "bytes";
  if (Array.isArray(input)) return "a list";
  return isPlainObject(input) ? "an object" : "an instance of a class";
}

/** The messages of validators and other libraries, without the secrets or the password of a URL that they were given. */
function maskQuotedSecrets(
  rawIssues: readonly RawIssue[],
  secrets: readonly unknown[],
): Map<RawIssue, string> {
  const quoting = rawIssues.filter((rawIssue) => rawIssue.mayQuoteSecrets);
  if (quoting.length === 0) return new Map();
  const passwords = quoting.map(({ input }) => (typeof input === "string" ? urlPasswords(input) : []));
  const messages = quoting.map(({ message }) => message);
  const masked = maskMessages(messages, textsOf([resolveSecrets(secrets), passwords]));
  return new Map(quoting.map((rawIssue, index) => [rawIssue, cut(masked[index] ?? "", 1000)]));
}

function buildIssue(rawIssue: RawIssue, safeMessage: string): Issue {
  const input = typeof rawIssue.input === "string" ? maskCredentials(rawIssue.input) : rawIssue.input;
  let message = safeMessage;
  if (rawIssue.showsInput) message += `, got ${rawIssue.isSecret ? MASK : describe(input)}`;
  const issue: Issue = {
    code: rawIssue.code,
    path: maskPath(rawIssue.path),
    message: escapeControls(message),
  };
  if (!rawIssue.isSecret) {
    if (typeof input === "string") issue.input = cut(input, 1000);
    else if (typeof input === "bigint") issue.input = cut(String(input), 1000);
    else if (typeof input === "number" || typeof input === "boolean" || input === null) issue.input = input;
  }
  if (rawIssue.origin) issue.origin = rawIssue.origin;
  if (rawIssue.hint) issue.hint = rawIssue.hint;
  const custom = getOwn(rawIssue.messages, rawIssue.code);
  if (custom !== undefined) issue.message = String(typeof custom === "function" ? custom(issue) : custom);
  return issue;
}

/** Turns raw issues into issues that are safe to print. Past the limit, a last one says that there are more. */
export function buildIssues(rawIssues: readonly RawIssue[], secrets: readonly unknown[]): Issue[] {
  const kept = rawIssues.slice(0, MAX_ISSUES);
  const masked = maskQuotedSecrets(kept, secrets);
  const issues = kept.map((rawIssue) => buildIssue(rawIssue, masked.get(rawIssue) ?? rawIssue.message));
  if (rawIssues.length > MAX_ISSUES)
    issues[MAX_ISSUES - 1] = { code: "limit_exceeded", path: [], message: TOO_MANY };
  return issues;
}
