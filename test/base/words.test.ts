import { toCamel, toKebab, toPascal, toSnake } from "basesettings";
import { expect, test } from "vitest";

test.each([
  ["poolSize", "pool_size"],
  ["PoolSize", "pool_size"],
  ["pool-size", "pool_size"],
  ["POOL_SIZE", "pool_size"],
  ["s3Bucket", "s3_bucket"],
  ["S3_BUCKET", "s3_bucket"],
  ["apiURL", "api_url"],
  ["allowedIPs", "allowed_ips"],
  ["userIDsFile", "user_ids_file"],
  ["HTTPServer", "http_server"],
  ["useIPv6", "use_ipv6"],
  ["oauth2", "oauth2"],
  ["K8S", "k8s"],
  ["caféName", "café_name"],
  ["_id", "_id"],
  ["_", "_"],
  ["", ""],
])("toSnake(%j) is %j", (name, snake) => {
  expect(toSnake(name)).toBe(snake);
});

test.each([
  ["pool_size", "poolSize", "PoolSize", "pool-size"],
  ["POOL_SIZE", "poolSize", "PoolSize", "pool-size"],
  ["s3_bucket", "s3Bucket", "S3Bucket", "s3-bucket"],
  ["HTTPServer", "httpServer", "HttpServer", "http-server"],
  ["apiURL", "apiURL", "ApiUrl", "api-url"],
  ["_row_id", "_rowId", "_RowId", "row-id"],
])("%j is %j, %j and %j", (name, camel, pascal, kebab) => {
  expect([toCamel(name), toPascal(name), toKebab(name)]).toEqual([camel, pascal, kebab]);
});
