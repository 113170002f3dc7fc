// Masks the secrets of loaded settings in any text.

import { DefinitionError } from "../../base/definition-error.js";
import { isObject, isThenable, type Key } from "../../base/objects.js";
import { maskRanges } from "../../secrets/mask.js";
import { maskPath } from "../../secrets/mask-messages.js";
import { encodedForms, MIN_SECRET_LENGTH, textsOf } from "../../secrets/secret-texts.js";
import { searchFor } from "../../secrets/text-search.js";
import { notesOf } from "../core/notes.js";
import { secretsIn } from "./secrets-in.js";

/** One secret of loaded settings, as text. */
export interface ListedSecret {
  /** The setting that holds it. Safe to print. */
  path: Key[];
  /** Its texts as written. A structure has one for each value in it. */
  texts: string[];
  /** What to search for: each text that is long enough, as written and in each encoding. */
  forms: string[];
  /** Whether some text of it is too short to search for. */
  isTooShort: boolean;
}

const isLongEnough = (text: string): boolean => text.trim().length >= MIN_SECRET_LENGTH;

/** Printers break and indent a key of several lines, so each long line counts too, but for PEM's labels. */
function linesOf(text: string): string[] {
  const lines = text.includes("\n") ? text.split("\n").map((line) => line.trim()) : [];
  return lines.filter((line) => line.length >= 16 && !line.startsWith("-----"));
}

/** Each secret of loaded settings, or of any other value. */
export function listSecrets(settings: unknown): ListedSecret[] {
  return secretsIn(settings).map(({ path, value }) => {
    const texts = [...textsOf(value)];
    const forms = texts.filter(isLongEnough).flatMap((text) => [...encodedForms(text), ...linesOf(text)]);
    return {
      path: maskPath(path),
      texts,
      forms: [...new Set(forms)],
      isTooShort: !texts.every(isLongEnough),
    };
  });
}

/** How many forms of replaced secrets are remembered: those of about a thousand secrets. */
const MAX_PAST_FORMS = 10_000;

function refuseArgument(): never {
  throw new DefinitionError(
    "invalid_option",
    "redactor takes loaded settings, or a function that returns them",
  );
}

/** The settings as they are now, and what changes when they do. Gives nothing while they cannot be loaded. */
function look(source: object): { settings: object; version: unknown } | undefined {
  let settings: unknown;
  let version: unknown;
  try {
    settings = typeof source === "function" ? source() : source;
    // `lazy()` is one object for many loads.
    version = (isObject(settings) && notesOf(settings)?.provenance) || settings;
  } catch {
    // A logger must still be able to say why the settings failed.
    return undefined;
  }
  return isObject(settings) && !isThenable(settings) ? { settings, version } : refuseArgument();
}

/**
 * Makes a function that masks every secret of these settings in a text: as written, JSON-escaped, URL-encoded
 * or in base64. Use it as a logger's last step. Secrets under six characters are left.
 * Given a function, it follows the settings that the function returns, and goes on masking earlier values.
 *
 * @example
 * const logger = pino({ hooks: { streamWrite: redactor(settings) } });
 */
export function redactor(settings: object | (() => object)): (text: string) => string {
  if (typeof settings === "function" && "~standard" in settings) refuseArgument();
  let knownVersion: unknown;
  let forms: string[] = [];
  let search = searchFor(forms);
  const follow = (): void => {
    const latest = look(settings);
    if (!latest || latest.version === knownVersion) return;
    knownVersion = latest.version;
    const present = new Set(listSecrets(latest.settings).flatMap((secret) => secret.forms));
    const past = forms.filter((form) => !present.has(form));
    const hasNews = past.length + present.size > forms.length;
    forms = [...past.slice(-MAX_PAST_FORMS), ...present];
    if (hasNews) search = searchFor(forms);
  };
  follow();
  return (text) => {
    if (typeof text !== "string")
      throw new TypeError("A redactor takes text: apply it after the line is formatted");
    follow();
    return maskRanges(text, search(text));
  };
}
