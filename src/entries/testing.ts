export { type OverrideOptions, withEnv, withSettings } from "../settings/testing.js";
