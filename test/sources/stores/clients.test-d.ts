import type { SecretsManagerClient } from "@aws-sdk/client-secrets-manager";
import type { SSM, SSMClient } from "@aws-sdk/client-ssm";
import type { SecretClient } from "@azure/keyvault-secrets";
import type { SecretManagerServiceClient } from "@google-cloud/secret-manager";
import type { Secret, Source } from "basesettings";
import { awsParameterStore, awsSecretsManager } from "basesettings/aws";
import { azureKeyVault } from "basesettings/azure";
import { gcpSecretManager } from "basesettings/gcp";
import { vault as hashicorp } from "basesettings/vault";
import { expectTypeOf, test } from "vitest";

declare const secretsManager: SecretsManagerClient;
declare const ssm: SSMClient | SSM;
declare const vault: SecretClient;
declare const google: SecretManagerServiceClient;

test("the real clients fit", () => {
  expectTypeOf(awsSecretsManager({ secretId: "shop", client: secretsManager })).toEqualTypeOf<Source>();
  expectTypeOf(awsParameterStore({ path: "/shop", client: ssm })).toEqualTypeOf<Source>();
  expectTypeOf(azureKeyVault({ client: vault })).toEqualTypeOf<Source>();
  expectTypeOf(
    gcpSecretManager({ project: "shop", client: google, versions: { "db.password": 3 } }),
  ).toEqualTypeOf<Source>();
});

test("another vendor's client does not, and what is required must be given", () => {
  // @ts-expect-error
  awsSecretsManager({ secretId: "shop", client: vault });
  // @ts-expect-error
  azureKeyVault({ client: google });
  // @ts-expect-error
  gcpSecretManager({ client: ssm });
  // @ts-expect-error
  azureKeyVault({});
  // @ts-expect-error
  awsParameterStore({});
});

test("an identifying function may say what it expects of earlier sources", () => {
  awsSecretsManager({ secretId: ({ tenant }) => `shop/${tenant}` });
  awsParameterStore({ path: ({ aws }: { aws?: { path?: string } }) => aws?.path });
  // @ts-expect-error
  gcpSecretManager({ project: () => 5 });
});

test("Vault takes one way to authenticate, with text or Secrets", () => {
  const secret = {} as Secret;
  expectTypeOf(
    hashicorp({ path: "shop", auth: { appRole: { roleId: "id", secretId: secret } } }),
  ).toEqualTypeOf<Source>();
  hashicorp({ path: "shop", auth: { token: secret } });
  // @ts-expect-error
  hashicorp({ path: "shop", auth: { token: "t", kubernetes: { role: "shop" } } });
  // @ts-expect-error
  hashicorp({ path: "shop", auth: { token: {} as Secret<number> } });
});
