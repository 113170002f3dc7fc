export { type AwsParameterStoreOptions, awsParameterStore } from "../sources/cloud/aws-parameter-store.js";
export { type AwsSecretsManagerOptions, awsSecretsManager } from "../sources/cloud/aws-secrets-manager.js";
