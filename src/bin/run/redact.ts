// Masks secrets in a stream. Bytes are handled as Latin-1 text, so that output which is not UTF-8 passes unharmed.
import { maskRanges } from "../../secrets/mask.js";
import { searchFor } from "../../secrets/text-search.js";
import { listSecrets } from "../../settings/report/listed-secrets.js";
import type { Filter } from "./program.js";

/** Where the text ends in what may be the start of a form, or else its length. */
function unfinishedAt(text: string, forms: readonly string[]): number {
  let earliest = text.length;
  for (const form of forms) {
    const first = form.charAt(0);
    let at = text.indexOf(first, text.length - form.length + 1);
    while (at >= 0 && at < earliest && !form.startsWith(text.slice(at))) at = text.indexOf(first, at + 1);
    if (at >= 0 && at < earliest) earliest = at;
  }
  return earliest;
}

/** Masks every form of each secret. It holds back only an ending that the next chunk may make a secret. */
export function redactingFilter(settings: object): Filter {
  const forms = listSecrets(settings).flatMap((secret) =>
    secret.forms.map((form) => Buffer.from(form).toString("latin1")),
  );
  const search = searchFor(forms);
  return async function* (chunks) {
    let held = "";
    for await (const chunk of chunks) {
      const text = held + chunk.toString("latin1");
      const ranges = search(text);
      const unfinished = unfinishedAt(text, forms);
      const cut = ranges.find(([start, end]) => start < unfinished && unfinished < end)?.[0] ?? unfinished;
      held = text.slice(cut);
      const finished = ranges.filter(([start]) => start < cut);
      yield Buffer.from(maskRanges(text.slice(0, cut), finished), "latin1");
    }
    yield Buffer.from(maskRanges(held, search(held)), "latin1");
  };
}
