export type { Change, Watcher, WatchOptions } from "../watch/types.js";
export { watch } from "../watch/watch.js";
