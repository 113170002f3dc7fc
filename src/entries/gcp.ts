export { type GcpSecretManagerOptions, gcpSecretManager } from "../sources/cloud/gcp-secret-manager.js";
