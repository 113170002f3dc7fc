// Marks the parts of a result that are secret without being a `Secret`, so that whatever prints them masks them.

import { isObject, isPlainObject, isUrl, type Key } from "../../base/objects.js";
import { credentialsIn, maskUrls } from "../../secrets/mask.js";
import { Secret } from "../../secrets/secret.js";
import { encodedForms, textsOf } from "../../secrets/secret-texts.js";
import { noteOn, notesOf } from "../core/notes.js";
import { hasParts, isConcealed, partsOf, secretsIn } from "./secrets-in.js";

/** Whether a value needs a mark to be masked. A `Secret` masks itself, and absence tells nothing. */
export function isConcealable(value: unknown): boolean {
  return value !== undefined && value !== null && !(value instanceof Secret);
}

/** Marks one part of `holder` as secret. */
export function concealPart(holder: object, key: Key): void {
  const notes = noteOn(holder);
  notes.concealed ??= new Set();
  notes.concealed.add(key);
}

/** Gives `copy` the marks of `original`. */
export function concealAlike(copy: object, original: object): void {
  for (const key of notesOf(original)?.concealed ?? []) concealPart(copy, key);
  if (notesOf(original)?.hasSecretKeys) noteOn(copy).hasSecretKeys = true;
}

/** A secret shorter than this turns up inside other text by chance. */
const SHORT = 4;

/** Gives a test of whether a value that has no parts shows one of the secrets, other than as a credential. */
function copyTest(secrets: unknown): (value: unknown) => boolean {
  const texts = [...textsOf(secrets)];
  const shows = (text: string): boolean => {
    const credentials = credentialsIn(text);
    const rest = maskUrls(text);
    const isShown = (secret: string): boolean =>
      secret.length < SHORT ? rest === secret : encodedForms(secret).some((form) => rest.includes(form));
    return texts.some((secret) => !credentials.includes(secret) && isShown(secret));
  };
  return (value) => {
    if (!isConcealable(value)) return false;
    if (!isObject(value) || isUrl(value)) return shows(String(value));
    // Nothing masks a credential inside an instance of some class.
    return [...textsOf(value)].some((text) => texts.includes(text) || shows(text));
  };
}

/**
 * Finds where the text of some secrets has been copied into a value. Each place is a holder and a key, or
 * nothing for the value as a whole.
 */
export function copiesIn(root: unknown, secrets: unknown): ([holder: object, key: Key] | undefined)[] {
  const isCopy = copyTest(secrets);
  const places: ReturnType<typeof copiesIn> = [];
  const visited = new Set<object>();
  const visit = (value: unknown, place?: [object, Key]): void => {
    if (!hasParts(value)) {
      if (isCopy(value)) places.push(place);
    } else if (!visited.has(value)) {
      visited.add(value);
      for (const [key, item] of partsOf(value)) if (!isConcealed(value, key)) visit(item, [value, key]);
    }
  };
  visit(root);
  return places;
}

/** Conceals the parts of a value into which the secrets were copied. Says whether the value itself is a copy. */
export function concealCopies(value: unknown, secrets: unknown): boolean {
  const places = copiesIn(value, secrets);
  for (const place of places) if (place) concealPart(...place);
  return places.includes(undefined);
}

/** After a `before`: conceals each field into which it has copied one of the secrets of its input. */
export function concealMoved(result: unknown, input: unknown, secrets: unknown): void {
  if (!hasParts(result)) return;
  for (const [key, item] of partsOf(result)) {
    const isAsGiven = isPlainObject(input) && input[key] === item;
    if (!isAsGiven && concealCopies(item, secrets)) concealPart(result, key);
  }
}

/** An object with a key called `toJSON` cannot have that method, so what it must mask is made non-enumerable. */
export function hideFromJson(holder: object): void {
  for (const { kind, path } of secretsIn(holder)) {
    const [key] = path;
    if (kind !== "secret" && key !== undefined) Object.defineProperty(holder, key, { enumerable: false });
  }
}
