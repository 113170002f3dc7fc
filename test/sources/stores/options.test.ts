import "./support/guard.mjs";
import { inspect } from "node:util";
import { awsParameterStore, awsSecretsManager } from "basesettings/aws";
import { azureKeyVault } from "basesettings/azure";
import { gcpSecretManager } from "basesettings/gcp";
import { expect, onTestFinished, test, vi } from "vitest";
import { App, errorOf, issueOf } from "./support/load.js";

test.each([
  [awsSecretsManager, undefined, '"secretId" must be given'],
  [awsSecretsManager, "shop", "the options must be an object"],
  [awsSecretsManager, { secretId: "" }, '"secretId" must be more than empty text'],
  [awsSecretsManager, { secretID: "shop" }, 'Did you mean "secretId"?'],
  [awsSecretsManager, { secretId: "shop", client: {} }, "with the method send"],
  [awsParameterStore, {}, '"path" must be given'],
  [awsParameterStore, { path: "/a", timeout: 0 }, '"timeout" must be a number of milliseconds'],
  [awsParameterStore, { path: "/a", timeout: Infinity }, '"timeout" must be a number of milliseconds'],
  [awsParameterStore, { path: "/a", timeout: "10s" }, '"timeout" must be'],
  [awsParameterStore, { path: "/a", signal: new AbortController() }, '"signal" must be an AbortSignal'],
  [awsParameterStore, { path: "/a", list: "no" }, '"list" must be of type boolean'],
  [azureKeyVault, {}, '"client" must be given'],
  [gcpSecretManager, { missing: "skip" }, '"missing" must be'],
  [gcpSecretManager, { versions: { db: { password: 1 } } }, '"versions" must be'],
  [gcpSecretManager, { versions: { port: "../1" } }, '"versions" must be'],
])("bad options are refused at once: %#", (create, options, message) => {
  expect(() => create(options)).toThrow(
    expect.objectContaining({ name: "DefinitionError", message: expect.stringContaining(message) }),
  );
});

const loadWith = (listPropertiesOfSecrets) =>
  App.loadAsync({}, { sources: [azureKeyVault({ client: { getSecret() {}, listPropertiesOfSecrets } })] });

test("the time-out is 10 s by default, and holds for a client that ignores the signal", async () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const issue = issueOf(
    loadWith(() => ({ [Symbol.asyncIterator]: () => ({ next: () => new Promise(() => {}) }) })),
  );
  await vi.advanceTimersByTimeAsync(10_000);
  expect((await issue).message).toBe("could not read Azure Key Vault: timed out after 10000 ms");
});

test.each([new Error("hunter2"), "hunter2", { name: "hunter2", code: "Got hunter2" }, null])(
  "nothing that a client throws is quoted: %j",
  async (thrown) => {
    const error = await errorOf(
      loadWith(() => {
        throw thrown;
      }),
    );
    expect(error.issues).toMatchObject([{ message: "could not read Azure Key Vault: the request failed" }]);
    expect(inspect([error, error.issues], { depth: 9, showHidden: true })).not.toContain("hunter2");
  },
);
