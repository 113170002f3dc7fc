export { type AzureKeyVaultOptions, azureKeyVault } from "../sources/stores/azure-key-vault.js";
