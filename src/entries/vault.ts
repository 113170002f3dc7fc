export { type VaultOptions, vault } from "../sources/stores/vault.js";
export type { VaultAuth } from "../sources/stores/vault-auth.js";
