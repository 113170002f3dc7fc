// The ways of Google's client: its errors, and how to stop one of its calls.
import { isObject } from "../../base/objects.js";
import { type Cause, commonFailure, detailOf, Failure, failureOf, mentions } from "./failure.js";

/** The part of a `SecretManagerServiceClient` from `@google-cloud/secret-manager` that is used. */
export interface GcpClient {
  initialize?(): Promise<unknown>;
  getProjectId?(): Promise<string>;
  listSecrets(
    request: { parent: string; pageToken?: string },
    options: { autoPaginate: boolean; timeout: number },
  ): Promise<
    readonly [readonly { name?: string | null }[], ({ pageToken?: string | null } | null)?, ...unknown[]]
  >;
  accessSecretVersion(
    request: { name: string },
    options: { timeout: number },
  ): Promise<readonly [{ payload?: { data?: Uint8Array | string | null } | null }, ...unknown[]]>;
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

/** Over gRPC the code is the status. Over REST it may be HTTP's, with the response's JSON as the message. */
function statusOf(error: unknown): readonly [string, Cause] | undefined {
  const code = detailOf(error, "code");
  if (typeof code !== "number") return undefined;
  const isNamed = ([name]: readonly [string, Cause]): boolean =>
    mentions(error, new RegExp(`"status":\\s*"${name}"`));
  return STATUSES[code] ?? Object.values(STATUSES).find(isNamed);
}

/** Says what an error of Google's SDK means. */
export function diagnoseGcp(error: unknown): Failure {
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
export async function cancellable<T>(
  client: GcpClient,
  method: "listSecrets" | "accessSecretVersion",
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
