import { Settings, t } from "basesettings";
import { gcpSecretManager } from "basesettings/gcp";
import { describe, expect, test, vi } from "vitest";
import { clients } from "./support/clients.mjs";
import { App, issueOf } from "./support/load.js";
import { googleGrpc, googleRest, hurryRetries } from "./support/servers.js";

// Google's client takes no endpoint from the environment, so the default one is replaced by one for loopback.
const construct = vi.hoisted(() => vi.fn());
vi.mock("@google-cloud/secret-manager", () => ({
  SecretManagerServiceClient: new Proxy(class {}, { construct }),
}));

const load = ({ client }, options = {}, Class = App, more = {}) =>
  Class.loadAsync({}, { sources: [gcpSecretManager({ project: "shop", client, ...options })], ...more });

describe.each([
  ["REST", googleRest],
  ["gRPC", googleGrpc],
])("over %s", (_, start) => {
  test("reads latest, unless a version is given for the field", async () => {
    const versions = { 2: "second", stable: "aliased" };
    const server = await start({ DB__PASSWORD: { value: "newest", versions }, port: "1" });
    const read = async (version) =>
      (await load(server, { versions: { "db.password": version } })).db.password.reveal();
    expect([await read(undefined), await read(2), await read("stable")]).toEqual([
      "newest",
      "second",
      "aliased",
    ]);
    expect(server.requests.filter(({ name }) => name === "port").map(({ version }) => version)).toEqual(
      Array(3).fill("latest"),
    );
  });

  test.each(["disabled", "destroyed"])("a %s version is an error, even with missing: ok", async (state) => {
    const server = await start({
      "disabled-db__password": "p",
      "disabled-port": { state: state.toUpperCase() },
    });
    expect(await issueOf(load(server, { prefix: "disabled-", missing: "ok" }))).toMatchObject({
      code: "source_failed",
      path: ["port"],
      message: `could not read disabled-port from Google Secret Manager: the version is ${state} (FAILED_PRECONDITION)`,
    });
  });

  test("a secret with no version is absent", async () => {
    const server = await start({ db__password: "p", port: {} });
    expect((await load(server)).port).toBe(80);
    expect((await issueOf(load(server, { missing: "error" }))).message).toBe(
      "the secret port has no value in Google Secret Manager",
    );
  });

  test.each([{ port: "1" }, {}])(
    "a version that is named must be there, unless missing says otherwise: %j",
    async (secrets) => {
      const server = await start({ db__password: "p", ...secrets });
      expect((await issueOf(load(server, { versions: { port: 9 } }))).message).toBe(
        "version 9 of port does not exist in Google Secret Manager",
      );
      expect((await load(server, { versions: { port: 9 }, missing: "ok" })).port).toBe(80);
    },
  );

  test("a listing that is not found is an error by default", async () => {
    const server = await start();
    server.fault = () => ({ code: "NOT_FOUND" });
    expect((await issueOf(load(server))).message).toContain("projects/shop does not exist");
  });

  test.each([true, false])("a wrong project is not blamed on a role (list: %s)", async (list) => {
    expect(await issueOf(load(await start(), { project: "nowhere", missing: "ok", list }))).toMatchObject({
      message:
        "could not read projects/nowhere from Google Secret Manager: the project does not exist or was deleted (CONSUMER_INVALID)",
      hint: expect.stringContaining('"project"'),
    });
  });

  test("a disabled API is named, and nothing more is asked", async () => {
    const server = await start({ db__password: "p" });
    server.fault = () => ({ code: "PERMISSION_DENIED", reason: "SERVICE_DISABLED" });
    expect(await issueOf(load(server))).toMatchObject({
      message: expect.stringContaining("the Secret Manager API is disabled (SERVICE_DISABLED)"),
      hint: "enable secretmanager.googleapis.com in the project",
    });
    expect(server.requests).toHaveLength(1);
  });

  test("a lacking role still is blamed", async () => {
    const server = await start({ db__password: "p" });
    server.fault = () => ({ code: "PERMISSION_DENIED", reason: "IAM_PERMISSION_DENIED" });
    expect((await issueOf(load(server))).hint).toContain("secretmanager.versions.access");
  });

  test.each(["throttled", { code: "UNAVAILABLE" }])(
    "each page and each access is retried after %j",
    async (fault) => {
      hurryRetries();
      const server = await start({ a: "", b: "", db__password: "p" });
      server.fault = () => server.requests.length % 2 === 1 && fault;
      expect((await load(server)).db.password.reveal()).toBe("p");
      expect(server.requests.map(({ name, token = "0" }) => name ?? token).join()).toBe(
        "0,0,1,1,2,2,db__password,db__password",
      );
    },
  );

  test("a listing asks for the largest pages, and is tried five times at most", async () => {
    hurryRetries();
    const server = await start();
    server.fault = () => "throttled";
    expect((await issueOf(load(server))).message).toContain("throttled");
    expect(server.requests.map(({ input }) => input.pageSize)).toEqual(Array(5).fill(25000));
  });

  test("a payload must match its checksum, if it has one", async () => {
    const read = async (value, checksum) =>
      load(await start({ db__password: { value, checksum } }), { missing: "ok" });
    // The check value of CRC-32C.
    expect((await read("123456789", 0xe3069283)).db.password.reveal()).toBe("123456789");
    expect((await read("p", null)).db.password.reveal()).toBe("p");
    for (const checksum of [0xe3069283, 0]) {
      expect(await issueOf(read("123456780", checksum))).toMatchObject({
        path: ["db", "password"],
        message:
          "could not read db__password from Google Secret Manager: it does not match its CRC32C checksum",
      });
    }
  });

  test("bytes go untouched to a field that takes them, and must be UTF-8 for any other", async () => {
    const bytes = new Uint8Array([0, 255, 10]);
    const server = await start({ key: bytes, text: "pä\n", blank: "" });
    const Class = Settings({ key: t.bytes(), text: t.string(), blank: t.secret().optional() });
    expect({ ...(await load(server, {}, Class)) }).toEqual({ key: bytes, text: "pä\n" });
    expect((await issueOf(load(server, {}, Settings({ key: t.string() })))).message).toContain(
      "not valid UTF-8",
    );
  });

  test("the client's inner calls are left as they were", async () => {
    const server = await start({ db__password: "p" });
    await server.client.initialize();
    const before = { ...server.client.innerApiCalls };
    await load(server);
    expect(server.client.innerApiCalls).toEqual(before);
  });
});

