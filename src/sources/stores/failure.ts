// Why a store could not be read. An SDK's error may quote a response, and so a secret: only its code is kept.
import { isObject } from "../../base/objects.js";
import type { Problem } from "../source.js";

const REASONS = {
  absent: "it does not exist",
  credentials: "the credentials are missing, expired or not accepted",
  denied: "access was denied",
  malformed: "the response could not be parsed",
  network: "the connection failed",
  throttled: "the request was throttled, and retries did not help",
  timeout: "the request timed out",
  unavailable: "the service is unavailable",
  unknown: "the request failed",
  /** One secret is there but gives no value. Its failure has a reason of its own. */
  unusable: "it cannot be used",
} as const;

/** The kinds of failure that the stores have in common. */
export type Cause = keyof typeof REASONS;

/** A failure in our own words, safe to print. */
export class Failure extends Error {
  readonly kind: Cause;
  readonly hint: string | undefined;

  constructor(kind: Cause, reason: string, hint?: string) {
    super(reason);
    this.kind = kind;
    this.hint = hint;
  }
}

/** The value at a path in an error, or nothing. */
export function detailOf(error: unknown, ...path: readonly string[]): unknown {
  return path.reduce((holder, key) => (isObject(holder) ? holder[key] : undefined), error);
}

/** Whether an error's message has a pattern in it. The message itself goes no further. */
export function mentions(error: unknown, pattern: RegExp): boolean {
  return pattern.test(String(detailOf(error, "message")));
}

/** A failure of a known kind, with those of the labels that look like an error's name or code. */
export function failureOf(kind: Cause, labels: readonly unknown[], hint?: string): Failure {
  const shown = new Set(
    labels.filter(
      (label) => typeof label === "string" && /^(?:HTTP \d{3}|[A-Z][A-Za-z_]{2,63})$/.test(label),
    ),
  );
  shown.delete("Error");
  return new Failure(kind, REASONS[kind] + (shown.size > 0 ? ` (${[...shown].join(", ")})` : ""), hint);
}

const BY_STATUS: Readonly<Record<number, Cause>> = {
  401: "credentials",
  403: "denied",
  408: "timeout",
  429: "throttled",
};

const NETWORK_CODE =
  /^(?:E(?:CONN[A-Z]+|NOTFOUND|AI_AGAIN|PIPE|TIMEDOUT|PROTO|(?:HOST|NET)UNREACH)|REQUEST_SEND_ERROR|UND_ERR_\w+|\w*(?:CERT|TLS|SSL|LEAF)\w*)$/;

/** What an error means by its HTTP status or system code alone. `label` is the store's own name for it. */
export function commonFailure(error: unknown, status: unknown, label: unknown): Failure {
  const [name, code] = [detailOf(error, "name"), detailOf(error, "code")];
  if (name === "SyntaxError" || code === "PARSE_ERROR")
    return failureOf((typeof status === "number" && BY_STATUS[status]) || "malformed", [`HTTP ${status}`]);
  if (typeof status === "number" && status >= 300) {
    const kind = BY_STATUS[status] ?? (status >= 500 ? "unavailable" : "unknown");
    return failureOf(kind, [label, `HTTP ${status}`]);
  }
  if (typeof code === "string" && NETWORK_CODE.test(code)) return failureOf("network", [code]);
  if (name === "TimeoutError") return failureOf("timeout", [name]);
  const hint = "the SDK's message is withheld, as it may hold a secret; call the client yourself to see it";
  return failureOf("unknown", [label, name, code], hint);
}

/** Reports that an SDK could not be imported. */
export function sdkFailure(error: unknown, sdk: string): never {
  const isMissing = [error, detailOf(error, "cause")].some(
    (each) =>
      /MODULE_NOT_FOUND$/.test(String(detailOf(each, "code"))) && mentions(each, new RegExp(`'${sdk}'`)),
  );
  const reason = `the package ${sdk} ${isMissing ? "is not installed" : "could not be loaded"}`;
  throw new Failure("unknown", reason, `npm install ${sdk}`);
}

/** The issue for a failure to read `subject`, or the store as a whole. */
export function problemOf(store: string, subject: string | undefined, { message, hint }: Failure): Problem {
  const what = subject === undefined ? store : `${subject} from ${store}`;
  return { code: "source_failed", message: `could not read ${what}: ${message}`, hint };
}
