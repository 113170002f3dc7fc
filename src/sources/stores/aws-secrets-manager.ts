import type { Layer, Source } from "../source.js";
import { type AwsClient, diagnoseAws, senderFor } from "./aws.js";
import { detailOf, Failure, sdkFailure } from "./failure.js";
import { JsonSecret } from "./json-secret.js";
import { contentFor, parseObject, textOf } from "./payload.js";
import {
  checkStoreOptions,
  type Identifier,
  identify,
  nameForHint,
  type Store,
  type StoreOptions,
  Visit,
} from "./store.js";

/** The options of `awsSecretsManager`. */
export interface AwsSecretsManagerOptions extends StoreOptions {
  /** The secret's name or ARN. */
  secretId: Identifier;
  /** A `SecretsManagerClient`. By default, one is made for each load. */
  client?: AwsClient | undefined;
  /** The staging label of the version to read. `AWSCURRENT` by default. */
  versionStage?: string | undefined;
  /** The identifier of the version to read. */
  versionId?: string | undefined;
  /** The path of the one field or group that the secret is for, such as `"db.password"`. */
  into?: string | undefined;
}

type Sdk = typeof import("@aws-sdk/client-secrets-manager");

const OWNER = "awsSecretsManager";
const STORE: Store = { name: "AWS Secrets Manager", diagnose: diagnoseAws };

// With `catch` right on the import, bundlers accept that the package may be absent.
const loadSdk = (): Promise<Sdk> =>
  import("@aws-sdk/client-secrets-manager").catch((error: unknown) =>
    sdkFailure(error, "@aws-sdk/client-secrets-manager"),
  );

async function fetchSecret(
  sdk: Sdk,
  { client, versionStage, versionId }: AwsSecretsManagerOptions,
  visit: Visit,
): Promise<string | Uint8Array | undefined> {
  const send = senderFor(client, sdk.SecretsManagerClient, "SECRETS_MANAGER", visit);
  const input = { SecretId: visit.subject, VersionStage: versionStage, VersionId: versionId };
  try {
    const output = await send(new sdk.GetSecretValueCommand(input));
    const content = detailOf(output, "SecretString") ?? detailOf(output, "SecretBinary");
    if (typeof content === "string") return content;
    if (ArrayBuffer.isView(content))
      return new Uint8Array(content.buffer, content.byteOffset, content.byteLength);
    throw new Failure("malformed", "the response holds no value");
  } catch (error) {
    const failure = visit.explain(error);
    if (failure.kind === "absent") return undefined;
    if (failure.kind !== "denied") throw failure;
    throw new Failure(
      "denied",
      failure.message,
      "it needs secretsmanager:GetSecretValue, and kms:Decrypt on a key of your own",
    );
  }
}

async function readSecret(
  sdk: Sdk,
  options: AwsSecretsManagerOptions,
  secret: JsonSecret,
  visit: Visit,
): Promise<Layer[]> {
  const { versionId, versionStage } = options;
  const content = await fetchSecret(sdk, options, visit);
  visit.noteFound(content !== undefined);
  if (content === undefined) {
    const version = versionId ?? versionStage;
    visit.reportAbsent(
      `${version ? `version ${version} of ` : ""}the secret ${visit.subject} does not exist`,
      "error",
    );
    return [];
  }
  const { target } = secret;
  if (!target) return secret.layersOfObject(parseObject(textOf(content)), visit.subject);
  const value = contentFor(content, target.isBinary);
  return secret.takesObject && typeof value === "string" && value.trimStart().startsWith("{")
    ? secret.layersOfObject(parseObject(value), visit.subject)
    : secret.layersOfValue({ value }, visit.subject);
}

/**
 * One secret in AWS Secrets Manager: a JSON object whose keys are field names, nested as objects or
 * with `--` or `__`, or with `into` the value of one field. Needs `loadAsync`. Every value counts as secret.
 */
export function awsSecretsManager(options: AwsSecretsManagerOptions): Source {
  const rules = { secretId: "string|function", versionStage: "string", versionId: "string", into: "string" };
  checkStoreOptions(OWNER, options, rules, "send", "secretId");
  const { secretId, into } = options;
  return {
    name: STORE.name,
    secret: true,
    async read(ctx) {
      const secret = new JsonSecret(OWNER, into, ctx);
      const id = secret.isNeeded ? identify("secretId", secretId, ctx) : undefined;
      if (id === undefined) return [];
      const visit = new Visit(STORE, options, ctx, id);
      return visit.run(loadSdk, (sdk) => readSecret(sdk, options, secret, visit));
    },
    hint({ path }, ctx) {
      const id = nameForHint(secretId, ctx);
      return id && new JsonSecret(OWNER, into, ctx).hint(path, `${id} in ${STORE.name}`);
    },
  };
}
