// Small servers on loopback that speak each store's wire protocol.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { createServer as createTlsServer } from "node:https";
import { join } from "node:path";
import { afterEach, expect, onTestFinished, vi } from "vitest";
import { folderWith } from "../../../support/files.js";
import { clients, fromGoogleSdk } from "./clients.mjs";
import { refused } from "./guard.mjs";

afterEach(() => expect(refused.splice(0)).toEqual([]));

/** Makes the random pauses before retries short. */
export function hurryRetries() {
  const random = vi.spyOn(Math, "random").mockReturnValue(0.001);
  onTestFinished(() => random.mockRestore());
}

/** Stands for a secret in every error response and in every response that is cut short. */
export const LEAK = "hunter2-in-a-response";

export type Fault = "denied" | "throttled" | "expired" | "down" | "garbled" | "stalled";
/** A refusal that only one store knows, by that store's code for it. */
export type Refusal = { code: string; reason?: string };
export type Stored =
  | string
  | Uint8Array
  | {
      value?: string;
      state?: string;
      type?: string;
      versions?: Record<string, Stored>;
      managed?: boolean;
      exp?: number;
      nbf?: number;
      checksum?: number | null;
    };
export type Request = {
  action: "list" | "get";
  name?: string;
  version?: string;
  token?: string;
  input?: Record<string, unknown>;
};

/** What a server holds, how it misbehaves, and what it was asked. */
export class Backend {
  secrets: Record<string, Stored>;
  requests: Request[] = [];
  fault: (request: Request) => Fault | Refusal | undefined | false | Promise<undefined> = () => undefined;
  port = 0;
  ca?: string;

  constructor(secrets: Record<string, Stored>) {
    this.secrets = secrets;
  }

  get fetched() {
    return this.requests.flatMap(({ action, name }) => (action === "get" ? name : [])).sort();
  }

  async receive(request: Request) {
    this.requests.push(request);
    const fault = await this.fault(request);
    return fault === "stalled" ? new Promise<never>(() => {}) : fault;
  }

  find(name: string, version?: string) {
    const stored = version ? this.secrets[name]?.versions?.[version] : this.secrets[name];
    return typeof stored === "string" || stored instanceof Uint8Array ? { value: stored } : stored;
  }

  /** Pages have two names, and every other page is empty but carries a token. */
  page(token?: string, names = Object.keys(this.secrets)) {
    const number = Number(token || 0);
    const items = number % 2 === 0 ? names.slice(number, number + 2) : [];
    return { items, next: number + 1 + ((number + 1) % 2) < names.length ? String(number + 1) : undefined };
  }
}

const GARBLED = [200, `{"value": ${LEAK}`];

export async function serve(secrets, answer, tls?) {
  const backend = new Backend(secrets);
  const handle = async (request, response) => {
    const body = Buffer.concat(await request.toArray()).toString();
    const [status, content, headers] = await answer(backend, request, body);
    response.writeHead(status, { "content-type": "application/json", ...headers });
    response.end(typeof content === "string" ? content : JSON.stringify(content));
  };
  const server = tls ? createTlsServer(tls, handle) : createServer(handle);
  await new Promise((done) => server.listen(0, "127.0.0.1", done));
  onTestFinished(() => void server.close().closeAllConnections());
  return Object.assign(backend, { port: server.address().port, ca: tls?.cert, stop: () => server.close() });
}

const withClient = (backend, kind) => Object.assign(backend, { kind, client: clients[kind](backend) });

const awsError = (type, message = LEAK, status = 400) => [status, { __type: type, message }];
const AWS_FAULTS = {
  denied: awsError("AccessDeniedException"),
  throttled: awsError("ThrottlingException"),
  expired: awsError("ExpiredTokenException"),
  down: awsError("InternalServiceError", LEAK, 500),
  garbled: GARBLED,
};

export async function secretsManager(secrets: Record<string, Stored> = {}) {
  const backend = await serve(secrets, async (store, { headers }, body) => {
    if (headers["x-amz-target"] !== "secretsmanager.GetSecretValue")
      return awsError("UnknownOperationException");
    const input = { ...JSON.parse(body), authorization: headers.authorization };
    const [name, version] = [input.SecretId, input.VersionId ?? input.VersionStage];
    const fault = await store.receive({ action: "get", name, version, input });
    if (fault) return AWS_FAULTS[fault];
    const { value, state } = store.find(name, version) ?? {};
    if (state === "deleted")
      return awsError("InvalidRequestException", "The secret was marked for deletion.");
    if (state === "locked") return awsError("DecryptionFailure");
    if (value === undefined) return awsError("ResourceNotFoundException");
    const content =
      typeof value === "string"
        ? { SecretString: value }
        : { SecretBinary: Buffer.from(value).toString("base64") };
    return [200, { Name: name, ...content }];
  });
  return withClient(backend, "secretsManager");
}

