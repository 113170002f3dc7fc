// The texts by which a secret could turn up in a message, a log or a file.

import { isBytes, isDate, isMap, isObject, isRegExp, isSet, isUrl } from "../base/objects.js";
import { credentialsIn } from "./mask.js";
import { Secret } from "./secret.js";

/** Bytes as a text with one character for each, which is what `btoa` takes. */
const binaryOf = (bytes: Uint8Array): string =>
  Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");

const urlSafe = (base64: string): string => base64.replaceAll("+", "-").replaceAll("/", "_");

function textsOfBytes(bytes: Uint8Array): string[] {
  const hex = Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
  const base64 = btoa(binaryOf(bytes));
  return [new TextDecoder().decode(bytes), bytes.join(), hex, base64, urlSafe(base64).replaceAll("=", "")];
}

/** Every piece of text in a secret value, and each credential inside those on its own. */
export function textsOf(root: unknown): Set<string> {
  const texts = new Set<string>();
  const pending = new Set([root]);
  for (const value of pending) {
    if (typeof value === "string") for (const text of [value, ...credentialsIn(value)]) texts.add(text);
    else if (typeof value === "number" || typeof value === "bigint") texts.add(String(value));
    else if (value instanceof Secret) pending.add(value.reveal());
    else if (isBytes(value)) for (const text of textsOfBytes(value)) texts.add(text);
    else if (isDate(value)) texts.add(String(value)).add(value.toJSON() ?? "");
    else if (isRegExp(value)) texts.add(value.source);
    else if (isUrl(value)) pending.add(value.href);
    else if (isObject(value))
      for (const item of isSet(value) || isMap(value) ? value.values() : Object.values(value))
        pending.add(item);
  }
  texts.delete("");
  return texts;
}

/** Base64 of the text alone, and what is certain of it inside a longer one, such as `user:password`. */
function base64Forms(text: string): string[] {
  const binary = binaryOf(new TextEncoder().encode(text));
  const alone = btoa(binary);
  const inside = [0, 1, 2].map((lead) =>
    btoa(" ".repeat(lead) + binary).slice(
      Math.ceil((lead * 4) / 3),
      Math.floor(((lead + binary.length) * 4) / 3),
    ),
  );
  return [alone, alone.replaceAll("=", ""), ...inside].flatMap((form) => [form, urlSafe(form)]);
}

/** Encoders differ in what they leave as it is, and in how they write a space. */
function urlForms(text: string): string[] {
  const inQuery = new URLSearchParams({ s: text }).toString().slice(2);
  const spaced = inQuery.replaceAll("+", "%20");
  // Decoded again, since `encodeURIComponent` throws for half a surrogate pair.
  const wellFormed = decodeURIComponent(spaced);
  const component = encodeURIComponent(wellFormed);
  const strict = spaced.replaceAll("*", "%2A").replaceAll("%7E", "~");
  const asPassword = component.replace(/%2[46BC]/g, decodeURIComponent);
  const lowerCase = component.replace(/%../g, (code) => code.toLowerCase());
  return [inQuery, component, strict, asPassword, lowerCase, encodeURI(wellFormed)];
}

const jsonEscaped = (text: string): string => JSON.stringify(text).slice(1, -1);

/** `util.inspect` leaves double quotes as they are, and escapes single ones if the text has every kind. */
function inspectedForms(text: string): string[] {
  const escaped = text.split('"').map(jsonEscaped).join('"');
  return [escaped, escaped.replaceAll("'", "\\'")];
}

/** Python's and .NET's JSON, and esbuild's output, are all ASCII, and each escapes the rest in its own way. */
function asciiForms(text: string): string[] {
  const escaped = (write: (hex: string) => string): string =>
    jsonEscaped(text).replace(/[\x80-\uffff]/g, (char) =>
      write(char.charCodeAt(0).toString(16).padStart(4, "0")),
    );
  const upper = (hex: string): string => `\\u${hex.toUpperCase()}`;
  return [escaped((hex) => `\\u${hex}`), escaped(upper), escaped((hex) => upper(hex).replace("u00", "x"))];
}

/** Text this short turns up by chance, and so does its base64. */
export const MIN_SECRET_LENGTH: number = 6;

/** A text as written, trimmed, escaped as in JSON or by `util.inspect`, that again in JSON, URL-encoded and in base64. */
export function encodedForms(text: string): string[] {
  const escaped = [jsonEscaped(text), ...inspectedForms(text)].flatMap((form) => [form, jsonEscaped(form)]);
  const base64 = text.length < MIN_SECRET_LENGTH ? [] : base64Forms(text);
  return [...new Set([text, text.trim(), ...escaped, ...asciiForms(text), ...urlForms(text), ...base64])];
}
