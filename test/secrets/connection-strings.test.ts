import { Model, t } from "basesettings";
import { expect, test } from "vitest";
import { load, MASK } from "../settings/loading.js";

/** Each has its password between « and ». */
const CONNECTIONS = [
  "host=db password=«hunter2»",
  "password=«hun;ter2» host=db",
  "host=db password = «'hun \\' ter2'» dbname=app",
  "host=db password=«hun\\ ter2» dbname=app",
  "host=db password=«'hun ter2»",
  "Server=db;User Id=app;Password=«hunter2»",
  "Data Source=db; Password=«hun ter2»; Encrypt=true",
  "Password=«hun ter2»;Server=db",
  'Server=db;Password=«"hun;""ter2"»;Encrypt=true',
  "Driver={ODBC Driver 18};Uid=app;PWD=«{hun;}}ter2}»;",
  "mysql:host=db;pwd=«hunter2»",
  "cache:6380,password=«hunter2»,ssl=true",
  "jdbc:h2:mem:app;PASSWORD=«hunter2»",
  "jdbc:sqlserver://db;user=app;password=«hun@ter2»;encrypt=true",
  "jdbc:oracle:thin:app/«hunter2»@db:1521/x",
  "jdbc:oracle:thin:app/«hun@ter2»@//db:1521/x",
];
const written = (marked: string) => marked.replace(/[«»]/g, "");
const masked = (marked: string) => marked.replace(/«.*»/, MASK);

test.each(CONNECTIONS)("%s is printed and dumped masked, and read as it is", (marked) => {
  const loaded = load({ db: t.object({ dsn: t.string() }) }, { DB__DSN: written(marked) });
  expect(loaded.settings.db.dsn).toBe(written(marked));
  expect(JSON.parse(JSON.stringify(loaded.settings)).db.dsn).toBe(masked(marked));
  expect(loaded.printed).not.toMatch(/\bhun|ter2/);
});

test.each([...CONNECTIONS, "password=«hunter2»", "app/«hunter2»@db:1521/x"])(
  "%s is masked when it is rejected",
  (marked) => {
    const loaded = load({ url: t.postgresUrl() }, { URL: written(marked) });
    expect(loaded.issues[0]?.input).toContain(MASK);
    expect(loaded.printed).not.toMatch(/\bhun|ter2/);
  },
);

test("a validator's message loses the password", () => {
  const dsn = t.string().check((_, ctx) => ctx.fail("hunter2 was refused"));
  expect(load({ dsn }, { DSN: "host=db password='hunter2'" }).issues[0]?.message).toBe(`${MASK} was refused`);
});

test.each([
  "Type password=yours at the prompt, after host=ours",
  "password=required",
  "length=8;password=required",
  "Server=db;Password=;Encrypt=true",
  "jdbc:oracle:thin:@db:1521/x",
  "scope/name@host:1",
])("%s stays as it is", (text) => {
  expect(JSON.stringify(load({ text: t.string() }, { TEXT: text }).settings)).toBe(JSON.stringify({ text }));
});

/** What settings and messages hide, and a plain model carries as data. */
const CREDENTIALS = [
  "mongodb://h/db?tlsCertificateKeyFilePassword=«hunter2»&tls=true",
  "mongodb://h/?authMechanismProperties=AWS_SESSION_TOKEN:«hunter2»",
  "libsql://db.example.test?authToken=«hunter2»",
  "https://files.example.test/c?sv=2024&sig=«hunter2»",
  "https://bucket.example.test/a?X-Amz-Signature=«hunter2»&X-Amz-Expires=60",
  "https://app.example.test/#access_token=«hunter2»",
  "jdbc:kafka://h?ssl.keystore.password=«hunter2»",
  "jdbc:sqlserver://db;databaseName=my shop;clientSecret=«hunter2»",
  "redis://«hunter2»@cache:6379",
  "rediss://«hun/ter2»@cache",
  "AccountName=shop;AccountKey=«hunter2==»;EndpointSuffix=example.test",
  "Endpoint=sb://bus.example.test/;SharedAccessKeyName=root;SharedAccessKey=«hunter2=»",
  "BlobEndpoint=https://b.example.test;SharedAccessSignature=«sv=1&sig=hunter2»",
  "cache,password=«hunter2»",
  "app:«hunter2»@tcp(db:3306)/shop",
  "app:«hun@ter2»@/shop",
  "app@server:«hunter2»@tcp(db)/shop",
  "app:«hunter2»@(db:3306)/shop",
  "file:shop.sqlite?key=«hunter2»",
  "jdbc:mysql://(host=db,user=app,password=«hunter2»)/shop",
  "jdbc:mysql://address=(host=db)(password=«hunter2»)(user=app)/shop",
  "jdbc:teradata://db/USER=app,PASSWORD=«hun)ter2»,DATABASE=shop",
  "jdbc:teradata://db/PASSWORD=«hunter2»",
  "jdbc:db2://db:50000/shop:password=«hunter2»;",
  "postgres://db/shop?token=«hun;ter2»;user=app",
];

test.each(CREDENTIALS)("%s is masked in settings and in messages, and not in a plain model", (marked) => {
  const dsn = written(marked);
  const loaded = load({ db: t.object({ dsn: t.string() }) }, { DB__DSN: dsn });
  expect(JSON.parse(JSON.stringify(loaded.settings.db)).dsn).toBe(masked(marked));
  expect(loaded.printed + load({ dsn: t.int() }, { DSN: dsn }).printed).not.toMatch(/\bhun|ter2/);
  expect(JSON.stringify(Model({ dsn: t.string() }).parse({ dsn }))).toBe(JSON.stringify({ dsn }));
});

test.each([
  "Docs: https://example.com\nContact: help@example.com",
  "See https://example.com at 10:30, or write to help@example.com",
  "See https://example.com. Lost it?password=reset",
  "postgres://app@db/shop?sslkey=/etc/tls/client.key",
  "https://example.com/?useToken=true",
  "docker://registry:5000/app@sha256:0a1b",
  "docker://registry:5000/app:1@sha256:0a1b",
  "ssh://git@code.example.test:22/app.git@v1",
  "sftp://files:22/home/app@example.test/in",
  "key=value",
  "tier,key=value",
])("%j is no credential", (text) => {
  expect(JSON.stringify(load({ text: t.string() }, { TEXT: text }).settings)).toBe(JSON.stringify({ text }));
});

test("a password with a space is masked in a text that is one URL", () => {
  expect(load({ url: t.string() }, { URL: "postgres://app:hun ter2@db/app" }).printed).not.toMatch(
    /\bhun|ter2/,
  );
});