/** How the ARN of each parameter of the caller's own account starts. One of another account is stored by its ARN. */
export const OWN_ARN = "arn:aws:ssm:eu-west-1:111111111111:parameter";

export async function parameterStore(secrets: Record<string, Stored> = {}) {
  const backend = await serve(secrets, async (store, { headers }, body) => {
    const input = JSON.parse(body);
    const action = { "AmazonSSM.GetParametersByPath": "list", "AmazonSSM.GetParameter": "get" }[
      headers["x-amz-target"]
    ];
    if (!action) return awsError("UnknownOperationException");
    const fault = await store.receive({ action, name: input.Name, token: input.NextToken, input });
    if (fault) return AWS_FAULTS[fault];
    if (action === "list" && !/^\/[\w./-]*$/.test(input.Path)) return awsError("ValidationException");
    const start = input.Path?.replace(/\/?$/, "/");
    const isUnder = (name) =>
      name.startsWith(start) && (input.Recursive || !name.includes("/", start.length));
    const { items, next } =
      action === "get"
        ? { items: [input.Name.replace(OWN_ARN, "")] }
        : store.page(input.NextToken, Object.keys(store.secrets).filter(isUnder));
    if (items.some((name) => !store.find(name))) return awsError("ParameterNotFound");
    if (input.WithDecryption && items.some((name) => store.find(name).state === "locked"))
      return AWS_FAULTS.denied;
    const parameters = items.map((Name) => {
      const { value, type = "SecureString" } = store.find(Name);
      return {
        Name: Name.replace(/^arn:.*:parameter/, ""),
        ARN: Name.startsWith("arn:") ? Name : OWN_ARN + Name,
        Type: type,
        Value: type === "SecureString" && !input.WithDecryption ? "ciphertext" : value,
      };
    });
    return [
      200,
      action === "get" ? { Parameter: parameters[0] } : { Parameters: parameters, NextToken: next },
    ];
  });
  return withClient(backend, "parameterStore");
}

let certificate: { key: string; cert: string } | undefined;

function makeCertificate() {
  const folder = folderWith();
  const args =
    "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 1 -keyout key -out cert";
  const subject = ["-subj", "/CN=127.0.0.1", "-addext", "subjectAltName=IP:127.0.0.1"];
  execFileSync("openssl", [...args.split(" "), ...subject], { cwd: folder, stdio: "pipe" });
  return { key: readFileSync(join(folder, "key"), "utf8"), cert: readFileSync(join(folder, "cert"), "utf8") };
}

const azureError = (status, code, inner?, headers?) => [
  status,
  { error: { code, message: LEAK, innererror: inner && { code: inner } } },
  headers,
];
const CHALLENGE = azureError(401, "Unauthorized", undefined, {
  "www-authenticate": 'Bearer authorization="https://login.invalid/tenant", resource="https://vault.invalid"',
});
const AZURE_FAULTS = {
  denied: azureError(403, "Forbidden", "ForbiddenByRbac"),
  throttled: azureError(429, "Throttled", undefined, { "retry-after-ms": "1" }),
  expired: CHALLENGE,
  down: azureError(503, "ServiceUnavailable"),
  garbled: GARBLED,
};

async function answerAsVault(store, { url, headers }) {
  if (headers.authorization !== "Bearer fake") return CHALLENGE;
  const { origin, pathname, searchParams } = new URL(url, `https://${headers.host}`);
  const asked = pathname.split("/")[2];
  const token = searchParams.get("$skiptoken") ?? undefined;
  const fault = await store.receive({ action: asked ? "get" : "list", name: asked, token });
  if (fault) return AZURE_FAULTS[fault] ?? azureError(403, "Forbidden", fault.code);
  const itemOf = (name) => {
    const { state, managed, exp, nbf } = store.find(name);
    return {
      id: `${origin}/secrets/${name}`,
      managed,
      attributes: { enabled: state !== "disabled", exp, nbf },
    };
  };
  if (!asked) {
    const { items, next } = store.page(token);
    const nextLink = next ? `${origin}/secrets?api-version=7.6&$skiptoken=${next}` : null;
    return [200, { value: items.map(itemOf), nextLink }];
  }
  const name = Object.keys(store.secrets).find((key) => key.toLowerCase() === asked.toLowerCase());
  if (!name) return azureError(404, "SecretNotFound");
  const { value, state } = store.find(name);
  return state === "disabled"
    ? azureError(403, "Forbidden", "SecretDisabled")
    : [200, { ...itemOf(name), value }];
}

export async function keyVault(secrets: Record<string, Stored> = {}) {
  certificate ??= makeCertificate();
  return withClient(await serve(secrets, answerAsVault, certificate), "keyVault");
}

const HTTP_STATUS = { NOT_FOUND: 404, PERMISSION_DENIED: 403, UNAVAILABLE: 503 };
const ERROR_INFO = "type.googleapis.com/google.rpc.ErrorInfo";
const googleError = (status, http, message = LEAK, reason?) => ({
  error: {
    code: http,
    message,
    status,
    details: reason && [{ "@type": ERROR_INFO, reason, domain: "googleapis.com" }],
  },
});

