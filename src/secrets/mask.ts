// Finds and masks the credentials inside text.

import { type Caution, connectionRanges, type Range } from "./connection-strings.js";

/** What stands in the place of a secret. */
export const MASK: string = "**********";

/** Whether what follows `scheme://` is a host and a port, so that any `@` lies in the path or the query. */
function startsWithPort(url: string, scheme: string): boolean {
  const hasFreePath = /(?:https?|wss?|ssh|git|sftp|oci|docker):\/\/$/i.test(scheme);
  return hasFreePath
    ? /^(?:[\w-]+@)?[^@:]*:\d{1,5}[/?#]/.test(url)
    : /^[^@:]*:\d{1,5}(?:(?:\/[\w.-]*)?\?\w+=|\/[\w./-]+@sha256:)/.test(url);
}

/** Where the password lies in a URL whose authority starts at `start` and which stops at `end`. */
export function passwordRange(text: string, start: number, end: number): Range | undefined {
  const url = text.slice(start, end);
  const colon = url.indexOf(":");
  // The last "@", since people leave "@", "/" and "#" in passwords unescaped.
  const at = url.lastIndexOf("@");
  if (colon < 0 || at <= colon + 1 || /[/?#["<>,]/.test(url.slice(0, colon))) return undefined;
  const isHost =
    /^[^@:]*:\d{1,5}["'<>)]/.test(url) || startsWithPort(url, text.slice(Math.max(0, start - 9), start));
  return isHost ? undefined : [start + colon + 1, start + at];
}

/** Clients of Redis take a login with no colon for the password. */
function redisLoginRange(text: string, start: number, end: number): Range | undefined {
  if (!/(?:redis|valkey)s?(?:[+-]\w+)?:\/\/$/i.test(text.slice(Math.max(0, start - 24), start)))
    return undefined;
  const login = /^[^:?"]+(?=@)/.exec(text.slice(start, end));
  return login ? [start, start + login[0].length] : undefined;
}

/** A text that is one URL from end to end, with spaces in its password and nowhere else. */
const SPACED_PASSWORD = /^[\w+.:-]+:\/\/[^\s:/@]*:(?!\d*[\s/?#,;.)])[^\n@]*@\S+$/;

/** A user and the start of a password, which is no port. A `://` after it is more of the password. */
const OPEN_LOGIN = /^[^\s:/?#@[,]*:(?!\d+\W)[^\s@,=]*$/;

function loginRanges(text: string, caution: Caution): Range[] {
  const ranges: Range[] = [];
  const mayHoldSpaces =
    SPACED_PASSWORD.test(text) || (caution === "rejected" && /^\W*[\w+.:-]+:\/\/[^\s:]*:/.test(text));
  for (let marker = text.indexOf("://"); marker >= 0; ) {
    const start = marker + 3;
    marker = text.indexOf("://", start);
    if (marker >= 0 && OPEN_LOGIN.test(text.slice(start, marker))) marker = text.indexOf("://", marker + 3);
    const next = marker < 0 ? text.length : marker;
    const space = mayHoldSpaces ? -1 : text.slice(start, next).search(/\s/);
    const end = space < 0 ? next : start + space;
    const range =
      passwordRange(text, start, end) ??
      (caution === "passwords" ? undefined : redisLoginRange(text, start, end));
    if (range) ranges.push(range);
  }
  return ranges;
}

/** Whether a text has what every credential comes with. Most texts do not. */
export function mayHoldCredentials(text: string): boolean {
  if (text.includes("@") && (text.includes(":") || text.includes("/"))) return true;
  return text.includes("=") && /pass|pwd|secret|token|key|sig/i.test(text);
}

/** Where each credential lies in a text. They may overlap. */
export function credentialRanges(text: string, caution: Caution = "credentials"): Range[] {
  if (!mayHoldCredentials(text)) return [];
  const ranges = connectionRanges(text, caution);
  // An "@" in the value of a `password=` does not end a login.
  const rest = maskRanges(text, ranges, (length) => "*".repeat(length));
  return rest.includes("@") ? [...ranges, ...loginRanges(rest, caution)] : ranges;
}

/** The text with the ranges masked. Those that overlap become one mask. */
export function maskRanges(
  text: string,
  ranges: readonly Range[],
  maskOf: (length: number) => string = () => MASK,
): string {
  const joined: Range[] = [];
  for (const [start, end] of ranges.toSorted(([a], [b]) => a - b)) {
    const last = joined.at(-1);
    if (last && start < last[1]) last[1] = Math.max(last[1], end);
    else joined.push([start, end]);
  }
  let masked = "";
  let copied = 0;
  for (const [start, end] of joined) {
    masked += text.slice(copied, start) + maskOf(end - start);
    copied = end;
  }
  return masked + text.slice(copied);
}

/** The text with the credentials of every URL and connection string in it masked. */
export function maskUrls(text: string): string {
  return maskText(text, "credentials");
}

/** As `maskUrls`, with more or less caution. */
export function maskText(text: string, caution: Caution): string {
  const ranges = credentialRanges(text, caution);
  return ranges.length > 0 ? maskRanges(text, ranges) : text;
}

function percentDecoded(text: string): string {
  return new URLSearchParams(`s=${text.replace(/[&+]/g, encodeURIComponent)}`).get("s") ?? "";
}

/** The credentials in a text: as written, percent-decoded and unquoted. */
export function credentialsIn(text: string, caution: Caution = "credentials"): string[] {
  return credentialRanges(text, caution).flatMap((range) => {
    const written = text.slice(...range);
    // The range runs to the last "@", which may lie in the path or the query.
    const beforeHost = written.replace(/@[^@/?]*[/?].*/s, "");
    const readings = [written, beforeHost, percentDecoded(beforeHost), written.replace(/^['"{]|['"}]$/g, "")];
    return [...new Set(readings)].filter((reading) => reading !== "" && reading !== MASK);
  });
}
