import { builtin } from "../../base/platform.js";
import type { Problem, Source } from "../source.js";
import { type Catalog, readCatalog } from "./catalog.js";
import { commonFailure, detailOf, Failure, failureOf, mentions } from "./failure.js";
import { creationHint, fieldOf, flatScheme, type Scheme, takesKeys } from "./scheme.js";
import { checkStoreOptions, isAllSet, type ListingOptions, type Store, Visit } from "./store.js";

/** What is used of a secret's properties. */
interface Properties {
  enabled?: boolean | undefined;
  /** The secret holds a certificate and its key, and has that certificate's name. */
  managed?: boolean | undefined;
  notBefore?: Date | undefined;
  expiresOn?: Date | undefined;
}

/** The part of a `SecretClient` from `@azure/keyvault-secrets` that is used. */
export interface AzureClient {
  readonly vaultUrl?: string;
  listPropertiesOfSecrets(options: {
    abortSignal: AbortSignal;
  }): AsyncIterable<Properties & { name: string }>;
  getSecret(
    name: string,
    options: { abortSignal: AbortSignal },
  ): Promise<{ value?: string | undefined; properties?: Properties | undefined }>;
}

/** The options of `azureKeyVault`. */
export interface AzureKeyVaultOptions extends ListingOptions {
  /** A `SecretClient` for the vault. */
  client: AzureClient;
  /** What the names of this app's secrets start with. All others are left alone. */
  prefix?: string | undefined;
}

interface PipelineRequest {
  abortSignal?: AbortSignal;
}

interface Policy {
  name: string;
  sendRequest(request: PipelineRequest, next: (request: PipelineRequest) => unknown): unknown;
}

interface Pipeline {
  addPolicy(policy: Policy): void;
  removePolicy(policy: { name: string }): void;
}

/** The cure for each inner code with which a vault refuses the caller's network, whatever its role. */
const NETWORK_RULES: Readonly<Record<string, string>> = {
  ForbiddenByFirewall: "allow this machine's address or virtual network in the vault's firewall",
  ForbiddenByConnection: "connect through the vault's private endpoint, or allow public access",
};

/**
 * The vault gives status 403 for a lacking role, a firewall and a disabled secret, and this code tells which.
 * The SDK drops it from the error of a listing, so there the cause shows in the requests by name that follow.
 */
function innerCodeOf(error: unknown): unknown {
  return detailOf(error, "details", "error", "innerError", "code");
}

function diagnose(error: unknown): Failure {
  const [name, code, status] = ["name", "code", "statusCode"].map((key) => detailOf(error, key));
  if (code === "SecretNotFound" || status === 404) return failureOf("absent", [code]);
  if (/Credential|Authentication/.test(String(name))) return failureOf("credentials", [name]);
  const label = innerCodeOf(error) ?? code;
  const [, cure] = Object.entries(NETWORK_RULES).find(([known]) => known === label) ?? [];
  if (cure) return new Failure("network", `the vault's network rules refused the request (${label})`, cure);
  return commonFailure(error, status, label);
}

const STORE: Store = { name: "Azure Key Vault", diagnose };

function isDisabled(error: unknown): boolean {
  return innerCodeOf(error) === "SecretDisabled" || mentions(error, /not allowed on a disabled secret/);
}

function isPipeline(value: unknown): value is Pipeline {
  return ["addPolicy", "removePolicy"].every((method) => typeof detailOf(value, method) === "function");
}

/**
 * Runs a listing so that all of its requests heed the signal. The SDK passes it on for the first page only,
 * and a later page that never came would keep the process alive. A client with no pipeline is left as it is.
 */
async function withSignalOnEveryPage<T>(
  client: AzureClient,
  signal: AbortSignal,
  list: () => Promise<T>,
): Promise<T> {
  const pipeline = detailOf(client, "client", "pipeline");
  if (!isPipeline(pipeline)) return list();
  // Others may be using the same client, and their requests are not ours to abort.
  const listing = new (builtin("async_hooks").AsyncLocalStorage)<AbortSignal>();
  const policy: Policy = {
    name: `basesettings-${crypto.randomUUID()}`,
    sendRequest(request, next) {
      request.abortSignal ??= listing.getStore();
      return next(request);
    },
  };
  pipeline.addPolicy(policy);
  try {
    return await listing.run(signal, list);
  } finally {
    pipeline.removePolicy({ name: policy.name });
    listing.disable();
  }
}

/** The vault serves a secret whatever its dates say, so it is for the reader to heed them. */
function doubtOf(name: string, { notBefore, expiresOn }: Properties): Problem | undefined {
  const warning = (state: string, hint: string): Problem => ({
    code: "suspicious_value",
    message: `comes from the secret ${name}, which ${state}`,
    hint,
  });
  if (expiresOn && expiresOn.getTime() <= Date.now())
    return warning(
      `expired on ${expiresOn.toISOString()}`,
      "add a new version, or change its expiration date",
    );
  if (notBefore && notBefore.getTime() > Date.now())
    return warning(`is not valid before ${notBefore.toISOString()}`, "check its activation date");
  return undefined;
}

function catalogOf(client: AzureClient, scheme: Scheme, { signal, ctx }: Visit): Catalog {
  const fetched = new Map<string, Properties>();

  /** A certificate is no JSON object, so one with the name of a group or a record is not meant for it. */
  function isSkipped(name: string, { enabled, managed }: Properties): boolean {
    const field = managed ? fieldOf(name, scheme, ctx) : undefined;
    return enabled === false || (field !== undefined && takesKeys(field, ctx));
  }

  async function list(): Promise<string[]> {
    const names: string[] = [];
    for await (const secret of client.listPropertiesOfSecrets({ abortSignal: signal })) {
      signal.throwIfAborted();
      if (!isSkipped(secret.name, secret)) names.push(secret.name);
    }
    return names;
  }

  return {
    scheme,
    whenEmpty: "ok",
    permission: 'the role "Key Vault Secrets User", or Get in an access policy',
    list: () => withSignalOnEveryPage(client, signal, list),
    async fetch({ name }) {
      try {
        const { value, properties = {} } = await client.getSecret(name, { abortSignal: signal });
        fetched.set(name, properties);
        return isSkipped(name, properties) ? undefined : value;
      } catch (error) {
        if (isDisabled(error)) return undefined;
        throw error;
      }
    },
    doubt: (name) => doubtOf(name, fetched.get(name) ?? {}),
  };
}

/**
 * The secrets of an Azure Key Vault: `db--pool-size` and `Db--PoolSize` set `db.poolSize`. Disabled
 * secrets are skipped. Needs `loadAsync`. Every value counts as secret.
 */
export function azureKeyVault(options: AzureKeyVaultOptions): Source {
  checkStoreOptions("azureKeyVault", options, { prefix: "string", list: "boolean" }, "getSecret", "client");
  const { client, prefix } = options;
  // To a vault, names that differ only in letter case are one name.
  const scheme = flatScheme("-", prefix, { caseSensitive: false });
  return {
    name: STORE.name,
    secret: true,
    async read(ctx) {
      if (isAllSet(ctx)) return [];
      const visit = new Visit(STORE, options, ctx, client.vaultUrl);
      return visit.run(
        async () => catalogOf(client, scheme, visit),
        (catalog) => readCatalog(catalog, visit, options.list),
      );
    },
    hint: ({ path }) => creationHint(path, scheme, STORE.name),
  };
}