/** By table, so that it shares no step with the code under test. */
const CRC_TABLE = Array.from({ length: 256 }, (_, byte) =>
  [...Array(8)].reduce((crc) => (crc % 2 ? (Math.floor(crc / 2) ^ 0x82f63b78) >>> 0 : crc / 2), byte),
);
const checksumOf = (bytes) =>
  0xffffffff - bytes.reduce((crc, byte) => (CRC_TABLE[(crc ^ byte) & 255] ^ (crc >>> 8)) >>> 0, 0xffffffff);
const GOOGLE_FAULTS = {
  denied: googleError("PERMISSION_DENIED", 403),
  throttled: googleError("RESOURCE_EXHAUSTED", 429),
  expired: googleError("UNAUTHENTICATED", 401),
  down: googleError("INTERNAL", 500),
  garbled: GARBLED[1],
};

async function answerAsGoogle(store, resource, token, pageSize) {
  const [, parent, name, version] = /^(.*?)(?:\/secrets\/(.*)\/versions\/(.*))?$/.exec(resource);
  const fault = await store.receive({
    action: name ? "get" : "list",
    name,
    version,
    token,
    input: { parent, pageSize },
  });
  if (fault)
    return GOOGLE_FAULTS[fault] ?? googleError(fault.code, HTTP_STATUS[fault.code], LEAK, fault.reason);
  if (parent === "projects/nowhere") return googleError("PERMISSION_DENIED", 403, LEAK, "CONSUMER_INVALID");
  if (!name) {
    const { items, next } = store.page(token);
    // The service answers with the project's number, whatever it was asked by.
    return { secrets: items.map((item) => ({ name: `projects/123/secrets/${item}` })), nextPageToken: next };
  }
  const { value, state, checksum } = store.find(name, version === "latest" ? undefined : version) ?? {};
  if (state)
    return googleError("FAILED_PRECONDITION", 400, `Secret Version [${resource}] is in ${state} state.`);
  if (value === undefined) return googleError("NOT_FOUND", 404);
  const bytes = Buffer.from(value);
  const dataCrc32c = checksum === null ? undefined : String(checksum ?? checksumOf(bytes));
  return { name: resource, payload: { data: bytes.toString("base64"), dataCrc32c } };
}

export async function googleRest(secrets: Record<string, Stored> = {}) {
  const backend = await serve(secrets, async (store, { url }) => {
    const { pathname, searchParams } = new URL(url, "http://127.0.0.1");
    const resource = pathname.replace(/^\/v1\/|:access$|\/secrets$/g, "");
    const answer = await answerAsGoogle(
      store,
      resource,
      searchParams.get("pageToken") || undefined,
      Number(searchParams.get("pageSize")),
    );
    return [answer.error?.code ?? 200, answer];
  });
  return withClient(backend, "googleRest");
}

export async function googleGrpc(secrets: Record<string, Stored> = {}) {
  const { grpc, GrpcClient, protobuf } = fromGoogleSdk("google-gax");
  const backend = new Backend(secrets);
  const protos = new GrpcClient().loadProtoJSON(fromGoogleSdk("../protos/protos.json"));
  const statusTypes = protobuf.Root.fromJSON(
    fromGoogleSdk(join(fromGoogleSdk.resolve("google-gax"), "../../protos/status.json")),
  );
  const encode = (type, value) =>
    Buffer.from(statusTypes.lookupType(`google.rpc.${type}`).encode(value).finish());
  const handle = async ({ request }, reply) => {
    const answer = await answerAsGoogle(
      backend,
      request.name ?? request.parent,
      request.pageToken || undefined,
      request.pageSize,
    );
    if (!answer.error) return reply(null, answer);
    const { status, message, details = [] } = answer.error;
    const packed = details.map((info) => ({ type_url: ERROR_INFO, value: encode("ErrorInfo", info) }));
    const metadata = new grpc.Metadata();
    metadata.set(
      "grpc-status-details-bin",
      encode("Status", { code: grpc.status[status], message, details: packed }),
    );
    reply({ code: grpc.status[status], details: message, metadata });
  };
  const server = new grpc.Server();
  const { service } = protos.google.cloud.secretmanager.v1.SecretManagerService;
  server.addService(service, { listSecrets: handle, accessSecretVersion: handle });
  backend.port = await new Promise((done, fail) =>
    server.bindAsync("127.0.0.1:0", grpc.ServerCredentials.createInsecure(), (error, port) =>
      error ? fail(error) : done(port),
    ),
  );
  const { client } = withClient(backend, "googleGrpc");
  onTestFinished(() => client.close().then(() => server.forceShutdown()));
  return Object.assign(backend, { stop: () => server.forceShutdown() });
}
