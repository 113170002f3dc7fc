export { type AzureKeyVaultOptions, azureKeyVault } from "../sources/cloud/azure-key-vault.js";
