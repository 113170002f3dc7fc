/** What stands in the place of a secret. */
export const MASK: string = "**********";

/** Validators such as `JSON.parse` quote only a part of their input; this much of a secret is masked too. */
const FRAGMENT = 10;

/** A secret shorter than this is masked only as a word of its own, or the gaps in other words would spell it out. */
const SHORT = 4;

const PASSWORD_PARAMETER = /([?&;]\w{0,16}(?:password|passwd|pwd)=)([^&;\s]+)/gi;

type Range = [start: number, end: number];

/** Whether what follows `scheme://` is a host and a port, so that any `@` lies in the path or the query. */
function startsWithPort(url: string, scheme: string): boolean {
  return /(?:http|ws)s?:\/\/$/i.test(scheme)
    ? /^[^@:]*:\d{1,5}[/?#]/.test(url)
    : /^[^@:]*:\d{1,5}(?:\/[\w.-]*)?\?\w+=/.test(url);
}

/** Where the password lies in a URL whose authority starts at `start` and which stops at `end`. */
function passwordRange(text: string, start: number, end: number): Range | undefined {
  const url = text.slice(start, end);
  const colon = url.indexOf(":");
  // The last "@", since people leave "@", "/" and "#" in passwords unescaped.
  const at = url.lastIndexOf("@");
  if (colon < 0 || at <= colon + 1 || /[/?#[]/.test(url.slice(0, colon))) return undefined;
  return startsWithPort(url, text.slice(Math.max(0, start - 8), start))
    ? undefined
    : [start + colon + 1, start + at];
}

/** Where the password of each URL in the text lies. */
function passwordRanges(text: string): Range[] {
  const ranges: Range[] = [];
  for (let marker = text.indexOf("://"); marker >= 0; ) {
    const start = marker + 3;
    marker = text.indexOf("://", start);
    const range = passwordRange(text, start, marker < 0 ? text.length : marker);
    if (range) ranges.push(range);
  }
  return ranges;
}

function maskRanges(text: string, ranges: readonly Range[]): string {
  let masked = "";
  let copied = 0;
  for (const [start, end] of ranges) {
    masked += text.slice(copied, start) + MASK;
    copied = end;
  }
  return masked + text.slice(copied);
}

/** The text with the password of every URL in it masked, also one in a `password=` parameter. */
export function maskUrls(text: string): string {
  if (!text.includes("://")) return text;
  const masked = text.includes("@") ? maskRanges(text, passwordRanges(text)) : text;
  return masked.includes("=") ? masked.replace(PASSWORD_PARAMETER, `$1${MASK}`) : masked;
}

/** The passwords that `maskUrls` hides, as written and percent-decoded. */
export function urlPasswords(text: string): string[] {
  if (!text.includes("://")) return [];
  const written = passwordRanges(text).map((range) => text.slice(...range));
  for (const [, , password = ""] of text.matchAll(PASSWORD_PARAMETER)) written.push(password);
  const decode = (password: string): string =>
    new URLSearchParams(`s=${password.replace(/[&+]/g, encodeURIComponent)}`).get("s") ?? "";
  return written.flatMap((password) => [password, decode(password)]);
}

/** As `maskUrls`, for rejected input, where `user:password@host` may have lost its scheme, a slash or its host. */
export function maskCredentials(text: string): string {
  if (!text.includes("://")) {
    const range = passwordRange(text, 0, text.length);
    return range ? maskRanges(text, [range]) : text;
  }
  // With no "@", what stands where the port belongs and is no number may be a password that was cut short.
  const beforePort = text.includes("@") ? undefined : /:\/\/[^\s:/?#[]*:(?!-?\d*(?:[,/?#\s]|$))/.exec(text);
  return beforePort ? text.slice(0, beforePort.index) + beforePort[0] + MASK : maskUrls(text);
}

const isWordPart = (char: string = ""): boolean => /[\p{L}\d]/u.test(char);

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
        const isInWord = isWordPart(folded[at - 1]) || isWordPart(folded[at + form.length]);
        if (form.length >= SHORT || !isInWord) hidden.fill(1, at, at + form.length);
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
