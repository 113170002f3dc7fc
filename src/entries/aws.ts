export { type AwsParameterStoreOptions, awsParameterStore } from "../sources/stores/aws-parameter-store.js";
export { type AwsSecretsManagerOptions, awsSecretsManager } from "../sources/stores/aws-secrets-manager.js";
