// Ways to make many requests.
import { Failure } from "./failure.js";

/** The most requests that one source has under way at a time. */
const CONCURRENCY = 5;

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
