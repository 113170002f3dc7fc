/** What stands in the place of a secret. */
export const MASK: string = "**********";

/** Validators such as `JSON.parse` quote only a part of their input; this much of a secret is masked too. */
const FRAGMENT = 10;

/** Where the password lies in a URL whose authority starts at `start` and which stops at `end`. */
function passwordRange(text: string, start: number, end: number): [number, number] | undefined {
  const url = text.slice(start, end);
  const colon = url.indexOf(":");
  // The last "@", since people leave "@", "/" and "#" in passwords unescaped.
  const at = url.lastIndexOf("@");
  if (colon < 0 || at <= colon + 1 || /[/?#[]/.test(url.slice(0, colon))) return undefined;
  const isWebPort =
    /(?:http|ws)s?:\/\/$/i.test(text.slice(Math.max(0, start - 8), start)) &&
    /^[^@:]*:\d{1,5}[/?#]/.test(url);
  return isWebPort ? undefined : [start + colon + 1, start + at];
}

/** The text with the password of every URL in it masked, also one in a `password=` parameter. */
export function maskUrls(text: string): string {
  let marker = text.indexOf("://");
  if (marker < 0) return text;
  let masked = "";
  let copied = 0;
  while (marker >= 0) {
    const start = marker + 3;
    marker = text.indexOf("://", start);
    const range = passwordRange(text, start, marker < 0 ? text.length : marker);
    if (!range) continue;
    masked += text.slice(copied, range[0]) + MASK;
    copied = range[1];
  }
  masked += text.slice(copied);
  return masked.includes("=")
    ? masked.replace(/([?&;]\w{0,16}(?:password|passwd|pwd)=)[^&;\s]+/gi, `$1${MASK}`)
    : masked;
}

/** As `maskUrls`, for rejected input, where `user:password@host` may have lost its scheme or a slash. */
export function maskCredentials(text: string): string {
  if (text.includes("://")) return maskUrls(text);
  const range = passwordRange(text, 0, text.length);
  return range ? text.slice(0, range[0]) + MASK + text.slice(range[1]) : text;
}

/** The message with each of the secrets masked: whole or in part, in any letter case, escaped or not. */
export function maskSecrets(message: string, secrets: Iterable<string>): string {
  // A few letters change length when lower-cased, which would shift every later position.
  const fold = (text: string): string => text.replace(/[^İ]+/g, (run) => run.toLowerCase());
  const folded = fold(message);
  const starts = new Map<string, number[]>();
  for (let at = 0; at + FRAGMENT <= folded.length; at++) {
    const fragment = folded.slice(at, at + FRAGMENT);
    if (!starts.get(fragment)?.push(at)) starts.set(fragment, [at]);
  }
  const hidden = new Uint8Array(message.length);
  for (const secret of secrets) {
    const escaped = [
      JSON.stringify(secret).slice(1, -1),
      new URLSearchParams({ s: secret }).toString().slice(2),
    ];
    for (const form of new Set([secret, secret.trim(), ...escaped].map(fold))) {
      if (form === "") continue;
      for (let at = folded.indexOf(form); at >= 0; at = folded.indexOf(form, at + form.length)) {
        hidden.fill(1, at, at + form.length);
      }
      for (let from = 0; from + FRAGMENT <= form.length; from++) {
        const fragment = form.slice(from, from + FRAGMENT);
        for (const at of starts.get(fragment) ?? []) hidden.fill(1, at, at + FRAGMENT);
        starts.delete(fragment);
      }
    }
  }
  let masked = "";
  for (let at = 0; at < message.length; at++) {
    if (!hidden[at]) masked += message[at];
    else if (!hidden[at - 1]) masked += MASK;
  }
  return maskUrls(masked);
}
