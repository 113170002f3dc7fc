// A key cannot be concealed as a value can, so an object with a secret among its keys is masked as a whole.

import { maskUrls } from "../../secrets/mask.js";
import { encodedForms, MIN_SECRET_LENGTH, textsOf } from "../../secrets/secret-texts.js";
import { searchFor } from "../../secrets/text-search.js";
import { noteOn, notesOf } from "../core/notes.js";
import type { Run } from "../core/run.js";
import { hasParts, partsOf } from "./secrets-in.js";

/** Has an object masked as a whole, also when it is printed on its own. */
export function concealKeys(holder: object): void {
  noteOn(holder).hasSecretKeys = true;
}

/** Whether a value has parts and was made by this run for settings, so that it is nobody else's. */
export function mayMark(value: unknown, run: Run): value is object {
  return run.isForSettings && hasParts(value) && !run.borrowed?.has(value) && !notesOf(value)?.isDeeplyFrozen;
}

/** The keys of each object in a value. A credential in a key is masked where it stands, so it is left out. */
function keysIn(root: unknown): [holder: object, keys: string[]][] {
  const found: [object, string[]][] = [];
  const pending = new Set([root]);
  for (const holder of pending) {
    if (!hasParts(holder)) continue;
    const parts = partsOf(holder);
    found.push([holder, parts.flatMap(([key]) => (typeof key === "string" ? maskUrls(key) : []))]);
    for (const [, part] of parts) pending.add(part);
  }
  return found;
}

const isTelling = (text: string): boolean => text.length >= MIN_SECRET_LENGTH;

/** The objects in a value with a key that is one of the secrets, shows one, or is a piece of one. */
export function keyedBy(root: unknown, secrets: readonly unknown[]): object[] {
  if (secrets.length === 0 || !hasParts(root)) return [];
  const holders = keysIn(root);
  const longest = holders.flatMap(([, keys]) => keys).reduce((most, key) => Math.max(most, key.length), 0);
  const texts = textsOf(secrets);
  const allText = [...texts].join("\0");
  const fitting = [...texts].filter((text) => isTelling(text) && text.length <= longest);
  const search = searchFor(fitting.flatMap(encodedForms));
  const isSecret = (key: string): boolean =>
    texts.has(key) || (isTelling(key) && (allText.includes(key) || search(key).length > 0));
  return holders.filter(([, keys]) => keys.some(isSecret)).map(([holder]) => holder);
}
