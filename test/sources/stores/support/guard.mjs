// Importing this confines the process to loopback, and gives the SDKs fake credentials and no reason to look
// for real ones. It is plain JavaScript so that child processes can import it too. Import it before any SDK.
import dgram from "node:dgram";
import dns from "node:dns";
import { syncBuiltinESMExports } from "node:module";
import net from "node:net";
import { devNull } from "node:os";

/** What was refused. An SDK may swallow the error, so tests check this as well. */
export const refused = [];

/** Whether a host is a loopback address. A name is not, as it would have to be looked up. */
export function isLoopback(host) {
  return host === "::1" || (net.isIPv4(host ?? "") && host.startsWith("127."));
}

/** Whether the arguments of `socket.connect` ask for a TCP connection to loopback. */
export function mayConnect(args) {
  const [first, second] = Array.isArray(args[0]) ? args[0] : args;
  return typeof first === "object" ? !first.path && isLoopback(first.host) : isLoopback(second);
}

function refuse(what) {
  refused.push(what);
  throw new Error(`tests reach only loopback: refused ${what}`);
}

const connect = net.Socket.prototype.connect;
net.Socket.prototype.connect = function (...args) {
  if (!mayConnect(args)) refuse(`a connection to ${args.flat()[0]?.host ?? args.flat()[1]}`);
  return connect.apply(this, args);
};

for (const api of [dns, dns.promises, dns.Resolver.prototype, dns.promises.Resolver.prototype]) {
  for (const name of Object.getOwnPropertyNames(api).filter((key) =>
    /^(?:lookup|resolve|reverse)/.test(key),
  )) {
    const original = api[name];
    // `listen` passes its address through `lookup`, which asks nobody about an address.
    api[name] = (host, ...rest) =>
      name === "lookup" && isLoopback(host) ? original(host, ...rest) : refuse(`a look-up of ${host}`);
  }
}
dgram.Socket.prototype.send = () => refuse("a datagram");
syncBuiltinESMExports();

for (const name of Object.keys(process.env)) {
  if (/^(?:AWS|AZURE|GOOGLE|GCLOUD|GCE|CLOUDSDK)_|_PROXY$/i.test(name)) delete process.env[name];
}
Object.assign(process.env, {
  AWS_ACCESS_KEY_ID: "fake",
  AWS_SECRET_ACCESS_KEY: "fake",
  AWS_CONFIG_FILE: devNull,
  AWS_SHARED_CREDENTIALS_FILE: devNull,
  AWS_EC2_METADATA_DISABLED: "true",
  AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: "true",
  METADATA_SERVER_DETECTION: "none",
});
