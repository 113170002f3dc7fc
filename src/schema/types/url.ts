import { checkOptions } from "../../base/check-options.js";
import { DefinitionError } from "../../base/definition-error.js";
import { trust } from "../../base/objects.js";
import type { Runner } from "../run.js";
import { Schema } from "../schema.js";
import { isHostname } from "./address.js";
import { checkNoOptions } from "./bounds.js";
import { parseUrl } from "./url-syntax.js";

/** Most URLs: a plain scheme, a plain login, one host and a port. The third group marks a host that is surely a name. */
const ORDINARY_URL =
  /^([a-z]+):\/\/(?:[\w%.:~-]*@)?((?:\w+(?:\.|-+))*([a-z])?\w*)(?::(\d{1,5}))?(?:\/[!-~]*)?$/;
/** On a host of millions of labels, the pattern would run out of stack. */
const LONGEST_ORDINARY_URL = 4096;

function urlRunner(schemes: readonly string[] | undefined, allowsDriver: boolean): Runner {
  return (input, run) => {
    const match =
      typeof input === "string" && input.length <= LONGEST_ORDINARY_URL && ORDINARY_URL.exec(input);
    const isOrdinary =
      match &&
      (!schemes || schemes.includes(trust(match[1]))) &&
      ((match[3] && trust<string>(match[2]).length < 64) || isHostname(trust(match[2]))) &&
      !(Number(match[4]) > 65535);
    return isOrdinary ? input : parseUrl(input, schemes, allowsDriver, run);
  };
}

function urlSchema(schemes: readonly string[] | undefined, allowsDriver: boolean): Schema<string, string> {
  return new Schema({ kind: "url", options: { schemes } }, () => urlRunner(schemes, allowsDriver));
}

interface UrlOptions {
  schemes?: readonly string[] | undefined;
}

function schemesOf(options: UrlOptions): string[] | undefined {
  checkOptions("t.url", options, { schemes: "object" });
  const { schemes } = options;
  const isScheme = (name: unknown): boolean =>
    typeof name === "string" && /^[a-z][a-z\d+.-]*(?::|:\/\/)?$/i.test(name);
  if (schemes && !(Array.isArray(schemes) && schemes.length > 0 && schemes.every(isScheme))) {
    throw new DefinitionError("invalid_option", 't.url: "schemes" must be a list such as ["https", "s3"]');
  }
  return schemes?.map((name) => name.toLowerCase().replace(/:.*/, ""));
}

/** A URL, as written. Its password is masked wherever the library prints it. */
export function url(options?: UrlOptions): Schema<string, string> {
  return urlSchema(options === undefined ? undefined : schemesOf(options), false);
}

/** An `http://` or `https://` URL. */
export function httpUrl(...none: []): Schema<string, string> {
  checkNoOptions("t.httpUrl", none);
  return urlSchema(["http", "https"], false);
}

/** A `postgres://` or `postgresql://` connection string, which may name several hosts or a socket. */
export function postgresUrl(...none: []): Schema<string, string> {
  checkNoOptions("t.postgresUrl", none);
  return urlSchema(["postgres", "postgresql"], true);
}

/** A `mysql://` or `mariadb://` connection string. */
export function mysqlUrl(...none: []): Schema<string, string> {
  checkNoOptions("t.mysqlUrl", none);
  return urlSchema(["mysql", "mariadb"], true);
}

/** A `redis://` or `rediss://` connection string. */
export function redisUrl(...none: []): Schema<string, string> {
  checkNoOptions("t.redisUrl", none);
  return urlSchema(["redis", "rediss"], true);
}

/** An `amqp://` or `amqps://` connection string. */
export function amqpUrl(...none: []): Schema<string, string> {
  checkNoOptions("t.amqpUrl", none);
  return urlSchema(["amqp", "amqps"], true);
}

/** A `mongodb://` or `mongodb+srv://` connection string. */
export function mongoUrl(...none: []): Schema<string, string> {
  checkNoOptions("t.mongoUrl", none);
  return urlSchema(["mongodb", "mongodb+srv"], false);
}
