import { type Dictionary, getOwn } from "../../base/objects.js";
import type { Route } from "../plan/route.js";

/** What Kubernetes adds to a service's name, in the variables that it gives every pod of the namespace. */
const LINK_ENDING =
  /_(?:SERVICE_HOST|SERVICE_PORT(?:_\w+)?|PORT(?:_\d+_(?:TCP|UDP|SCTP)(?:_PROTO|_PORT|_ADDR)?)?)$/y;

/** Whether a variable is one of a service's links, as `SHOP_PORT=tcp://…` is beside `SHOP_SERVICE_HOST`. */
export function isServiceLink(name: string, variables: Readonly<Dictionary>): boolean {
  for (let at = name.indexOf("_", 1); at > 0; at = name.indexOf("_", at + 1)) {
    LINK_ENDING.lastIndex = at;
    if (!LINK_ENDING.test(name)) continue;
    const service = name.slice(0, at);
    if (getOwn(variables, `${service}_SERVICE_HOST`) === undefined) continue;
    if (/^(?:tcp|udp|sctp):\/\//.test(String(getOwn(variables, `${service}_PORT`)))) return true;
    // The pod may set SHOP_PORT itself. That one is then ours, and the other links are still known by this.
    const port = getOwn(variables, `${service}_SERVICE_PORT`);
    if (name !== `${service}_PORT` && getOwn(variables, `${service}_PORT_${port}_TCP_ADDR`) !== undefined)
      return true;
  }
  return false;
}

/**
 * Whether a field means the link that it matches. `redisServiceHost` does. `redisPort` means a port and not
 * `tcp://…`, and with the prefix `SHOP_`, `serviceHost` does not mean the address of the service `shop` itself.
 */
export function asksForLink(name: string, { isKeyed, isShared }: Route, prefix: string): boolean {
  const service = /^(.+?_)(?:SERVICE_(?:HOST|PORT)|PORT_\d+_(?:TCP|UDP|SCTP))/.exec(name)?.[1];
  return !isKeyed && service !== undefined && (isShared || service !== prefix.toUpperCase());
}
