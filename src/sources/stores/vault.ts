import { positionAt } from "../../base/document.js";
import { toUpperSnake } from "../../base/names.js";
import { type Dictionary, isPlainObject } from "../../base/objects.js";
import type { Layer, Source, SourceField } from "../source.js";
import { detailOf, Failure, failureOf } from "./failure.js";
import { JsonSecret } from "./json-secret.js";
import type { Json } from "./payload.js";
import { takesKeys } from "./scheme.js";
import {
  checkStoreOptions,
  type Identifier,
  identify,
  nameForHint,
  refuseOption,
  type Store,
  type StoreOptions,
  Visit,
} from "./store.js";
import { checkAuth, sendAuthorized, TOKEN_VARIABLE, type VaultAuth } from "./vault-auth.js";
import {
  diagnoseFetch,
  encodePath,
  failureOfReply,
  fitsHeader,
  isFromVault,
  parseAddress,
  type Reply,
  says,
  segmentsOf,
  type VaultServer,
} from "./vault-http.js";

/** The options of `vault`. */
export interface VaultOptions extends StoreOptions {
  /** The server, such as `"https://vault.example.com:8200"`. `VAULT_ADDR` by default. */
  address?: string | URL | undefined;
  /** The secret's path inside its mount, without `data/`, such as `"shop/production"`. */
  path: Identifier;
  /** Where the KV 2 engine is enabled. `"secret"` by default. */
  mount?: string | undefined;
  /** The namespace of the secret and of the login. */
  namespace?: string | undefined;
  /** `{ token }`, `{ appRole }` or `{ kubernetes }`. The token in `VAULT_TOKEN` by default. */
  auth?: VaultAuth | undefined;
  /** The version to read. The newest by default. */
  version?: number | undefined;
  /** The path of the one field or group that the secret is for, such as `"db"`. */
  into?: string | undefined;
  /** The origins, besides the address, that credentials may follow a redirect to: the nodes of the cluster. */
  allowRedirects?: readonly (string | URL)[] | undefined;
}

const OWNER = "vault";
const STORE: Store = { name: "Vault", diagnose: diagnoseFetch };
const ADDRESS_VARIABLE = "VAULT_ADDR";
const DEFAULT_MOUNT = "secret";
const ADDRESS = "an http: or https: URL with no login or query";
const MOUNT_HINT =
  '"mount" is where a KV engine of version 2 is enabled, and "path" is the rest, without data/';

function checkVaultOptions(options: VaultOptions): void {
  const rules = {
    address: "string|object",
    path: "string|function",
    mount: "string",
    namespace: "string",
    auth: "object",
    version: "number",
    into: "string",
    allowRedirects: "object",
  };
  checkStoreOptions(OWNER, options, rules, undefined, "path");
  const { address, namespace, version = 1, allowRedirects = [] } = options;
  if (address !== undefined && !parseAddress(address)) refuseOption(OWNER, "address", ADDRESS);
  if (namespace !== undefined && !fitsHeader(namespace))
    refuseOption(OWNER, "namespace", "a path in ASCII with no spaces");
  if (!Number.isSafeInteger(version) || version < 1)
    refuseOption(OWNER, "version", "a whole number, 1 or more");
  const isOrigin = (origin: unknown): boolean =>
    parseAddress(origin)?.pathname === "/" && !String(origin).includes("*");
  if (!Array.isArray(allowRedirects) || !allowRedirects.every(isOrigin))
    refuseOption(
      OWNER,
      "allowRedirects",
      'a list of exact origins, such as "https://vault-1.example.com:8200"',
    );
  checkAuth(options.auth);
}

function serverOf(
  { address: given, namespace, allowRedirects = [] }: VaultOptions,
  visit: Visit,
): VaultServer {
  const written = given ?? visit.ctx.env[ADDRESS_VARIABLE];
  if (!written)
    throw new Failure(
      "unknown",
      "no address is set",
      `set ${ADDRESS_VARIABLE}, or give the source the "address" option`,
    );
  const address = parseAddress(written);
  if (!address) throw new Failure("unknown", `${ADDRESS_VARIABLE} must be ${ADDRESS}`);
  return {
    address,
    namespace,
    redirectOrigins: allowRedirects.map((origin) => new URL(origin).origin),
    visit,
  };
}

/** The secret's name in reports, as Vault's own command takes it. */
function nameOf({ namespace = "", mount = DEFAULT_MOUNT }: VaultOptions, path: string): string {
  return segmentsOf(`${namespace}/${mount}/${path}`).join("/");
}