test.each([
  [() => "shop-{profile}", "projects/shop-prod"],
  ["projects/123", "projects/123"],
  ["shop/locations/europe-west1", "projects/shop/locations/europe-west1"],
  [undefined, "projects/own-project"],
])("the project %s is read at %s", async (project, parent) => {
  const server = await googleRest({ db__password: "p" });
  await load(server, { project }, App, { profile: "prod" });
  expect(server.requests.map(({ input }) => input.parent)).toEqual([parent, parent]);
});

test("a project that is no plain name is refused before any request", async () => {
  const server = await googleRest();
  expect((await issueOf(load(server, { project: "shop/../other" }))).message).toContain('"project" must be');
  expect(server.requests).toEqual([]);
});

test("a version for no field, or two for one, is a mistake", async () => {
  const server = await googleRest();
  await expect(load(server, { versions: { "db.pasword": 1 } })).rejects.toMatchObject({
    code: "unknown_field",
  });
  await expect(load(server, { versions: { "db.password": 1, db__password: 2 } })).rejects.toMatchObject({
    code: "duplicate_name",
  });
});

test("a client with no credentials is one issue, and no unhandled rejection", async () => {
  const auth = { getClient: () => Promise.reject(new Error("Could not load the default credentials.")) };
  const client = clients.googleRest(await googleRest(), { auth });
  expect((await issueOf(load({ client }))).message).toContain("the credentials are missing");
});

test("a default client is closed after the load, and the user's own is not", async () => {
  const { client } = await googleGrpc({ db__password: "p" });
  const close = vi.spyOn(client, "close");
  construct.mockReturnValue(client);
  await load({ client });
  expect([construct.mock.calls.length, close.mock.calls.length]).toEqual([0, 0]);
  expect((await load({})).db.password.reveal()).toBe("p");
  expect([construct.mock.calls.length, close.mock.calls.length]).toEqual([1, 1]);
});
