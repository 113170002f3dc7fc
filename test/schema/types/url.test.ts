import { t } from "basesettings";
import { describe, expect, test } from "vitest";
import { keeps, messages, reads, refuses } from "./support.js";

describe("t.url", () => {
  keeps(t.url(), [
    "HTTP://Example.com",
    "https://example.com:443/a/../b?c#d",
    "http://[::1]:80",
    "http://my_service",
    "s3://bucket/key",
    "file:///etc/app",
    "sqlite:///app.db",
    "sqlite::memory:",
    "memory://",
    "mailto:ops@example.com",
    "tel:112",
    "jdbc:postgresql://db/app",
  ]);
  reads(t.url(), [
    [" https://example.com\n", "https://example.com"],
    [new URL("https://example.com"), "https://example.com/"],
  ]);
  refuses(t.url(), {
    url_parsing: [
      "",
      "example.com",
      "//example.com",
      "localhost:5432",
      "data:8080",
      "C:\\app",
      "javascript:go()",
      "http://",
      "http:///a",
      "http:/example.com",
      "http://example.com:",
      "http://example.com:65536",
      "http://256.1.1.1",
      "http://::1",
      "http://a,b",
      "http://example.com/a b",
      "http://example.com/\u2028a",
      "http://a.example\\@b.example",
      "http://app:pass/word@example.com",
    ],
    url_type: [1, null],
  });

  describe("with schemes", () => {
    const schema = t.url({ schemes: ["Redis", "magnet:", "queue://"] });
    keeps(schema, ["REDIS://cache", "magnet:?xt=1", "queue://jobs"]);
    refuses(schema, {
      url_scheme: ["http://example.com", "redis+x://cache"],
      url_parsing: ["redis:6379", "queue:5672/jobs", "redis:password@cache"],
    });
  });
});

describe("t.httpUrl", () => {
  keeps(t.httpUrl(), ["http://localhost:3000", "https://example.com"]);
  refuses(t.httpUrl(), { url_scheme: ["ftp://example.com", "localhost:3000"], url_parsing: ["example.com"] });
});

describe("t.postgresUrl", () => {
  keeps(t.postgresUrl(), [
    "postgres://app:p%40ss@db:5432/app?sslmode=require",
    "postgresql+asyncpg://db/app",
    "postgres://a:5432,[::1]:5433,c/app",
    "postgres:///app?host=/var/run/postgresql",
    "postgres://app@/app",
    "postgres://%2Fvar%2Frun/app",
  ]);
  refuses(t.postgresUrl(), {
    url_scheme: ["mysql://db", "postgresql+://db"],
    url_parsing: ["postgres://", "postgres:5432", "postgres:/db", "postgres://db:port", "postgres://a,/app"],
  });

  test("the message masks the password", () => {
    expect(messages(t.postgresUrl(), "mysql://app:hunter2@db")).toEqual([
      'expected a URL that starts with postgres:// or postgresql://, got "mysql://app:**********@db"',
    ]);
  });
});

describe("other connection strings", () => {
  keeps(t.mysqlUrl(), ["mysql://db/app", "mariadb://db", "mysql://app@(/tmp/mysql.sock)/app"]);
  keeps(t.redisUrl(), ["redis://:password@cache:6379/0", "rediss://cache", "redis://"]);
  keeps(t.amqpUrl(), ["amqp://broker/%2f", "amqps://broker"]);
  keeps(t.mongoUrl(), ["mongodb://a,b:27018/app?replicaSet=main", "mongodb+srv://cluster.example.com"]);
  refuses(t.mongoUrl(), { url_scheme: ["mongodb+svr://cluster.example.com"] });
  for (const schema of [t.mysqlUrl(), t.redisUrl(), t.amqpUrl()])
    refuses(schema, { url_scheme: ["http://db"] });
});

test("a host of millions of labels is an ordinary error", () => {
  expect(t.url().safeParse(`http://${"a.".repeat(4_000_000)}a`).error?.issues).toMatchObject([
    { code: "url_parsing" },
  ]);
});
