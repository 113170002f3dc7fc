import { env, explain, Model, Settings, t } from "basesettings";
import { awsParameterStore, awsSecretsManager } from "basesettings/aws";
import { afterEach, describe, expect, test, vi } from "vitest";
import { App, issueOf } from "./support/load.js";
import { OWN_ARN, parameterStore, secretsManager } from "./support/servers.js";

afterEach(() => vi.unstubAllEnvs());

describe("awsSecretsManager", () => {
  async function load(secret, options = {}, Class = App, more = {}) {
    const { client } = await secretsManager({ shop: secret });
    return Class.loadAsync(
      {},
      { sources: [awsSecretsManager({ secretId: "shop", client, ...options })], ...more },
    );
  }

  test.each([
    '{"db": {"password": "p", "pool_size": 3}}',
    '{"DB--PASSWORD": "p", "db--poolSize": "3", "another-apps": true}',
    '{"db": {"password": "p", "poolSize": 9}, "db--pool-size": 3}',
    new TextEncoder().encode('{"db--password": "p", "db--pool_size": 3}'),
  ])("keys nest as objects or with --: %s", async (secret) => {
    const { db } = await load(secret, {}, App, { extra: "forbid" });
    expect([db.password.reveal(), db.poolSize]).toEqual(["p", 3]);
  });

  test.each([
    ['{"DB__PASSWORD": "p", "db__pool_size": 3}', {}],
    ['{"APP_DB__PASSWORD": "p", "db--pool-size": 3}', { envPrefix: "APP_" }],
    ['{"DB_PASSWORD": "p", "DB__POOL_SIZE": 3}', { nestedDelimiter: "_" }],
    ['{"DB__PASSWORD": "loses", "db--password": "p", "DB__POOL_SIZE": 3}', {}],
  ])("keys also nest as variables do: %s", async (secret, more) => {
    const { db } = await load(secret, {}, App, more);
    expect([db.password.reveal(), db.poolSize]).toEqual(["p", 3]);
  });

  test("__ nests below into, and leaves the other delimiter in a record's key", async () => {
    const Class = Settings({ app: t.object({ keys: t.record(t.string()) }) });
    const { app } = await load('{"keys--a": "1", "KEYS__c--d": "2"}', { into: "app" }, Class);
    expect({ ...app.keys }).toEqual({ a: "1", "c--d": "2" });
  });

  test("a number or a boolean is its text to a string field, and itself to any other", async () => {
    const Class = App.extend({
      release: t.string(),
      flag: t.string(),
      ids: t.array(t.string()),
      labels: t.record(t.string()),
      either: t.union([t.string(), t.int()]),
    });
    const secret = `{"db": {"password": 12345678901234567890}, "port": 1, "release": 1.10, "flag": true,
      "ids": [1e3], "labels": {"a.b": 5432}, "either": 7}`;
    const { db, ...others } = await load(secret, {}, Class);
    expect(db.password.reveal()).toBe("12345678901234567890");
    expect(others).toEqual({
      port: 1,
      release: "1.10",
      flag: "true",
      ids: ["1e3"],
      labels: { "a.b": "5432" },
      either: 7,
    });
  });

  test.each([t.object({ port: t.string() }), t.record(t.string())])(
    "the port of an RDS secret fits a string: %#",
    async (db) => {
      expect((await load('{"port": 5432}', { into: "db" }, Settings({ db }))).db).toEqual({ port: "5432" });
    },
  );

  test("strings are text for the schema, numbers stay exact, and record keys stay as written", async () => {
    const Class = Settings({ hosts: t.array(t.string()), id: t.bigint(), rates: t.record(t.decimal()) });
    const secret = '{"hosts": "a, b", "id": 9007199254740993, "rates": {"EUR": 0.10000000000000000001}}';
    expect({ ...(await load(secret, {}, Class)) }).toEqual({
      hosts: ["a", "b"],
      id: 9007199254740993n,
      rates: { EUR: "0.10000000000000000001" },
    });
  });

  test.each([
    ["hunter2", "it is not a JSON object$"],
    ['["hunter2"]', "it is not a JSON object$"],
    ['{"port": hunter2}', "it is not a JSON object: expected a value$"],
    ['{"port": 1, "port": 2}', "a key is given twice$"],
    [new Uint8Array([0xff, 0x00]), "not valid UTF-8 text$"],
    [{ state: "deleted" }, "scheduled for deletion"],
    [{ state: "locked" }, "could not be decrypted"],
  ])("what cannot be used is an error, even with missing: ok: %j", async (secret, reason) => {
    const issue = await issueOf(load(secret, { missing: "ok" }));
    expect(issue).toMatchObject({
      code: "source_failed",
      message: expect.stringMatching(reason),
      origin: { name: "shop" },
    });
    expect(JSON.stringify(issue)).not.toContain("hunter2");
  });

  test("__proto__ is a key like any other", async () => {
    await load('{"__proto__": {"polluted": 1}, "db--password": "p"}');
    expect({}.polluted).toBeUndefined();
  });

  test.each([" plain\n", '{"looks": "like JSON"}', "007"])(
    "into puts %j in one field as it is",
    async (secret) => {
      expect((await load(secret, { into: "db.password" })).db.password.reveal()).toBe(secret);
    },
  );

  test("into takes a binary secret as bytes, or as text for another field", async () => {
    const bytes = new Uint8Array([0, 255, 10]);
    expect((await load(bytes, { into: "key" }, Settings({ key: t.secret(t.bytes()) }))).key.reveal()).toEqual(
      bytes,
    );
    expect((await load(Buffer.from("pä"), { into: "db.password" })).db.password.reveal()).toBe("pä");
  });

  test("into a group takes the keys that it has, and into a record takes all", async () => {
    const { db } = await load(
      '{"password": "p", "pool_size": "3", "engine": "postgres"}',
      { into: "db" },
      App,
      { extra: "forbid" },
    );
    expect([db.password.reveal(), db.poolSize]).toEqual(["p", 3]);
    const { keys } = await load(
      '{"API_KEY": "k"}',
      { into: "keys" },
      Settings({ keys: t.record(t.string()) }),
    );
    expect(keys.API_KEY).toBe("k");
  });

  test("into works for a secret group and a tagged union", async () => {
    const Class = Settings({
      login: t.secret(t.object({ user: t.string() })).optional(),
      store: t.taggedUnion("kind", [t.object({ kind: t.literal("s3"), bucket: t.string() })]).optional(),
    });
    expect((await load('{"user": "u"}', { into: "login" }, Class)).login.reveal().user).toBe("u");
    expect((await load('{"kind": "s3", "bucket": "b"}', { into: "store" }, Class)).store.bucket).toBe("b");
  });

  test("into a field that is already set makes no request, and into no field is a mistake", async () => {
    const { client, requests } = await secretsManager();
    const loadInto = (into) =>
      App.loadAsync(
        { db: { password: "set" } },
        { sources: [awsSecretsManager({ secretId: "shop", client, into })] },
      );
    await loadInto("db.password");
    await expect(loadInto("db.pasword")).rejects.toMatchObject({
      name: "DefinitionError",
      code: "unknown_field",
    });
    expect(requests).toEqual([]);
  });

  test("a version is chosen by stage or by identifier, and one that is absent is an error", async () => {
    const secret = { value: "now", versions: { AWSPREVIOUS: "before", v1: "first" } };
    const read = async (options) =>
      (await load(secret, { into: "db.password", ...options })).db.password.reveal();
    expect([
      await read({}),
      await read({ versionStage: "AWSPREVIOUS" }),
      await read({ versionId: "v1" }),
    ]).toEqual(["now", "before", "first"]);
    expect((await issueOf(read({ versionStage: "AWSPENDING" }))).message).toBe(
      "version AWSPENDING of the secret shop does not exist in AWS Secrets Manager",
    );
  });

  test("the SDK's own retry gets past brief throttling", async () => {
    const server = await secretsManager({ shop: '{"db--password": "p"}' });
    server.fault = () => server.requests.length === 1 && "throttled";
    await App.loadAsync({}, { sources: [awsSecretsManager({ secretId: "shop", client: server.client })] });
    expect(server.fetched).toEqual(["shop", "shop"]);
  });
});

