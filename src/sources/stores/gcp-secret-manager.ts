import { DefinitionError } from "../../base/definition-error.js";
import { isPlainObject } from "../../base/objects.js";
import { quote } from "../../base/text.js";
import type { Source, SourceContext } from "../source.js";
import { type Catalog, type Pin, readCatalog } from "./catalog.js";
import { Failure, sdkFailure } from "./failure.js";
import { callGcp, crc32c, diagnoseGcp, type GcpClient } from "./gcp.js";
import { contentFor } from "./payload.js";
import { allPages } from "./requests.js";
import { creationHint, flatScheme, isSamePath, type Scheme } from "./scheme.js";
import {
  checkStoreOptions,
  type Identifier,
  identify,
  isAllSet,
  type ListingOptions,
  refuseOption,
  type Store,
  Visit,
} from "./store.js";

/** The options of `gcpSecretManager`. */
export interface GcpSecretManagerOptions extends ListingOptions {
  /** The project's ID or number. The client's own project by default. */
  project?: Identifier | undefined;
  /** A `SecretManagerServiceClient`. By default, one is made for each load. */
  client?: GcpClient | undefined;
  /** What the names of this app's secrets start with. All others are left alone. */
  prefix?: string | undefined;
  /** A version's number or alias by the path of its field, as in `{ "db.password": 3 }`. Else `latest` is read. */
  versions?: Readonly<Record<string, string | number | undefined>> | undefined;
}

type Versions = GcpSecretManagerOptions["versions"];

const OWNER = "gcpSecretManager";
const STORE: Store = { name: "Google Secret Manager", diagnose: diagnoseGcp };
/** The most that the service gives. Each page counts against the project's quota of listings. */
const MAX_PAGE_SIZE = 25_000;

function checkVersions(versions: Versions): void {
  const isVersion = (version: unknown): boolean =>
    version === undefined ||
    (["string", "number"].includes(typeof version) && /^\w[\w-]*$/.test(String(version)));
  if (versions && !(isPlainObject(versions) && Object.values(versions).every(isVersion)))
    refuseOption(OWNER, "versions", 'numbers or aliases by the paths of fields, as in { "db.password": 3 }');
}

function pinsOf(versions: Versions, ctx: SourceContext): Pin[] {
  const pins: Pin[] = [];
  for (const [path, version] of Object.entries(versions ?? {})) {
    const field = ctx.match(path, { prefix: "", nestedDelimiter: "__" });
    if (!field)
      throw new DefinitionError(
        "unknown_field",
        `${OWNER}: "versions" has ${quote(path)}, which is no field`,
      );
    if (pins.some((pin) => isSamePath(pin.field.path, field.path)))
      throw new DefinitionError("duplicate_name", `${OWNER}: "versions" has the field ${quote(path)} twice`);
    if (version !== undefined) pins.push({ field, version: String(version) });
  }
  return pins;
}

/** A client that is closed when the visit ends. */
async function defaultClient({ signal }: Visit): Promise<GcpClient> {
  // With `catch` right on the import, bundlers accept that the package may be absent.
  const sdk = await import("@google-cloud/secret-manager").catch((error: unknown) =>
    sdkFailure(error, "@google-cloud/secret-manager"),
  );
  signal.throwIfAborted();
  const client = new sdk.SecretManagerServiceClient();
  // Closing fails only if starting did, and that has been reported.
  signal.addEventListener("abort", () => void client.close().catch(() => {}));
  return client;
}

/** The resource that the secrets lie under. A project goes into a URL, so it must be a plain name. */
function parentOf(project: string | undefined): string {
  const name = project?.replace(/^projects\//, "") ?? "";
  if (/^\w[\w.:-]*(?:\/locations\/[\w-]+)?$/.test(name)) return `projects/${name}`;
  throw new Failure("unknown", '"project" must be the ID or the number of a project');
}

function catalogOf(
  client: GcpClient,
  parent: string,
  scheme: Scheme,
  pinned: readonly Pin[],
  visit: Visit,
): Catalog {
  // The client's own deadline is set a little later, so that it neither cuts ours short nor races it.
  const timeout = visit.timeout + 1000;
  return {
    scheme,
    pinned,
    whenEmpty: "ok",
    permission:
      "secretmanager.versions.access; without secretmanager.secrets.list, also for names that do not exist",
    list: () =>
      allPages(visit.signal, async (pageToken) => {
        const [secrets, next] = await callGcp(client, "listSecrets", visit, () =>
          client.listSecrets(
            { parent, pageToken, pageSize: MAX_PAGE_SIZE },
            { autoPaginate: false, timeout },
          ),
        );
        return { items: secrets.flatMap(({ name }) => name?.split("/").at(-1) ?? []), next: next?.pageToken };
      }),
    async fetch({ name, field }, version = "latest") {
      const [{ payload }] = await callGcp(client, "accessSecretVersion", visit, () =>
        client.accessSecretVersion({ name: `${parent}/secrets/${name}/versions/${version}` }, { timeout }),
      );
      if (!payload) throw new Failure("malformed", `the response for ${name} holds no value`);
      const content = payload.data ?? "";
      const checksum = payload.dataCrc32c?.toString();
      if (checksum !== undefined && Number(checksum) !== crc32c(content))
        throw new Failure(
          "unusable",
          "it does not match its CRC32C checksum",
          "it was damaged on its way, so load again",
        );
      return contentFor(content, field.isBinary);
    },
  };
}

/**
 * The secrets of a project in Google Secret Manager: `db__password` sets `db.password`. Needs
 * `loadAsync`. Every value counts as secret.
 */
export function gcpSecretManager(options: GcpSecretManagerOptions = {}): Source {
  checkStoreOptions(
    OWNER,
    options,
    { project: "string|function", prefix: "string", versions: "object", list: "boolean" },
    "accessSecretVersion",
  );
  checkVersions(options.versions);
  const scheme = flatScheme("_", options.prefix);
  return {
    name: STORE.name,
    secret: true,
    async read(ctx) {
      const pinned = pinsOf(options.versions, ctx);
      if (isAllSet(ctx)) return [];
      const project = options.project && identify("project", options.project, ctx);
      if (options.project && project === undefined) return [];
      const visit = new Visit(STORE, options, ctx, project);
      return visit.run(
        async () => options.client ?? defaultClient(visit),
        async (client) => {
          if (project) visit.subject = parentOf(project);
          // Left to a method, a failure to start (as with no credentials) is an unhandled rejection.
          await client.initialize?.();
          visit.subject ??= parentOf(await client.getProjectId?.());
          return readCatalog(catalogOf(client, visit.subject, scheme, pinned, visit), visit, options.list);
        },
      );
    },
    hint: ({ path }) => creationHint(path, scheme, STORE.name),
  };
}
