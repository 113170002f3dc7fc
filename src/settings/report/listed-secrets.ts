// The secrets that `redactor` masks and `scan` looks for.
import { type Key, startsWithPath } from "../../base/objects.js";
import { holdsSecret } from "../../schema/core/inspect.js";
import { secretsIn } from "../../schema/secrecy/secrets-in.js";
import { maskPath } from "../../secrets/mask-messages.js";
import { Secret } from "../../secrets/secret.js";
import { encodedForms, MIN_SECRET_LENGTH, textsOf } from "../../secrets/secret-texts.js";
import type { Merged } from "../merge/merged.js";
import { holdsOneWay, isOneWay } from "../plan/one-way.js";
import { provenanceOf } from "./provenance.js";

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

/** Each secret that a value holds. */
function heldSecrets(holder: unknown): ListedSecret[] {
  return secretsIn(holder).map(({ path, value }) => {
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

/** What the fields around a node make of it. */
interface Surroundings {
  path: Key[];
  isSecret: boolean;
  /** The settings may hold something other than its input. */
  isChanged: boolean;
  /** A key on the way is secret, so the path stops short of it. */
  isCut: boolean;
}

/** The secrets in what the sources gave. */
function givenSecrets(node: Merged, outer: Surroundings): ListedSecret[] {
  const { shape, parts, items, input } = node.resolved();
  const isSecret = outer.isSecret || node.shape.isSecret || shape.isSecret;
  const isChanged = outer.isChanged || isOneWay(node.shape) || isOneWay(shape) || shape.type.kind === "bytes";
  if (parts || items) {
    const isCut = outer.isCut || isSecret || node.hasSecretKeys();
    const found: ListedSecret[] = [];
    node.forEachPart((part, key) => {
      const path = isCut ? outer.path : [...outer.path, key];
      found.push(...givenSecrets(part, { path, isSecret, isChanged, isCut }));
    });
    return found;
  }
  if (input === undefined || !(isSecret || isChanged || holdsOneWay(shape))) return [];
  // A union of scalars does not keep which branch took its input.
  const mayBeSecret = isSecret || node.isFromSecret() || holdsSecret(shape.schema);
  const listed = heldSecrets(mayBeSecret ? new Secret(input) : input);
  return listed.map((secret) => ({ ...secret, path: maskPath(outer.path) }));
}

/**
 * Each secret of loaded settings, as they hold it and as it was given. After a transform they no longer hold
 * the given text, but it is still in the environment, and it is what gets copied into files.
 */
export function listSecrets(settings: object): ListedSecret[] {
  const secrets = heldSecrets(settings);
  const root = provenanceOf(settings)?.merged;
  const top: Surroundings = { path: [], isSecret: false, isChanged: false, isCut: false };
  const known = new Set(secrets.flatMap(({ forms }) => forms));
  for (const given of root ? givenSecrets(root, top) : []) {
    const forms = given.forms.filter((form) => !known.has(form));
    if (forms.length === 0) continue;
    const same = secrets.find(({ path }) => startsWithPath(given.path, path));
    if (same) same.forms = [...new Set([...same.forms, ...forms])];
    else secrets.push(given);
  }
  return secrets;
}