describe("awsParameterStore", () => {
  async function load(secrets, Class = App, path = "/shop") {
    const server = await parameterStore(secrets);
    return {
      server,
      settings: Class.loadAsync({}, { sources: [awsParameterStore({ path, client: server.client })] }),
    };
  }

  test.each(["/shop", "/shop/", "shop"])("reads under %s, recursively and decrypted", async (path) => {
    const { server, settings } = await load(
      { "/shop/DB/Password": "p", "/shop/db/pool-size": "3", "/shopfront/port": "1" },
      App,
      path,
    );
    expect(await settings).toMatchObject({ port: 80, db: { poolSize: 3 } });
    expect(server.requests.map(({ input }) => input)).toEqual([
      { Path: "/shop", Recursive: true, WithDecryption: true },
    ]);
  });

  test.each([`${OWN_ARN}/shop`, `${OWN_ARN}/shop/`])(
    "an ARN of the caller's account is listed by its path: %s",
    async (arn) => {
      const { server, settings } = await load({ "/shop/DB/Password": "p" }, App, arn);
      expect((await settings).db.password.reveal()).toBe("p");
      expect(server.requests.map(({ input }) => input.Path)).toEqual(["/shop"]);
    },
  );

  test("an ARN of another account is read by ARN, and never from the caller's path of that name", async () => {
    const arn = "arn:aws:ssm:eu-west-1:222222222222:parameter/shop";
    const secrets = { "/shop/db/password": "own", "/shop/port": "1", [`${arn}/db/password`]: "shared" };
    const { port, db } = await (await load(secrets, App, arn)).settings;
    expect([port, db.password.reveal()]).toEqual([80, "shared"]);
  });

  test("an ARN that is no parameter's is refused before any request", async () => {
    const { server, settings } = await load(
      {},
      App,
      "arn:aws:secretsmanager:eu-west-1:111111111111:secret:shop",
    );
    expect((await issueOf(settings)).message).toContain("arn:aws:ssm:REGION:ACCOUNT:parameter/PATH");
    expect(server.requests).toEqual([]);
  });

  test("reads from the root", async () => {
    expect((await (await load({ "/db/password": "p" }, App, "/")).settings).db.password.reveal()).toBe("p");
  });

  test("a StringList is split at its commas for a list, and is text for anything else", async () => {
    const list = (value) => ({ type: "StringList", value });
    const Class = Settings({
      ports: t.array(t.port()),
      hosts: t.array(t.string(), { separator: ";" }),
      text: t.string(),
      limits: t.record(t.int()),
    });
    const { settings } = await load(
      {
        "/shop/ports": list("80, 443"),
        "/shop/hosts": list("[::1],b;c"),
        "/shop/text": list("a,b"),
        "/shop/limits": list("a=1,b=2"),
      },
      Class,
    );
    expect({ ...(await settings) }).toEqual({
      ports: [80, 443],
      hosts: ["[::1]", "b;c"],
      text: "a,b",
      limits: { a: 1, b: 2 },
    });
  });

  test("an unrelated parameter that cannot be decrypted does not stop start-up", async () => {
    const { server, settings } = await load({
      "/shop/other": { state: "locked" },
      "/shop/db/password": "p",
      "/shop/port": { type: "String", value: "1" },
    });
    expect([(await settings).db.password.reveal(), (await settings).port]).toEqual(["p", 1]);
    expect(server.fetched).toEqual(["/shop/db/password"]);
  });

  test("a needed parameter that cannot be decrypted is an error, and never its ciphertext", async () => {
    const { settings } = await load({ "/shop/db/password": { state: "locked" } });
    expect(await issueOf(settings)).toMatchObject({ code: "source_failed", path: ["db", "password"] });
  });

  test("a path with nothing under it is an error by default", async () => {
    expect((await issueOf((await load({})).settings)).message).toBe(
      "nothing that matches a setting was found at /shop in AWS Parameter Store",
    );
  });

  test("a token that comes twice ends the listing", async () => {
    const client = { send: async () => ({ Parameters: [], NextToken: "again" }) };
    const { message } = await issueOf(
      App.loadAsync({}, { sources: [awsParameterStore({ path: "/shop", client })] }),
    );
    expect(message).toContain("the same page twice");
  });

  test("where listing is denied, a field with an alias is asked for by its own name", async () => {
    const server = await parameterStore({ "/shop/db/login": "u" });
    server.fault = ({ action }) => action === "list" && "denied";
    const Class = Settings({ db: Model({ login: t.string().alias("userName") }) });
    const { db } = await Class.loadAsync(
      {},
      { sources: [awsParameterStore({ path: "/shop", client: server.client })] },
    );
    expect(db.login).toBe("u");
  });
});

