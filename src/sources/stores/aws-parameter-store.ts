import { toSnake } from "../../base/names.js";
import type { Source } from "../source.js";
import { type AwsClient, diagnoseAws, senderFor } from "./aws.js";
import { type Catalog, readCatalog } from "./catalog.js";
import { detailOf, sdkFailure } from "./failure.js";
import { allPages } from "./requests.js";
import { creationHint, fieldOf, type Scheme } from "./scheme.js";
import {
  checkStoreOptions,
  type Identifier,
  identify,
  isAllSet,
  type ListingOptions,
  nameForHint,
  type Store,
  Visit,
} from "./store.js";

/** The options of `awsParameterStore`. */
export interface AwsParameterStoreOptions extends ListingOptions {
  /** The path that the parameters lie under, such as `"/shop/production"`, or its ARN. */
  path: Identifier;
  /** An `SSMClient`. By default, one is made for each load. */
  client?: AwsClient | undefined;
}

type Sdk = typeof import("@aws-sdk/client-ssm");

/** What is used of a parameter in a response. */
type Parameter = Readonly<Record<"name" | "type" | "value" | "arn", string | undefined>>;

const STORE: Store = { name: "AWS Parameter Store", diagnose: diagnoseAws };

// With `catch` right on the import, bundlers accept that the package may be absent.
const loadSdk = (): Promise<Sdk> =>
  import("@aws-sdk/client-ssm").catch((error: unknown) => sdkFailure(error, "@aws-sdk/client-ssm"));

/** Splits a path into the start of an ARN, which may be empty, and the folders after it. */
function split(path: string): [arn: string, folders: string] {
  const arn = /^arn:[^:]+:ssm:[^:]*:[^:]*:parameter(?=\/|$)/.exec(path)?.[0] ?? "";
  return [arn, `/${path.slice(arn.length).split("/").filter(Boolean).join("/")}`];
}

/** The path with a slash before each folder and none at its end. */
function normalize(path: string): string {
  return split(path).join("");
}

function schemeUnder(path: string): Scheme {
  const start = path.endsWith("/") ? path : `${path}/`;
  return {
    naming: { nestedDelimiter: "__" },
    strip(name) {
      // A parameter at the top may have been created without the slash.
      const full = /^(?:\/|arn:)/.test(name) ? name : `/${name}`;
      return full.startsWith(start) ? full.slice(start.length) : undefined;
    },
    spell(keys) {
      const name = start + keys.map((key) => toSnake(String(key))).join("/");
      return /^[\w./-]+$/.test(split(name)[1]) ? name : undefined;
    },
  };
}

function parameterOf(received: unknown): Parameter {
  const [name, type, value, arn] = ["Name", "Type", "Value", "ARN"].map((key) =>
    detailOf(received, key)?.toString(),
  );
  return { name, type, value, arn };
}

function catalogOf(sdk: Sdk, client: AwsClient | undefined, path: string, visit: Visit): Catalog {
  const send = senderFor(client, sdk.SSMClient, "SSM", visit);
  const [arn, Path] = split(path);
  const scheme = schemeUnder(path);
  const readable = new Map<string, Parameter>();

  async function list(WithDecryption: boolean): Promise<string[] | undefined> {
    const listed = await allPages(visit.signal, async (NextToken) => {
      const page = await send(
        new sdk.GetParametersByPathCommand({ Path, Recursive: true, WithDecryption, NextToken }),
      );
      const items = detailOf(page, "Parameters");
      return {
        items: Array.isArray(items) ? items.map(parameterOf) : [],
        next: detailOf(page, "NextToken")?.toString(),
      };
    });
    // A listing takes no ARN and shows only the caller's own account and region, which the ARN may not name.
    const parameters = listed.filter((parameter) => parameter.arn?.startsWith(arn) ?? true);
    if (arn && parameters.length === 0) return undefined;
    return parameters.map((parameter) => {
      const name = arn ? arn + split(parameter.name ?? "")[1] : (parameter.name ?? "");
      if (WithDecryption || parameter.type !== "SecureString") readable.set(name, parameter);
      return name;
    });
  }

  async function get(Name: string): Promise<Parameter> {
    return parameterOf(
      detailOf(await send(new sdk.GetParameterCommand({ Name, WithDecryption: true })), "Parameter"),
    );
  }

  return {
    scheme,
    whenEmpty: "error",
    permission: "ssm:GetParametersByPath or ssm:GetParameter, and kms:Decrypt on a key of your own",
    // One parameter that cannot be decrypted fails its whole page, even if no field wants it.
    list: () =>
      list(true).catch((error: unknown) => {
        if (!["denied", "unusable"].includes(visit.explain(error).kind)) throw error;
        return list(false);
      }),
    async fetch({ name }) {
      const { type, value } = readable.get(name) ?? (await get(name));
      // The commas of a StringList are the store's, whatever the field's `separator` is.
      const isList = type === "StringList" && fieldOf(`${name}/0`, scheme, visit.ctx)?.path.at(-1) === 0;
      return isList ? value?.split(",").map((item) => item.trim()) : value;
    },
  };
}

/**
 * The parameters under a path in AWS Systems Manager Parameter Store, decrypted: `PATH/db/pool_size`
 * sets `db.poolSize`. Needs `loadAsync`. Every value counts as secret.
 */
export function awsParameterStore(options: AwsParameterStoreOptions): Source {
  checkStoreOptions(
    "awsParameterStore",
    options,
    { path: "string|function", list: "boolean" },
    "send",
    "path",
  );
  return {
    name: STORE.name,
    secret: true,
    async read(ctx) {
      const written = isAllSet(ctx) ? undefined : identify("path", options.path, ctx);
      if (written === undefined) return [];
      if (written.startsWith("arn:") && split(written)[0] === "")
        throw new Error(
          'the ARN given as "path" must have the form arn:aws:ssm:REGION:ACCOUNT:parameter/PATH',
        );
      const path = normalize(written);
      const visit = new Visit(STORE, options, ctx, path);
      return visit.run(loadSdk, (sdk) =>
        readCatalog(catalogOf(sdk, options.client, path, visit), visit, options.list),
      );
    },
    hint(field, ctx) {
      const path = nameForHint(options.path, ctx);
      return path && creationHint(field.path, schemeUnder(normalize(path)), STORE.name);
    },
  };
}
