export { type GcpSecretManagerOptions, gcpSecretManager } from "../sources/stores/gcp-secret-manager.js";
