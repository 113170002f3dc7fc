export type { Change, Watcher, WatchOptions } from "../settings/watch/types.js";
export { watch } from "../settings/watch/watch.js";