/** Status 404 has several meanings. Throws for each but that the secret or its version was never there. */
function checkAbsent(reply: Reply): void {
  const metadata = (key: string): unknown => detailOf(reply.value, "data", "metadata", key);
  const version = typeof metadata("version") === "number" ? `version ${metadata("version")}` : "the version";
  const cure = 'write a new version, or name another in "version"';
  if (metadata("destroyed") === true) throw new Failure("unusable", `${version} is destroyed`, cure);
  if (metadata("deletion_time"))
    throw new Failure("unusable", `${version} is deleted`, `undelete it, ${cure}`);
  if (says(reply, "no handler for route") || says(reply, "unsupported path") || says(reply, "Invalid path"))
    throw new Failure("unknown", "no KV 2 engine is at that mount (HTTP 404)", MOUNT_HINT);
  if (detailOf(reply.value, "errors", "length") !== 0) throw failureOfReply(reply);
}

/** The keys and values in the reply to a read, or nothing if the secret is absent. */
function dataOf(reply: Reply, route: string): Json<Dictionary> | undefined {
  if (reply.status === 404) {
    checkAbsent(reply);
    return undefined;
  }
  if (reply.status === 403 && isFromVault(reply)) {
    if (says(reply, "invalid token"))
      throw new Failure("credentials", "the token has expired or is not valid (HTTP 403)");
    throw failureOf(
      "denied",
      ["HTTP 403"],
      `it needs a token that has not expired, with the capability "read" on ${route}`,
    );
  }
  if (reply.status !== 200 || !isFromVault(reply)) throw failureOfReply(reply);
  const value = detailOf(reply.value, "data", "data");
  if (!isPlainObject(value))
    throw new Failure("malformed", "the reply is not that of a KV 2 engine", MOUNT_HINT);
  return { value, position: reply.position && positionAt(reply.position, ["data", "data"]) };
}

/** A secret is always an object, so a field that takes none gets its only value, or the one under the field's name. */
function valueFor({ path }: SourceField, { value, position }: Json<Dictionary>): Json {
  const name = String(path.at(-1));
  const keys = Object.keys(value);
  const [key, rival] = keys.filter((each) => keys.length === 1 || toUpperSnake(each) === toUpperSnake(name));
  if (key !== undefined && rival === undefined)
    return { value: value[key], position: position?.children?.get(key) };
  const hint = `for "into" to set one field, the secret needs a single key, or one key called ${name}`;
  throw new Failure("unusable", `it has ${keys.length} keys`, hint);
}

async function readSecret(
  options: VaultOptions,
  path: string,
  secret: JsonSecret,
  visit: Visit,
): Promise<Layer[]> {
  const { auth, mount = DEFAULT_MOUNT, version } = options;
  const route = `${encodePath("mount", mount)}/data/${encodePath("path", path)}`;
  const query = version === undefined ? "" : `?version=${version}`;
  const data = dataOf(await sendAuthorized(serverOf(options, visit), auth, route + query), route);
  visit.noteFound(data !== undefined);
  if (!data) {
    const what = `${version === undefined ? "" : `version ${version} of `}the secret ${visit.subject} does not exist`;
    visit.reportAbsent(what, "error", visit.subject, version === undefined ? MOUNT_HINT : undefined);
    return [];
  }
  const { target } = secret;
  return target && !takesKeys(target, visit.ctx)
    ? secret.layersOfValue(valueFor(target, data), visit.subject)
    : secret.layersOfObject(data, visit.subject);
}

/**
 * One secret in a KV 2 engine of HashiCorp Vault or OpenBao, whose keys are field names: `db__password` sets
 * `db.password`. Needs `loadAsync`. Every value counts as secret.
 */
export function vault(options: VaultOptions): Source {
  checkVaultOptions(options);
  return {
    name: STORE.name,
    secret: true,
    variables: [ADDRESS_VARIABLE, TOKEN_VARIABLE],
    async read(ctx) {
      const secret = new JsonSecret(OWNER, options.into, ctx);
      const path = secret.isNeeded ? identify("path", options.path, ctx) : undefined;
      if (path === undefined) return [];
      const visit = new Visit(STORE, options, ctx, nameOf(options, path));
      return visit.run(
        async () => {},
        () => readSecret(options, path, secret, visit),
      );
    },
    hint(field, ctx) {
      const path = nameForHint(options.path, ctx);
      return (
        path &&
        new JsonSecret(OWNER, options.into, ctx).hint(field.path, `${nameOf(options, path)} in ${STORE.name}`)
      );
    },
  };
}
