import { checkOptions, DefinitionError } from "../../base/definition-error.js";
import type { Runner } from "../run.js";
import { Schema } from "../schema.js";
import { isHostname } from "./address.js";
import { checkNoOptions } from "./bounds.js";
import { parseUrl } from "./url-syntax.js";

/** Most URLs: a plain scheme, a plain login, one host and a port. */
const ORDINARY_URL = /^([a-z]+):\/\/(?:[\w%.:~-]*@)?([\w.-]+)(?::(\d+))?(?:\/[!-~]*)?$/;

function urlRunner(schemes: readonly string[] | undefined, allowsDriver: boolean): Runner {
  return (input, run) => {
    const match = typeof input === "string" ? ORDINARY_URL.exec(input) : null;
    const port = match?.[3] ?? "";
    const isOrdinary =
      match &&
      (schemes?.includes(match[1] ?? "") ?? true) &&
      isHostname(match[2] ?? "") &&
      port.length < 6 &&
      Number(port) < 65536;
    return isOrdinary ? input : parseUrl(input, schemes, allowsDriver, run);
  };
}

function urlSchema(schemes: readonly string[] | undefined, allowsDriver: boolean): Schema<string, string> {
  return new Schema({ kind: "url", options: { schemes } }, () => urlRunner(schemes, allowsDriver));
}

/** A URL, as written. Its password is masked wherever the library prints it. */
export function url(options?: { schemes?: readonly string[] | undefined }): Schema<string, string> {
  checkOptions("t.url", options, { schemes: "object" });
  const schemes = options?.schemes;
  const isScheme = (name: unknown): boolean =>
    typeof name === "string" && /^[a-z][a-z\d+.-]*(?::|:\/\/)?$/i.test(name);
  if (schemes && !(Array.isArray(schemes) && schemes.length > 0 && schemes.every(isScheme))) {
    throw new DefinitionError("invalid_option", 't.url: "schemes" must be a list such as ["https", "s3"]');
  }
  return urlSchema(
    schemes?.map((name) => name.toLowerCase().replace(/:.*/, "")),
    false,
  );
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
