// What the two AWS sources share.
import { processEnvironment } from "../../base/platform.js";
import { type Cause, commonFailure, detailOf, Failure, failureOf, mentions } from "./failure.js";
import type { Visit } from "./store.js";

/** The part of a `SecretsManagerClient` or an `SSMClient` that is used. */
export interface AwsClient {
  send(command: object, options: { abortSignal: AbortSignal }): Promise<unknown>;
}

/** What a default client is told. The SDK finds the rest as it always does. */
interface ClientConfig {
  region?: string;
  endpoint?: string;
  credentials?: { accessKeyId: string; secretAccessKey: string; sessionToken?: string };
}

const CAUSES: readonly (readonly [RegExp, Cause])[] = [
  [/^(?:ResourceNotFoundException|Parameter(?:Version)?NotFound)$/, "absent"],
  [/^(?:AccessDenied|NotAuthorized)/, "denied"],
  [/^(?:Throttl|TooManyRequests|RequestLimitExceeded)/, "throttled"],
  [
    /^(?:(?:Credentials|Token)Provider|ExpiredToken|UnrecognizedClient|InvalidClientTokenId)|Signature/,
    "credentials",
  ],
];

/** Says what an error of an AWS SDK means. Most come with HTTP status 400, so the name decides. */
export function diagnoseAws(error: unknown): Failure {
  const name = String(detailOf(error, "name"));
  const [, kind] = CAUSES.find(([pattern]) => pattern.test(name)) ?? [];
  if (kind) return failureOf(kind, [name]);
  if (name === "DecryptionFailure" || name === "InvalidKeyId")
    return new Failure(
      "unusable",
      `it could not be decrypted (${name})`,
      "it needs kms:Decrypt on an enabled key",
    );
  if (name === "InvalidRequestException" && mentions(error, /(?:marked|scheduled) for deletion/))
    return new Failure("unusable", `it is scheduled for deletion (${name})`);
  if (mentions(error, /^Region is missing/))
    return new Failure("unknown", "no region is set", "set AWS_REGION, or pass a client that has a region");
  return commonFailure(error, detailOf(error, "$metadata", "httpStatusCode"), name);
}

/** The SDK reads only the real environment, so it is told what the load's own `env` has in place of that. */
function configFor({ ctx: { env }, subject }: Visit, service: string): ClientConfig {
  const real = processEnvironment();
  const own = (name: string): string | undefined => (env[name] !== real[name] && env[name]) || undefined;
  const region = /^arn:[^:]+:[^:]+:([\w-]+):/.exec(subject ?? "")?.[1] ?? own("AWS_REGION");
  const endpoint = own(`AWS_ENDPOINT_URL_${service}`) ?? own("AWS_ENDPOINT_URL");
  const [accessKeyId, secretAccessKey] = [own("AWS_ACCESS_KEY_ID"), env.AWS_SECRET_ACCESS_KEY];
  const config: ClientConfig = {};
  if (region) config.region = region;
  if (endpoint) config.endpoint = endpoint;
  if (accessKeyId && secretAccessKey)
    config.credentials = { accessKeyId, secretAccessKey, sessionToken: env.AWS_SESSION_TOKEN };
  return config;
}

/** Sends through the user's client, or else a default one that lasts as long as the visit. */
export function senderFor(
  given: AwsClient | undefined,
  Client: new (config: ClientConfig) => AwsClient & { destroy(): void },
  service: "SECRETS_MANAGER" | "SSM",
  visit: Visit,
): (command: object) => Promise<unknown> {
  const createDefault = (): AwsClient => {
    const created = new Client(configFor(visit, service));
    visit.signal.addEventListener("abort", () => created.destroy());
    return created;
  };
  const client = given ?? createDefault();
  return (command) => client.send(command, { abortSignal: visit.signal });
}
