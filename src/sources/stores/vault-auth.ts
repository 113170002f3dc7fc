// How a load gets a Vault token: as it is given, or by logging in.
import { checkOptions, type OptionRules } from "../../base/check-options.js";
import { getOwn, isObject } from "../../base/objects.js";
import { resolvePath } from "../../base/paths.js";
import type { SourceContext } from "../source.js";
import { detailOf, Failure } from "./failure.js";
import { refuseOption } from "./store.js";
import {
  encodePath,
  failureOfReply,
  fitsHeader,
  isFromVault,
  type Reply,
  says,
  send,
  type VaultRequest,
  type VaultServer,
} from "./vault-http.js";

/** Text, or a `Secret` that holds it. */
type Credential = string | { reveal(): string };

interface AppRole {
  /** The role's ID. */
  roleId: Credential;
  /** A secret ID of the role. Leave it out only for a role that binds none. */
  secretId?: Credential | undefined;
  /** Where the method is enabled, below `auth/`. `"approle"` by default. */
  mount?: string | undefined;
}

interface Kubernetes {
  /** The role in Vault that the service account is bound to. */
  role: string;
  /** The file that holds the service account's token, read on each load. The pod's own by default. */
  tokenFile?: string | undefined;
  /** The service account's token itself, in place of `tokenFile`. */
  jwt?: Credential | undefined;
  /** Where the method is enabled, below `auth/`. `"kubernetes"` by default. */
  mount?: string | undefined;
}

/** One way to authenticate to Vault. Each credential is text or a `Secret`. */
export type VaultAuth =
  | { token: Credential | undefined; appRole?: never; kubernetes?: never }
  | { appRole: AppRole; token?: never; kubernetes?: never }
  | { kubernetes: Kubernetes; token?: never; appRole?: never };

/** A login that was made or is under way. */
interface Login {
  /** The server and the credentials, so that its token is used with no others. */
  readonly key: string;
  readonly token: Promise<string>;
}

/** The variable that holds the token when `auth` gives none. */
export const TOKEN_VARIABLE: string = "VAULT_TOKEN";

const POD_TOKEN_FILE = "/var/run/secrets/kubernetes.io/serviceaccount/token";
const CREDENTIAL = "string|object";
/** The reasons for a refused login that hold no credential. Others do, as in `invalid secret_id "…"`. */
const REFUSALS: readonly string[] = [
  "invalid role or secret ID",
  "missing secret_id",
  "invalid role name",
  "service account name not authorized",
  "namespace not authorized",
  "CIDR restrictions",
  "token is expired",
  "token not yet valid",
  "invalid audience",
];

/** The last login by its `auth` option. Sources that share the option share the token, as a secret ID may work only once. */
const logins: WeakMap<VaultAuth, Login> = new WeakMap();

function checkMethod(name: string, method: object, rules: OptionRules, required: string): void {
  checkOptions(`vault's "auth.${name}"`, method, { ...rules, mount: "string" });
  if (!getOwn(method, required)) refuseOption("vault", `auth.${name}.${required}`, "given");
}

/** Throws unless the `auth` option is sound. */
export function checkAuth(auth: VaultAuth | undefined): void {
  checkOptions(`vault's "auth"`, auth, { token: CREDENTIAL, appRole: "object", kubernetes: "object" });
  const { token, appRole, kubernetes } = auth ?? {};
  if ([token, appRole, kubernetes].filter((method) => method !== undefined).length > 1)
    refuseOption("vault", "auth", "only one of { token }, { appRole } and { kubernetes }");
  if (appRole) checkMethod("appRole", appRole, { roleId: CREDENTIAL, secretId: CREDENTIAL }, "roleId");
  if (kubernetes)
    checkMethod("kubernetes", kubernetes, { role: "string", tokenFile: "string", jwt: CREDENTIAL }, "role");
  if (kubernetes?.jwt !== undefined && kubernetes.tokenFile !== undefined)
    refuseOption("vault", "auth.kubernetes", 'given "jwt" or "tokenFile", and not both');
  for (const credential of [token, appRole?.roleId, appRole?.secretId, kubernetes?.jwt]) {
    if (
      isObject(credential) &&
      (typeof credential.reveal !== "function" || typeof credential.reveal() !== "string")
    )
      refuseOption("vault", "auth", "given each credential as text or as a Secret of text");
  }
}

