// Finds many texts in one pass, by the algorithm of Aho and Corasick.

import type { Range } from "./connection-strings.js";

/** What has been read so far, as the start of some needles. */
interface Prefix {
  /** By the code of the next character. */
  next: Map<number, Prefix>;
  /** The longest shorter prefix that this one ends in. */
  fallback: Prefix | undefined;
  /** The length of the longest needle that this prefix ends in, or 0. */
  found: number;
}

const newPrefix = (): Prefix => ({ next: new Map(), fallback: undefined, found: 0 });

function advance(from: Prefix | undefined, code: number, root: Prefix): Prefix {
  for (let prefix = from; prefix; prefix = prefix.fallback) {
    const next = prefix.next.get(code);
    if (next) return next;
  }
  return root;
}

function prefixTree(needles: Iterable<string>): Prefix {
  const root = newPrefix();
  for (const needle of needles) {
    let prefix = root;
    for (let at = 0; at < needle.length; at++) {
      const next = prefix.next.get(needle.charCodeAt(at)) ?? newPrefix();
      prefix.next.set(needle.charCodeAt(at), next);
      prefix = next;
    }
    prefix.found = needle.length;
  }
  const byLength = [root];
  for (const prefix of byLength) {
    for (const [code, next] of prefix.next) {
      next.fallback = advance(prefix.fallback, code, root);
      next.found ||= next.fallback.found;
      byLength.push(next);
    }
  }
  return root;
}

/** Gives a function that finds where the needles lie in a text, in linear time. Overlapping ones make one range. */
export function searchFor(needles: Iterable<string>): (text: string) => Range[] {
  const root = prefixTree(needles);
  return (text) => {
    const ranges: Range[] = [];
    let prefix = root;
    for (let end = 1; end <= text.length; end++) {
      prefix = advance(prefix, text.charCodeAt(end - 1), root);
      if (prefix.found === 0) continue;
      let start = end - prefix.found;
      for (let last = ranges.at(-1); last && start < last[1]; last = ranges.at(-1)) {
        start = Math.min(start, last[0]);
        ranges.pop();
      }
      ranges.push([start, end]);
    }
    return ranges;
  };
}
