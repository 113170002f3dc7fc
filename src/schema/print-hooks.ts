import { dump } from "./dump.js";
import { maskedView } from "./print.js";
import { INSPECT } from "./secret.js";

/** Makes a plain object, list or set print masked, as a model does. Its keys and contents stay as they are. */
export function maskWhenPrinted(container: object): void {
  if (!Object.isExtensible(container)) return;
  Object.defineProperty(container, INSPECT, { value: () => maskedView(container) });
  if (Object.hasOwn(container, "toJSON")) return;
  Object.defineProperty(container, "toJSON", { value: () => dump(container, { mode: "json" }) });
}