describe("an identifying option", () => {
  const Class = Settings({ tenant: t.string().optional(), token: t.string().default("none") });

  async function load(secretId, options) {
    const { client } = await secretsManager({ "prod/acme": '{"token": "t"}' });
    return Class.loadAsync(
      {},
      { sources: [env(), awsSecretsManager({ secretId, client })], env: {}, ...options },
    );
  }

  test("may be a function of what earlier sources have set, and may hold {profile}", async () => {
    const settings = await load(({ tenant }) => `{profile}/${tenant}`, {
      env: { TENANT: "acme" },
      profile: "prod",
    });
    expect(explain(settings).entries.at(-1).origin.name).toBe("prod/acme");
  });

  test("skips the source with no profile, or if the function gives undefined", async () => {
    expect((await load("{profile}/acme")).token).toBe("none");
    expect((await load(({ tenant }) => tenant)).token).toBe("none");
  });

  test.each(["", 5, Promise.resolve("a")])("is an error if the function gives %j", async (name) => {
    expect((await issueOf(load(() => name))).message).toContain('"secretId" must return a name');
  });

  test("works for a path too", async () => {
    const { client } = await parameterStore({ "/prod/acme/token": "t" });
    const sources = [awsParameterStore({ path: ({ tenant }) => `/{profile}/${tenant}`, client })];
    expect((await Class.loadAsync({ tenant: "acme" }, { sources, profile: "prod" })).token).toBe("t");
  });
});

