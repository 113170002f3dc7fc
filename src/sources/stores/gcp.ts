// The ways of Google's client: its errors, its checksums, and how to repeat or stop one of its calls.
import { isObject } from "../../base/objects.js";
import { type Cause, commonFailure, detailOf, Failure, failureOf, mentions } from "./failure.js";
import { withRetries } from "./requests.js";
import type { Visit } from "./store.js";

/** A secret's content. The type of the 64-bit checksum depends on the client's transport and options. */
interface Payload {
  data?: Uint8Array | string | null;
  dataCrc32c?: number | string | object | null;
}

type Method = "listSecrets" | "accessSecretVersion";

/** The part of a `SecretManagerServiceClient` from `@google-cloud/secret-manager` that is used. */
export interface GcpClient {
  initialize?(): Promise<unknown>;
  getProjectId?(): Promise<string>;
  listSecrets(
    request: { parent: string; pageToken?: string; pageSize?: number },
    options: { autoPaginate: boolean; timeout: number },
  ): Promise<
    readonly [readonly { name?: string | null }[], ({ pageToken?: string | null } | null)?, ...unknown[]]
  >;
  accessSecretVersion(
    request: { name: string },
    options: { timeout: number },
  ): Promise<readonly [{ payload?: Payload | null }, ...unknown[]]>;
}

/** The gRPC statuses by number, each with what it means here. */
const STATUSES: Readonly<Record<number, readonly [string, Cause]>> = {
  3: ["INVALID_ARGUMENT", "unknown"],
  4: ["DEADLINE_EXCEEDED", "timeout"],
  5: ["NOT_FOUND", "absent"],
  7: ["PERMISSION_DENIED", "denied"],
  8: ["RESOURCE_EXHAUSTED", "throttled"],
  9: ["FAILED_PRECONDITION", "unusable"],
  13: ["INTERNAL", "unavailable"],
  14: ["UNAVAILABLE", "unavailable"],
  16: ["UNAUTHENTICATED", "credentials"],
};

/** The reasons for PERMISSION_DENIED that no role on a secret would cure, each with its meaning and its cure. */
const REASONS: Readonly<Record<string, readonly [string, string]>> = {
  CONSUMER_INVALID: [
    "the project does not exist or was deleted",
    'check the "project" option: it takes an ID or a number, not a display name',
  ],
  SERVICE_DISABLED: [
    "the Secret Manager API is disabled",
    "enable secretmanager.googleapis.com in the project",
  ],
  BILLING_DISABLED: ["billing is disabled", "enable billing for the project"],
  ACCESS_TOKEN_SCOPE_INSUFFICIENT: [
    "the access token lacks a scope",
    "give the credentials the cloud-platform scope",
  ],
  SECURITY_POLICY_VIOLATED: [
    "VPC Service Controls refused the request",
    "call from inside the service perimeter",
  ],
};

/** Over REST, the message may be the response's JSON, which the client has left unread. */
function jsonSays(error: unknown, key: string, value: string): boolean {
  return mentions(error, new RegExp(`"${key}":\\s*"${value}"`));
}

/** Over gRPC the code is the status. Over REST it may be HTTP's. */
function statusOf(error: unknown): readonly [string, Cause] | undefined {
  const code = detailOf(error, "code");
  if (typeof code !== "number") return undefined;
  return STATUSES[code] ?? Object.values(STATUSES).find(([name]) => jsonSays(error, "status", name));
}

/** Says what an error of Google's SDK means. */
export function diagnoseGcp(error: unknown): Failure {
  for (const [reason, [meaning, cure]] of Object.entries(REASONS)) {
    if (detailOf(error, "reason") === reason || jsonSays(error, "reason", reason))
      return new Failure("unknown", `${meaning} (${reason})`, cure);
  }
  const [label, kind] = statusOf(error) ?? [];
  // The message also has the secret's name, which may hold either word.
  const state = ["disabled", "destroyed"].find((word) =>
    mentions(error, new RegExp(`\\s${word}(?![\\w/-])`, "i")),
  );
  if (kind === "unusable" && state) {
    const hint = `${state === "disabled" ? "enable it, " : ""}add a new version, or name another in "versions"`;
    return new Failure(kind, `the version is ${state} (${label})`, hint);
  }
  if (kind === "timeout" && mentions(error, /RESOURCE_EXHAUSTED/))
    return failureOf("throttled", ["RESOURCE_EXHAUSTED"]);
  if (kind) return failureOf(kind, [label]);
  if (mentions(error, /default credentials|GOOGLE_APPLICATION_CREDENTIALS|invalid_grant/))
    return failureOf(
      "credentials",
      [],
      "set up Application Default Credentials, or pass a client that has some",
    );
  if (mentions(error, /Unable to detect a Project Id/))
    return new Failure("unknown", "no project is set", 'give the source the "project" option');
  return commonFailure(error, detailOf(error, "status"), undefined);
}

/**
 * Makes a call that `signal` cancels. The client's methods take no signal, and over REST they ignore their
 * deadline too, so a request with no answer would keep the process alive. Only the inner call that a method
 * makes can be cancelled; it is caught on its way. A client with no inner calls is left as it is.
 */
async function cancellable<T>(
  client: GcpClient,
  method: Method,
  signal: AbortSignal,
  call: () => Promise<T>,
): Promise<T> {
  signal.throwIfAborted();
  const calls = detailOf(client, "innerApiCalls");
  const inner = detailOf(calls, method);
  if (!isObject(calls) || typeof inner !== "function") return call();
  let ongoing: unknown;
  let result: Promise<T>;
  calls[method] = (...args: unknown[]): unknown => {
    ongoing = inner(...args);
    return ongoing;
  };
  try {
    result = call();
  } finally {
    calls[method] = inner;
  }
  const cancel = (): void => {
    if (isObject(ongoing) && typeof ongoing.cancel === "function") ongoing.cancel();
  };
  signal.addEventListener("abort", cancel);
  return result.finally(() => signal.removeEventListener("abort", cancel));
}

/** Makes a call, and repeats it if the service is busy. The client does so only for an access over gRPC. */
export function callGcp<T>(
  client: GcpClient,
  method: Method,
  visit: Visit,
  call: () => Promise<T>,
): Promise<T> {
  const isBusy = (error: unknown): boolean =>
    ["UNAVAILABLE", "RESOURCE_EXHAUSTED"].includes(statusOf(error)?.[0] ?? "");
  return withRetries(
    visit,
    () => cancellable(client, method, visit.signal, call),
    (error) => (isBusy(error) ? 0 : undefined),
  );
}

/** The CRC32C of a payload. Node's `zlib.crc32` has another polynomial. */
export function crc32c(content: string | Uint8Array): number {
  let crc = -1;
  for (const byte of typeof content === "string" ? new TextEncoder().encode(content) : content) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0x82f63b78 : 0);
  }
  return ~crc >>> 0;
}
