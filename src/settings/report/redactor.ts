// Masks the secrets of loaded settings in any text.

import { DefinitionError } from "../../base/definition-error.js";
import { isObject, isThenable } from "../../base/objects.js";
import { maskRanges } from "../../secrets/mask.js";
import { searchFor } from "../../secrets/text-search.js";
import { listSecrets } from "./listed-secrets.js";
import { provenanceOf } from "./provenance.js";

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
    version = provenanceOf(settings) ?? settings;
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
