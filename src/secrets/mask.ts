import { connectionPasswords } from "./connection-strings.js";

/** What stands in the place of a secret. */
export const MASK: string = "**********";

type Range = [start: number, end: number];

/** Whether what follows `scheme://` is a host and a port, so that any `@` lies in the path or the query. */
function startsWithPort(url: string, scheme: string): boolean {
  return /(?:http|ws)s?:\/\/$/i.test(scheme)
    ? /^[^@:]*:\d{1,5}[/?#]/.test(url)
    : /^[^@:]*:\d{1,5}(?:\/[\w.-]*)?\?\w+=/.test(url);
}

/** Where the password lies in a URL whose authority starts at `start` and which stops at `end`. */
export function passwordRange(text: string, start: number, end: number): Range | undefined {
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
export function passwordRanges(text: string): Range[] {
  const ranges: Range[] = [];
  for (let marker = text.indexOf("://"); marker >= 0; ) {
    const start = marker + 3;
    marker = text.indexOf("://", start);
    const range = passwordRange(text, start, marker < 0 ? text.length : marker);
    if (range) ranges.push(range);
  }
  return ranges;
}

/** The text with each of the ranges, which are in order, masked. */
export function maskRanges(text: string, ranges: readonly Range[]): string {
  let masked = "";
  let copied = 0;
  for (const [start, end] of ranges) {
    masked += text.slice(copied, start) + MASK;
    copied = end;
  }
  return masked + text.slice(copied);
}

function maskPasswords(text: string): string {
  const mayHaveOthers = (text.includes("=") && /passw|pwd/i.test(text)) || text.includes(":oracle:");
  const masked = mayHaveOthers ? maskRanges(text, connectionPasswords(text)) : text;
  return masked.includes("@") ? maskRanges(masked, passwordRanges(masked)) : masked;
}

/** The text with the password of every URL and connection string in it masked. */
export function maskUrls(text: string): string {
  return text.includes("@") || text.includes("=") ? maskPasswords(text) : text;
}
