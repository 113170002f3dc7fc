import { trust } from "../../base/objects.js";
import { builtin } from "../../base/platform.js";
import type { Source } from "../source.js";
import { type Catalog, readCatalog } from "./catalog.js";
import { commonFailure, detailOf, type Failure, failureOf, mentions } from "./failure.js";
import { flatScheme, type Scheme } from "./scheme.js";
import { checkStoreOptions, isAllSet, type Store, type StoreOptions, Visit } from "./store.js";

/** The part of a `SecretClient` from `@azure/keyvault-secrets` that is used. */
export interface AzureClient {
  readonly vaultUrl?: string;
  listPropertiesOfSecrets(options: {
    abortSignal: AbortSignal;
  }): AsyncIterable<{ name: string; enabled?: boolean | undefined }>;
  getSecret(name: string, options: { abortSignal: AbortSignal }): Promise<{ value?: string | undefined }>;
}

/** The options of `azureKeyVault`. */
export interface AzureKeyVaultOptions extends StoreOptions {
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
  addPolicy?(policy: Policy): void;
  removePolicy?(policy: { name: string }): void;
}

function diagnose(error: unknown): Failure {
  const [name, code, status] = ["name", "code", "statusCode"].map((key) => detailOf(error, key));
  if (code === "SecretNotFound" || status === 404) return failureOf("absent", [code]);
  if (/Credential|Authentication/.test(String(name))) return failureOf("credentials", [name]);
  // The inner code tells a firewall from a role that is lacking.
  return commonFailure(error, status, detailOf(error, "details", "error", "innerError", "code") ?? code);
}

const STORE: Store = { name: "Azure Key Vault", diagnose };

/** The vault refuses a disabled secret with the same status as one that is forbidden. */
function isDisabled(error: unknown): boolean {
  const code = detailOf(error, "details", "error", "innerError", "code");
  return code === "SecretDisabled" || mentions(error, /not allowed on a disabled secret/);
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
  const pipeline = trust<Pipeline | undefined>(detailOf(client, "client", "pipeline"));
  if (!pipeline?.addPolicy || !pipeline.removePolicy) return list();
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

async function enabledNames(client: AzureClient, abortSignal: AbortSignal): Promise<string[]> {
  const names: string[] = [];
  for await (const { name, enabled } of client.listPropertiesOfSecrets({ abortSignal })) {
    abortSignal.throwIfAborted();
    if (enabled !== false) names.push(name);
  }
  return names;
}

function catalogOf(client: AzureClient, scheme: Scheme, { signal }: Visit): Catalog {
  return {
    scheme,
    whenEmpty: "ok",
    permission: 'the role "Key Vault Secrets User", or Get in an access policy',
    list: () => withSignalOnEveryPage(client, signal, () => enabledNames(client, signal)),
    async fetch({ name }) {
      try {
        return (await client.getSecret(name, { abortSignal: signal })).value;
      } catch (error) {
        if (isDisabled(error)) return undefined;
        throw error;
      }
    },
  };
}

/**
 * The secrets of an Azure Key Vault: `db--pool-size` and `Db--PoolSize` set `db.poolSize`. Disabled
 * secrets are skipped. Needs `loadAsync`. Every value counts as secret.
 */
export function azureKeyVault(options: AzureKeyVaultOptions): Source {
  checkStoreOptions("azureKeyVault", options, { prefix: "string" }, "getSecret", "client");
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
        (catalog) => readCatalog(catalog, visit),
      );
    },
    hint({ path }) {
      const name = scheme.spell(path);
      return name && `create ${name} in ${STORE.name}`;
    },
  };
}