describe("the default client", () => {
  const endpointOf = ({ port }) => `http://127.0.0.1:${port}`;

  test("is set up by the environment", async () => {
    vi.stubEnv(
      "AWS_ENDPOINT_URL_SECRETS_MANAGER",
      endpointOf(await secretsManager({ shop: '{"db--password": "p"}' })),
    );
    vi.stubEnv("AWS_ENDPOINT_URL_SSM", endpointOf(await parameterStore({ "/shop/port": "1" })));
    vi.stubEnv("AWS_REGION", "eu-west-1");
    const { port, db } = await App.loadAsync(
      {},
      { sources: [awsSecretsManager({ secretId: "shop" }), awsParameterStore({ path: "/shop" })] },
    );
    expect([port, db.password.reveal()]).toEqual([1, "p"]);
  });

  test("takes its endpoint, region and keys from the load's env, and its region from an ARN", async () => {
    const arn = "arn:aws:secretsmanager:ap-south-1:123456789012:secret:shop-AbCdEf";
    const [real, server] = [await secretsManager(), await secretsManager({ shop: "{}", [arn]: "{}" })];
    vi.stubEnv("AWS_ENDPOINT_URL", endpointOf(real));
    const own = {
      AWS_ENDPOINT_URL: endpointOf(server),
      AWS_REGION: "us-east-2",
      AWS_ACCESS_KEY_ID: "own",
      AWS_SECRET_ACCESS_KEY: "fake",
    };
    const sources = ["shop", arn].map((secretId) => awsSecretsManager({ secretId }));
    await App.loadAsync({ db: { password: "set" } }, { sources, env: own });
    expect(
      server.requests.map(({ input }) => /=(\w+)\/\d+\/([\w-]+)/.exec(input.authorization).slice(1)),
    ).toEqual([
      ["own", "us-east-2"],
      ["own", "ap-south-1"],
    ]);
  });

  test("says when it has no region, or no credentials", async () => {
    vi.stubEnv("AWS_ENDPOINT_URL", endpointOf(await secretsManager()));
    const load = () => App.loadAsync({}, { sources: [awsSecretsManager({ secretId: "shop" })] });
    expect((await issueOf(load())).message).toContain("no region is set");
    vi.stubEnv("AWS_REGION", "eu-west-1");
    vi.stubEnv("AWS_ACCESS_KEY_ID", undefined);
    expect((await issueOf(load())).message).toContain("the credentials are missing");
  });
});
