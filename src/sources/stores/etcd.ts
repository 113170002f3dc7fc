import { toSnake } from "../../base/names.js";
import type { Layer, Source, SourceContext } from "../source.js";
import { readCatalog } from "./catalog.js";
import { diagnoseEtcd, type EtcdClient, followPrefix, readPrefix } from "./etcd-client.js";
import { detailOf } from "./failure.js";
import { contentFor } from "./payload.js";
import type { Scheme } from "./scheme.js";
import {
  checkStoreOptions,
  type Identifier,
  identify,
  isAllSet,
  nameForHint,
  refuseOption,
  type Store,
  type StoreOptions,
  Visit,
} from "./store.js";

/** The options of `etcd`. */
export interface EtcdOptions extends StoreOptions {
  /** An `Etcd3` client of the `etcd3` package, or a namespace of one. It stays yours to close. */
  client: EtcdClient;
  /** What the keys start with, such as `"/shop/"`. If it ends in a letter or a digit, a slash is added. */
  prefix: Identifier;
  /** Whether every value counts as secret, whatever its field's type. True by default. */
  secret?: boolean | undefined;
}

const STORE: Store = { name: "etcd", diagnose: diagnoseEtcd };

/** The prefix of this load. It ends at a separator, so that `/shop` does not take the keys of `/shopfront`. */
function prefixOf(
  option: Identifier,
  resolve: (option: Identifier) => string | undefined,
): string | undefined {
  return option === "" ? "" : resolve(option)?.replace(/[\p{L}\p{N}]$/u, "$&/");
}

function schemeUnder(prefix: string): Scheme {
  return {
    naming: { nestedDelimiter: "__" },
    strip: (key) => key.slice(prefix.length).replace(/^\//, ""),
    spell: (path) => prefix + path.map((key) => toSnake(String(key))).join("/"),
  };
}

async function readLayers(client: EtcdClient, prefix: string, visit: Visit): Promise<Layer[]> {
  const values = await readPrefix(client, prefix, visit.timeout);
  return readCatalog(
    {
      scheme: schemeUnder(prefix),
      whenEmpty: "error",
      permission: "read permission on the whole prefix",
      list: async () => [...values.keys()],
      fetch: async ({ name, field }) => contentFor(values.get(name) ?? "", field.isBinary),
    },
    visit,
  );
}

/** One watcher's stream of changes. It moves with the prefix, which may depend on earlier sources. */
class Subscription {
  /** The settings that it is for. Under `oneOf`, a watcher also reads the source for the tag alone. */
  readonly schema: object;
  readonly #open: (prefix: string) => () => void;
  #prefix: string | undefined;
  #stop: (() => void) | undefined;

  constructor(schema: object, open: (prefix: string) => () => void) {
    this.schema = schema;
    this.#open = open;
  }

  /** Follows this prefix from now on, or none. */
  moveTo(prefix: string | undefined): void {
    if (prefix === this.#prefix) return;
    this.#stop?.();
    this.#prefix = prefix;
    this.#stop = prefix === undefined ? undefined : this.#open(prefix);
  }
}

/**
 * The keys under a prefix in etcd, all at one revision: `PREFIX/db/pool_size` sets `db.poolSize`.
 * Needs `loadAsync`, or `watch`, to which etcd pushes its changes.
 *
 * @example
 * etcd({ client: new Etcd3({ hosts }), prefix: "/shop/{profile}/" })
 */
export function etcd(options: EtcdOptions): Source {
  checkStoreOptions("etcd", options, { prefix: "string|function", secret: "boolean" }, "getAll", "prefix");
  const { client, secret = true } = options;
  if (!detailOf(client, "watchClient"))
    refuseOption("etcd", "client", "an Etcd3 client of the etcd3 package");

  /** By the signal of a watcher, which all its loads share. */
  const subscriptions = new Map<AbortSignal | undefined, Subscription>();
  const prefixToRead = (ctx: SourceContext): string | undefined =>
    isAllSet(ctx) ? undefined : prefixOf(options.prefix, (option) => identify("prefix", option, ctx));

  return {
    name: STORE.name,
    secret,
    async read(ctx) {
      const prefix = prefixToRead(ctx);
      const subscription = subscriptions.get(ctx.signal);
      if (subscription?.schema === ctx.schema) subscription.moveTo(prefix);
      if (prefix === undefined) return [];
      const visit = new Visit(STORE, options, ctx, prefix || undefined);
      return visit.run(
        async () => client,
        () => readLayers(client, prefix, visit),
      );
    },
    subscribe(notify, ctx) {
      const subscription = new Subscription(ctx.schema, (prefix) => followPrefix(client, prefix, notify));
      subscription.moveTo(prefixToRead(ctx));
      subscriptions.set(ctx.signal, subscription);
      return () => {
        subscriptions.delete(ctx.signal);
        subscription.moveTo(undefined);
      };
    },
    hint(field, ctx) {
      const prefix = prefixOf(options.prefix, (option) => nameForHint(option, ctx));
      return prefix === undefined ? undefined : `put ${schemeUnder(prefix).spell(field.path)} in etcd`;
    },
  };
}
