export { type Change, type Watcher, type WatchOptions, watch } from "../watch/watch.js";
