// The real SDK clients, each for a server on loopback and with fake credentials. Child processes use these too.
import "./guard.mjs";
import { createRequire } from "node:module";

const require = createRequire(import.meta.url);

/** Requires one of the packages that Google's SDK brings with it. */
export const fromGoogleSdk = createRequire(require.resolve("@google-cloud/secret-manager"));

const awsConfig = (port) => ({
  endpoint: `http://127.0.0.1:${port}`,
  region: "eu-west-1",
  credentials: { accessKeyId: "fake", secretAccessKey: "fake" },
  maxAttempts: 2,
});

function googleClient(port, options) {
  const { GoogleAuth, OAuth2Client } = fromGoogleSdk("google-auth-library");
  const authClient = new OAuth2Client();
  authClient.setCredentials({ access_token: "fake" });
  const auth = new GoogleAuth({ authClient, projectId: "own-project" });
  const { SecretManagerServiceClient } = require("@google-cloud/secret-manager");
  return new SecretManagerServiceClient({ apiEndpoint: "127.0.0.1", port, auth, ...options });
}

/** Each takes the `{ port, ca }` of its server. */
export const clients = {
  secretsManager: ({ port }) =>
    new (require("@aws-sdk/client-secrets-manager").SecretsManagerClient)(awsConfig(port)),
  parameterStore: ({ port }) => new (require("@aws-sdk/client-ssm").SSMClient)(awsConfig(port)),
  keyVault: (
    { port, ca },
    getToken = async () => ({ token: "fake", expiresOnTimestamp: Date.now() + 3_600_000 }),
  ) =>
    new (require("@azure/keyvault-secrets").SecretClient)(
      `https://127.0.0.1:${port}`,
      { getToken },
      {
        tlsOptions: { ca },
        disableChallengeResourceVerification: true,
        retryOptions: { maxRetries: 1, retryDelayInMs: 1 },
      },
    ),
  googleRest: ({ port }, options) => googleClient(port, { fallback: true, protocol: "http", ...options }),
  googleGrpc: ({ port }) => {
    const quick = {
      initial_retry_delay_millis: 20,
      retry_delay_multiplier: 1,
      max_retry_delay_millis: 20,
      rpc_timeout_multiplier: 1,
    };
    const service = {
      retry_params: { quick },
      methods: { AccessSecretVersion: { retry_params_name: "quick" } },
    };
    return googleClient(port, {
      sslCreds: fromGoogleSdk("google-gax").grpc.credentials.createInsecure(),
      clientConfig: { interfaces: { "google.cloud.secretmanager.v1.SecretManagerService": service } },
    });
  },
};
