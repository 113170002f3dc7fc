import type { Key } from "./objects.js";

/** Makes text safe for a terminal or a log line: control and direction characters become escapes. */
export function escapeControls(text: string): string {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what it escapes
  return text.replace(/[\0-\x1f\x7f-\x9f\u200b-\u200f\u2028-\u202e\u2066-\u2069\ufeff]/g, (char) => {
    const short = JSON.stringify(char).slice(1, -1);
    return short === char ? `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}` : short;
  });
}

/** The start of the text, with an ellipsis if there was more than `length`. */
export function cut(text: string, length: number = 80): string {
  return text.length > length ? `${text.slice(0, length).replace(/[\ud800-\udbff]$/, "")}…` : text;
}

/** The text cut short, in double quotes and safe to print. */
export function quote(text: string): string {
  return escapeControls(JSON.stringify(cut(text)));
}

/** A path as code would write it: `servers[0].port`, `headers["a.b"]`. */
export function formatPath(path: readonly Key[]): string {
  let text = "";
  for (const key of path) {
    if (typeof key === "number") text += `[${key}]`;
    else if (/^[\w$*-]+$/.test(key)) text += text === "" ? cut(key) : `.${cut(key)}`;
    else text += `[${quote(key)}]`;
  }
  return text;
}

/** `1 item`, `2 items`. */
export function countOf(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** `a`, `a or b`, `a, b or c`. */
export function alternatives(items: readonly string[]): string {
  return items.length > 1 ? `${items.slice(0, -1).join(", ")} or ${items.at(-1)}` : items.join("");
}

/** Characters that take no room, or look like a plain space and are none. */
export const INVISIBLE: RegExp = /[\xa0\xad\u2000-\u200f\u2028-\u202f\u2060-\u2069\u3000\ufeff]/;

/** `U+200B`. */
export function codePointOf(char: string): string {
  return `U+${char.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}`;
}
