import type { GetParameterResult, GetParametersByPathResult, Parameter } from "@aws-sdk/client-ssm";
import { toSnake } from "../../base/names.js";
import type { Source, SourceContext } from "../source.js";
import { type AwsClient, diagnoseAws, senderFor } from "./aws.js";
import { type Catalog, readCatalog } from "./catalog.js";
import { sdkFailure } from "./failure.js";
import { allPages } from "./requests.js";
import { fieldOf, type Scheme } from "./scheme.js";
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

/** The options of `awsParameterStore`. */
export interface AwsParameterStoreOptions extends StoreOptions {
  /** The path that the parameters lie under, such as `"/shop/production"`. */
  path: Identifier;
  /** An `SSMClient`. By default, one is made for each load. */
  client?: AwsClient | undefined;
}

type Sdk = typeof import("@aws-sdk/client-ssm");

const STORE: Store = { name: "AWS Parameter Store", diagnose: diagnoseAws };

// With `catch` right on the import, bundlers accept that the package may be absent.
const loadSdk = (): Promise<Sdk> =>
  import("@aws-sdk/client-ssm").catch((error: unknown) => sdkFailure(error, "@aws-sdk/client-ssm"));

/** The path with a slash at its start and none at its end. */
function normalize(path: string): string {
  return `/${path.split("/").filter(Boolean).join("/")}`;
}

function schemeUnder(path: string): Scheme {
  const start = path === "/" ? path : `${path}/`;
  return {
    naming: { nestedDelimiter: "__" },
    strip(name) {
      // A parameter at the top may have been created without the slash.
      const full = name.startsWith("/") ? name : `/${name}`;
      return full.startsWith(start) ? full.slice(start.length) : undefined;
    },
    spell(keys) {
      const name = start + keys.map((key) => toSnake(String(key))).join("/");
      return /^[\w./-]+$/.test(name) ? name : undefined;
    },
  };
}

/** A StringList is split here for a list, since its commas are the store's and not the field's `separator`. */
function valueOfParameter({ Name, Type, Value }: Parameter, scheme: Scheme, ctx: SourceContext): unknown {
  const isList = Type === "StringList" && fieldOf(`${Name}/0`, scheme, ctx)?.path.at(-1) === 0;
  return isList ? Value?.split(",").map((item) => item.trim()) : Value;
}

function catalogOf(sdk: Sdk, client: AwsClient | undefined, path: string, visit: Visit): Catalog {
  const send = senderFor(client, sdk.SSMClient, "SSM", visit);
  const scheme = schemeUnder(path);
  const readable = new Map<string, Parameter>();
  const listAll = async (WithDecryption: boolean): Promise<string[]> => {
    const parameters = await allPages(visit.signal, async (NextToken) => {
      const input = { Path: path, Recursive: true, WithDecryption, NextToken };
      const page = await send<GetParametersByPathResult>(new sdk.GetParametersByPathCommand(input));
      return { items: page.Parameters ?? [], next: page.NextToken };
    });
    for (const parameter of parameters) {
      if (WithDecryption || parameter.Type !== "SecureString") readable.set(parameter.Name ?? "", parameter);
    }
    return parameters.flatMap(({ Name }) => Name ?? []);
  };
  const getOne = async (Name: string): Promise<Parameter | undefined> =>
    (await send<GetParameterResult>(new sdk.GetParameterCommand({ Name, WithDecryption: true }))).Parameter;
  return {
    scheme,
    whenEmpty: "error",
    permission: "ssm:GetParametersByPath or ssm:GetParameter, and kms:Decrypt on a key of your own",
    // One parameter that cannot be decrypted fails its whole page, even if no field wants it.
    list: () =>
      listAll(true).catch((error: unknown) => {
        if (!["denied", "unusable"].includes(visit.explain(error).kind)) throw error;
        return listAll(false);
      }),
    async fetch({ name }) {
      const parameter = readable.get(name) ?? (await getOne(name));
      return valueOfParameter({ ...parameter, Name: name }, scheme, visit.ctx);
    },
  };
}

/**
 * The parameters under a path in AWS Systems Manager Parameter Store, decrypted: `PATH/db/pool_size`
 * sets `db.poolSize`. Needs `loadAsync`. Every value counts as secret.
 */
export function awsParameterStore(options: AwsParameterStoreOptions): Source {
  checkStoreOptions("awsParameterStore", options, { path: "string|function" }, "send", "path");
  return {
    name: STORE.name,
    secret: true,
    async read(ctx) {
      const written = isAllSet(ctx) ? undefined : identify("path", options.path, ctx);
      if (written === undefined) return [];
      const path = normalize(written);
      const visit = new Visit(STORE, options, ctx, path);
      return visit.run(loadSdk, (sdk) => readCatalog(catalogOf(sdk, options.client, path, visit), visit));
    },
    hint(field, ctx) {
      const path = nameForHint(options.path, ctx);
      const name = path && schemeUnder(normalize(path)).spell(field.path);
      return name && `create ${name} in ${STORE.name}`;
    },
  };
}
