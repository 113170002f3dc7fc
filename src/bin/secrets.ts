// The secrets that `run` masks and `scan` looks for.
import { type Key, startsWithPath } from "../base/objects.js";
import { holdsOneWay, isOneWay } from "../describe/write/undo.js";
import { holdsSecret } from "../schema/core/inspect.js";
import { type ListedSecret, listSecrets } from "../schema/secrecy/redactor.js";
import { maskPath } from "../secrets/mask-messages.js";
import { Secret } from "../secrets/secret.js";
import type { Merged } from "../settings/merge/merged.js";
import { provenanceOf } from "../settings/report/provenance.js";

/** What the fields around a node make of it. */
interface Place {
  path: Key[];
  isSecret: boolean;
  /** The settings may hold something other than its input. */
  isChanged: boolean;
  /** A key on the way is secret, so the path stops short of it. */
  isCut: boolean;
}

/** The secrets in what the sources gave. */
function givenSecrets(node: Merged, outer: Place): ListedSecret[] {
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
  const listed = listSecrets(mayBeSecret ? new Secret(input) : input);
  return listed.map((secret) => ({ ...secret, path: maskPath(outer.path) }));
}

/**
 * What `redactor` knows, and each secret as it was given too. After a transform the settings no longer hold
 * that text, but it is what `run` passes on and what gets copied into files.
 */
export function secretsOfLoad(settings: object): ListedSecret[] {
  const secrets = listSecrets(settings);
  const root = provenanceOf(settings)?.merged;
  const top: Place = { path: [], isSecret: false, isChanged: false, isCut: false };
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
