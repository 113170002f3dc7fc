// Ways to make many requests: a few at a time, page by page, and again after a refusal.
import { Failure } from "./failure.js";
import type { Visit } from "./store.js";

/** The most requests that one source has under way at a time. */
const CONCURRENCY = 5;
/** The longest pause, in milliseconds, before each retry. */
const PAUSES: readonly number[] = [250, 500, 1000, 2000];

/** Maps items a few at a time, keeping their order. Starts no more once `signal` has aborted. */
export async function mapFew<From, To>(
  items: readonly From[],
  signal: AbortSignal,
  map: (item: From) => Promise<To>,
): Promise<To[]> {
  const results: To[] = [];
  const queue = items.entries();
  const work = async (): Promise<void> => {
    for (const [index, item] of queue) {
      signal.throwIfAborted();
      results[index] = await map(item);
    }
  };
  await Promise.all(Array.from({ length: CONCURRENCY }, work));
  return results;
}

/** One page of a listing, and the token for the next if there is one. */
export interface Page<Item> {
  items: readonly Item[];
  next: string | null | undefined;
}

/** The items of all pages. An empty page is not the end; only the lack of a token is. */
export async function allPages<Item>(
  signal: AbortSignal,
  getPage: (token: string | undefined) => Promise<Page<Item>>,
): Promise<Item[]> {
  const pages: (readonly Item[])[] = [];
  const tokens = new Set<string>();
  for (let token: string | undefined; ; ) {
    signal.throwIfAborted();
    const { items, next } = await getPage(token);
    pages.push(items);
    if (!next) return pages.flat();
    if (tokens.has(next)) throw new Failure("malformed", "the listing gave the same page twice");
    tokens.add(next);
    token = next;
  }
}

/** Waits, but no longer than until `signal` aborts. */
function pause(milliseconds: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      clearTimeout(timer);
      signal.removeEventListener("abort", end);
      resolve();
    };
    const timer = setTimeout(end, milliseconds);
    signal.addEventListener("abort", end);
  });
}

/**
 * Repeats a request that fails for a passing reason. `leastPause` gives the milliseconds that the store asks
 * for after an error, or nothing if a retry would not help. Pauses are random, so that a fleet drifts apart.
 */
export async function withRetries<T>(
  visit: Visit,
  request: () => Promise<T>,
  leastPause: (error: unknown) => number | undefined,
): Promise<T> {
  for (const longest of PAUSES) {
    try {
      return await request();
    } catch (error) {
      const wait = (leastPause(error) ?? Infinity) + Math.random() * longest;
      // The refusal says more than the time-out that waiting would lead to.
      if (visit.signal.aborted || wait >= visit.timeLeft) throw error;
      await pause(wait, visit.signal);
      visit.signal.throwIfAborted();
    }
  }
  return request();
}