/** A credential's text, without the line end that a file or a command leaves. */
function reveal(credential: Credential): string {
  return (typeof credential === "string" ? credential : credential.reveal()).trim();
}

function givenToken(token: Credential | undefined, { env }: SourceContext): string {
  const text = reveal(token ?? env[TOKEN_VARIABLE] ?? "");
  if (fitsHeader(text)) return text;
  if (text === "" && token === undefined)
    throw new Failure(
      "credentials",
      "no token is set",
      `set ${TOKEN_VARIABLE}, or give the source the "auth" option`,
    );
  const where = token === undefined ? TOKEN_VARIABLE : '"auth.token"';
  throw new Failure(
    "credentials",
    `${where} ${text === "" ? "is empty" : "has a character that no token has"}`,
  );
}

function serviceAccountToken({ jwt, tokenFile = POD_TOKEN_FILE }: Kubernetes, ctx: SourceContext): string {
  if (jwt !== undefined) return reveal(jwt);
  const content = ctx.readFile(resolvePath(tokenFile, ctx.baseDir, ctx.env));
  if (content && !("code" in content)) return reveal(new TextDecoder().decode(content));
  const reason = `no service account token in ${tokenFile}: ${content?.message ?? "the file does not exist"}`;
  throw new Failure("credentials", reason, 'mount the token in the pod, or name its file in "tokenFile"');
}

/** The request that logs in, or nothing for a token that is given. */
function loginRequest({ appRole, kubernetes }: VaultAuth, ctx: SourceContext): VaultRequest | undefined {
  const post = (mount: string, body: object): VaultRequest => ({
    route: `auth/${encodePath("mount", mount)}/login`,
    body: JSON.stringify(body),
  });
  if (kubernetes)
    return post(kubernetes.mount ?? "kubernetes", {
      role: kubernetes.role,
      jwt: serviceAccountToken(kubernetes, ctx),
    });
  if (!appRole) return undefined;
  const { roleId, secretId, mount = "approle" } = appRole;
  return post(mount, { role_id: reveal(roleId), secret_id: secretId && reveal(secretId) });
}

async function logIn(server: VaultServer, request: VaultRequest, { appRole }: VaultAuth): Promise<string> {
  const reply = await send(server, request);
  const token = detailOf(reply.value, "auth", "client_token");
  if (reply.status === 200 && typeof token === "string" && fitsHeader(token)) return token;
  const known = REFUSALS.find((phrase) => says(reply, phrase));
  if (!known && !(isFromVault(reply) && [400, 401, 403, 404].includes(reply.status)))
    throw failureOfReply(reply);
  const reason = `the login at ${request.route} was refused${known ? `: ${known}` : ""} (HTTP ${reply.status})`;
  // The reply to a role that is locked out is the same as for a wrong mount.
  const lockout =
    appRole && reply.status === 403 ? "; after several failed logins, Vault locks a role out" : "";
  const hint = `check the credentials in "auth", its "mount" and the namespace${lockout}`;
  throw new Failure("credentials", reason, hint);
}

/** Reads a route with a token. After a login, a token that is refused may have expired, so it logs in once more. */
export async function sendAuthorized(
  server: VaultServer,
  auth: VaultAuth | undefined,
  route: string,
): Promise<Reply> {
  const { ctx } = server.visit;
  const request = auth && loginRequest(auth, ctx);
  if (!request) return send(server, { route, token: givenToken(auth?.token, ctx) });
  const key = JSON.stringify([server.address.href, server.namespace, request]);

  /** The token of the last login, unless that is the one that was refused. Else a new one. */
  const tokenOtherThan = async (refused?: string): Promise<string> => {
    const last = logins.get(auth);
    // Another load's login may fail for reasons of its own, such as an abort.
    const known = last?.key === key ? await last.token.catch(() => undefined) : undefined;
    if (known !== undefined && known !== refused) return known;
    if (logins.get(auth) !== last) return tokenOtherThan(refused);
    const token = logIn(server, request, auth);
    logins.set(auth, { key, token });
    return token;
  };

  const token = await tokenOtherThan();
  const reply = await send(server, { route, token });
  if (reply.status !== 403) return reply;
  const renewed = await tokenOtherThan(token).catch((error: unknown) => {
    const { kind, message, hint } = server.visit.explain(error);
    throw new Failure(kind, `access was denied (HTTP 403), and then ${message}`, hint);
  });
  return send(server, { route, token: renewed });
}
