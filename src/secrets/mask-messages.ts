// Masks secrets in text that the library did not write: rejected input, and messages of validators and sources.

import type { Key } from "../base/objects.js";
import { type Caution, connectionRanges } from "./connection-strings.js";
import { credentialsIn, MASK, maskRanges, maskText, maskUrls, passwordRange } from "./mask.js";
import { encodedForms } from "./secret-texts.js";

/** The credentials in rejected input. */
export function urlPasswords(text: string): string[] {
  return credentialsIn(text, "rejected");
}

/** A path with the password masked in each key that is a URL. */
export function maskPath(path: readonly Key[]): Key[] {
  return path.map((key) => (typeof key === "string" ? maskUrls(key) : key));
}

/** As `maskUrls`, for rejected input, where `user:password@host` may have lost its scheme, a slash or its host. */
export function maskCredentials(input: string): string {
  const text = maskRanges(input, connectionRanges(input, "rejected"));
  if (!text.includes("://")) {
    const range = passwordRange(text, 0, text.length);
    return range ? maskRanges(text, [range]) : text;
  }
  // With no "@", what stands where the port belongs and is no number may be a password that was cut short.
  const beforePort = text.includes("@") ? undefined : /:\/\/[^\s:/?#[]*:(?!-?\d*(?:[,/?#\s]|$))/.exec(text);
  return beforePort ? text.slice(0, beforePort.index) + beforePort[0] + MASK : maskText(text, "rejected");
}

/** Validators such as `JSON.parse` quote only a part of their input; this much of a secret is masked too. */
const FRAGMENT = 10;
/** A secret shorter than this is masked only as a word of its own, or the gaps in other words would spell it out. */
const SHORT = 4;

/** `JSON.parse` also quotes the one character at which it stopped. */
const JSON_TOKEN = /(Unexpected token) '.'/su;

/** Lower case, but for the one letter that would change its length and shift every later position. */
const fold = (text: string): string => text.replace(/[^İ]+/g, (run) => run.toLowerCase());

const isWordPart = (char: string = ""): boolean => /[\p{L}\d]/u.test(char);

/** Every run of `length` characters in the texts. */
function piecesOf(texts: readonly string[], length: number): Set<string> {
  const pieces = new Set<string>();
  for (const text of texts)
    for (let at = 0; at + length <= text.length; at++) pieces.add(text.slice(at, at + length));
  return pieces;
}

/** The short secrets, and those fragments of the long ones that some message holds. */
function needlesFor(folded: readonly string[], secrets: Iterable<string>): Set<string> {
  const present = piecesOf(folded, FRAGMENT);
  const needles = new Set<string>();
  for (const secret of secrets) {
    for (const form of encodedForms(secret).map(fold)) {
      if (form !== "" && form.length < FRAGMENT) needles.add(form);
      for (let at = 0; at + FRAGMENT <= form.length; at++) {
        const fragment = form.slice(at, at + FRAGMENT);
        if (present.has(fragment)) needles.add(fragment);
      }
    }
  }
  return needles;
}

function maskNeedles(message: string, needles: ReadonlySet<string>): string {
  const folded = fold(message);
  let masked = "";
  let hiddenUntil = -1;
  for (let at = 0; at < message.length; at++) {
    for (let end = Math.min(at + FRAGMENT, message.length); end > Math.max(at, hiddenUntil); end--) {
      if (!needles.has(folded.slice(at, end))) continue;
      if (end - at < SHORT && (isWordPart(folded[at - 1]) || isWordPart(folded[end]))) continue;
      if (at > hiddenUntil) masked += MASK;
      hiddenUntil = end;
    }
    if (at >= hiddenUntil) masked += message[at];
  }
  return masked;
}

/**
 * The messages with each of the secrets masked: whole or in part, in any letter case, escaped or not.
 * They are taken together, so that the time grows with messages plus secrets, and not with their product.
 */
export function maskMessages(
  messages: readonly string[],
  secrets: Iterable<string>,
  caution: Caution = "credentials",
): string[] {
  const needles = needlesFor(messages.map(fold), secrets);
  return messages.map((message) => {
    const masked = maskNeedles(message, needles);
    return maskText(masked === message ? message : masked.replace(JSON_TOKEN, "$1"), caution);
  });
}
