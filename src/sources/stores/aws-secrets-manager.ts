import type { GetSecretValueResponse } from "@aws-sdk/client-secrets-manager";
import { DefinitionError } from "../../base/definition-error.js";
import { type Dictionary, startsWithPath } from "../../base/objects.js";
import { quote } from "../../base/text.js";
import type { Layer, SecretNaming, Source, SourceContext, SourceField } from "../source.js";
import { type AwsClient, diagnoseAws, senderFor } from "./aws.js";
import { Failure, sdkFailure } from "./failure.js";
import { contentFor, objectOf, textOf } from "./payload.js";
import {
  checkStoreOptions,
  type Identifier,
  identify,
  isAllSet,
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

const STORE: Store = { name: "AWS Secrets Manager", diagnose: diagnoseAws };
const KEYS: SecretNaming = { nestedDelimiter: "--" };
const PATHS: SecretNaming = { nestedDelimiter: "--", prefix: "" };

// With `catch` right on the import, bundlers accept that the package may be absent.
const loadSdk = (): Promise<Sdk> =>
  import("@aws-sdk/client-secrets-manager").catch((error: unknown) =>
    sdkFailure(error, "@aws-sdk/client-secrets-manager"),
  );

function targetOf(into: string, ctx: SourceContext): SourceField {
  const field = ctx.match(into, PATHS);
  if (field) return field;
  throw new DefinitionError(
    "unknown_field",
    `awsSecretsManager: "into" is ${quote(into)}, which is no field`,
  );
}

/** A group takes the secret's keys as the settings themselves would. Any other field takes it whole. */
function variablesInto(into: string, content: string | Uint8Array, ctx: SourceContext): Dictionary {
  const { path, isBinary } = targetOf(into, ctx);
  const value = contentFor(content, isBinary);
  const isGroup = ctx.fields.some(
    (field) => field.path.length > path.length && startsWithPath(field.path, path),
  );
  if (!isGroup || typeof value !== "string" || !value.trimStart().startsWith("{")) return { [into]: value };
  return Object.fromEntries(Object.entries(objectOf(value)).map(([key, item]) => [`${into}--${key}`, item]));
}

async function fetchSecret(
  sdk: Sdk,
  { client, versionStage, versionId }: AwsSecretsManagerOptions,
  visit: Visit,
): Promise<string | Uint8Array | undefined> {
  const send = senderFor(client, sdk.SecretsManagerClient, "SECRETS_MANAGER", visit);
  const input = { SecretId: visit.subject, VersionStage: versionStage, VersionId: versionId };
  try {
    const output = await send<GetSecretValueResponse>(new sdk.GetSecretValueCommand(input));
    const content = output.SecretString ?? output.SecretBinary;
    if (content === undefined) throw new Failure("malformed", "the response holds no value");
    return content;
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

async function readSecret(sdk: Sdk, options: AwsSecretsManagerOptions, visit: Visit): Promise<Layer[]> {
  const { into, versionId, versionStage } = options;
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
  const variables = into === undefined ? objectOf(textOf(content)) : variablesInto(into, content, visit.ctx);
  return [{ variables, naming: into === undefined ? KEYS : PATHS, origin: () => ({ name: visit.subject }) }];
}

/**
 * One secret in AWS Secrets Manager: a JSON object whose keys are field names, nested as objects or
 * with `--`, or with `into` the value of one field. Needs `loadAsync`. Every value counts as secret.
 */
export function awsSecretsManager(options: AwsSecretsManagerOptions): Source {
  const rules = { secretId: "string|function", versionStage: "string", versionId: "string", into: "string" };
  checkStoreOptions("awsSecretsManager", options, rules, "send", "secretId");
  const { secretId, into } = options;
  return {
    name: STORE.name,
    secret: true,
    async read(ctx) {
      if (into === undefined ? isAllSet(ctx) : targetOf(into, ctx).isSet) return [];
      const id = identify("secretId", secretId, ctx);
      if (id === undefined) return [];
      const visit = new Visit(STORE, options, ctx, id);
      return visit.run(loadSdk, (sdk) => readSecret(sdk, options, visit));
    },
    hint({ path }, ctx) {
      const target = into === undefined ? [] : targetOf(into, ctx).path;
      const id = nameForHint(secretId, ctx);
      if (id === undefined || !startsWithPath(path, target)) return undefined;
      const key = path.slice(target.length).join("--");
      return `${key ? `add ${key}` : "give a value"} to ${id} in ${STORE.name}`;
    },
  };
}
